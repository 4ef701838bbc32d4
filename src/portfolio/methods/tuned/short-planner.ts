import { Recursion } from '../../../engine/dsa/recursion.js';
import type { ExactStage } from '../../../engine/dsa/stage.js';
import type { BlockRunner } from '../../../parallel/blocks.js';
import type { MarketState } from '../../../returns/models/market.js';
import { wealthOf, type Position } from '../../problem/ledger.js';
import { STREAMS } from '../../problem/streams.js';
import type { Policy } from '../method.js';
import { solveSeconds } from './effort.js';
import { Planner, type RecourseTask } from './planner.js';
import type { Setup } from './setup.js';
import { PortfolioStage } from './stage.js';

const PRECISION = { solve: 1e-4, bound: 1e-6 };

/** One or two periods. The last stage has nothing after it, so it is solved exactly and its slopes are true tangents. */
export class ShortPlanner extends Planner implements Policy {
  readonly stages: readonly PortfolioStage[];
  readonly first: PortfolioStage;
  readonly policy: Policy = this;
  readonly policySeconds: number;
  readonly drawSeconds: number;
  private readonly recursion: Recursion<MarketState>;

  constructor(setup: Setup, run: BlockRunner) {
    super(setup, run);
    const { market, portfolio } = setup;
    this.stages = Array.from({ length: portfolio.periods }, (_, period) => new PortfolioStage(setup, period));
    this.first = this.stages[0];
    this.first.precision = PRECISION.bound;
    const state = market.createState();
    const sample: ExactStage<MarketState>['sample'] = (_history, { random, index }) => {
      market.drawPaired(market.today, random, index, state);
      return state;
    };
    const stages = this.stages.map((stepper, period) => ({ stepper, sample: period ? sample : () => market.today }));
    const efforts = stages.map(() => ({ iterations: 1, batch: 1 }));
    this.recursion = new Recursion(stages, efforts, 0);
    this.policySeconds = this.drawSeconds = portfolio.periods > 1 ? solveSeconds(setup) : 0;
  }

  get breach(): number {
    return this.stages[1].solver.exactStep.set.breach();
  }

  trades(_period: number, state: MarketState, position: Position): Float64Array {
    const last = this.stages[1];
    last.precision = PRECISION.solve;
    last.startFrom(state, position.holdings, wealthOf(position));
    return position.holdings.map((held, i) => last.point[i] - held);
  }

  protected sampleAt(x: Float64Array, { stream, drawsPerBlock }: RecourseTask, block: number, out: Float64Array): void {
    const [seed, purpose, round] = stream;
    this.stages[1].precision = purpose === STREAMS.bound ? PRECISION.bound : PRECISION.solve;
    this.recursion.random.reseed(seed, purpose, round, block);
    this.recursion.sampleRecourse(0, x, drawsPerBlock, out);
  }
}
