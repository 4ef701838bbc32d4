import { InputError } from '../../errors.js';
import type { Vector } from '../../numeric/arena.js';
import * as kernels from '../kernels.generated.js';
import { PeriodLoss, type Valued } from '../problem/period-loss.js';
import { ExactStep } from './exact-step.js';
import type { Setup } from './setup.js';

/** weight·F(z, S + mean·z) + perHolding·z + perSure·S, with optional damping. F is the period's loss. */
export interface Objective {
  weight: number;
  readonly perHolding: Vector;
  perSure: number;
  readonly damping?: kernels.Quadratic;
}

/** Solves one noise-free stage problem. */
export class StageSolver extends kernels.StageSolver {
  declare readonly loss: PeriodLoss;
  declare readonly exactStep: ExactStep;

  /** @param dampedRows Those of the damping that its objectives will have. */
  constructor(
    setup: Setup,
    period: number,
    valued: Valued = setup.portfolio.utilities[period],
    dampedRows?: readonly Vector[],
  ) {
    const { market, metric } = setup;
    const { arena, length } = market;
    const exactStep = new ExactStep(setup, period, dampedRows);
    const loss = new PeriodLoss(market, valued);
    const isOwnModel = metric.exact && loss.utility.isQuadratic() && !(exactStep.spread > 0);
    super(arena, {
      ...{ length, exactStep, loss, oneStep: isOwnModel && (period > 0 || market.width === market.assetCount) },
      model: new kernels.LocalModel(arena, { holdings: market.vector(), gradient: market.vector() }),
    });
  }

  /** Minimises from the current holdings until the residual is below `tolerance`. */
  minimise({ weight, perHolding, perSure, damping }: Objective, tolerance: number): void {
    if (this.findMinimum(weight, perHolding, perSure, damping ?? null, tolerance)) return;
    throw new InputError(
      'The best holdings grow without limit: the model offers a profit with no risk. Set --max-leverage or --trade-limit, or fit a model with residual risk.',
    );
  }
}
