import type { Stepper } from '../../engine/dsa/stage.js';
import { MOST_BLOCKS, type BlockRunner, type BlockTask, type BlockWorker } from '../../parallel/blocks.js';
import type { MarketState } from '../../returns/models/market.js';
import type { Position } from '../problem/ledger.js';
import type { Portfolio } from '../problem/problem.js';
import type { Policy } from './method.js';
import { noTradeBands, type Band } from '../step/bands.js';
import type { Setup } from '../step/setup.js';
import type { StageSolver } from '../step/stage-solver.js';
import type { UtilityAhead } from '../methods/tree/stage.js';

/** Mean subgradients of the second stage, one per block, at points spread evenly from `from` to `to`. */
export interface RecourseTask extends BlockTask {
  readonly kind: 'recourse';
  readonly stream: readonly [seed: number, purpose: number, round: number];
  readonly drawsPerBlock: number;
  readonly from: Float64Array;
  readonly to: Float64Array;
}

/** Today's stage. Its objective is (own + control) times its solver's loss, plus what the later stages report. */
export interface FirstStage extends Stepper<MarketState> {
  readonly solver: StageSolver;
  readonly ahead: UtilityAhead;
}

/** How long a run takes when nobody says. */
export interface Schedule {
  readonly iterations: number;
  readonly batch: (iteration: number) => number;
  readonly isMet: (iteration: number) => boolean;
}

/** The portfolio problem as stages of the engine, and the ways to sample them. */
export abstract class Planner implements BlockWorker<RecourseTask> {
  readonly portfolio: Portfolio;
  abstract readonly first: FirstStage;
  /** How the later stages trade. */
  abstract readonly policy: Policy;
  /**
   * Nominal times for one decision of the policy, and for one draw of all later stages. They come from operation counts and
   * never from a clock, so that a run's length, and hence its answer, is the same on every machine.
   */
  abstract readonly policySeconds: number;
  abstract readonly drawSeconds: number;

  constructor(
    readonly setup: Setup,
    readonly run: BlockRunner,
  ) {
    this.portfolio = setup.portfolio;
  }

  /** Runs about `draws` scenarios of the later stages in equal blocks of whole pairs. */
  sample(stream: RecourseTask['stream'], draws: number, from: Float64Array, to: Float64Array = from): Float64Array[] {
    const pairsPerBlock = Math.ceil(draws / 2 / MOST_BLOCKS);
    const blocks = Math.ceil(draws / 2 / pairsPerBlock);
    const seconds = draws * this.drawSeconds;
    return this.run(
      { kind: 'recourse', blocks, width: from.length, seconds, stream, drawsPerBlock: 2 * pairsPerBlock, from, to },
      this,
    );
  }

  /** After a run. */
  bands(): Band[] | null {
    return noTradeBands(this.setup, this.first.solver);
  }

  /** The trades that the fixed plan lists for a later period. */
  plannedTrades(period: number, state: MarketState, position: Position): Float64Array {
    return this.policy.trades(period, state, position);
  }

  runBlock(task: RecourseTask, block: number, out: Float64Array): void {
    const along = (block + 0.5) / task.blocks;
    const x = task.from.map((start, i) => start + along * (task.to[i] - start));
    this.sampleAt(x, task, block, out);
  }

  /** out = the mean slope of the later stages at today's point x, over one block's draws. */
  protected abstract sampleAt(x: Float64Array, task: RecourseTask, block: number, out: Float64Array): void;
}

/** out = the mean of the blocks' outputs. */
export function averageBlocks(blocks: readonly Float64Array[], out: Float64Array): void {
  out.fill(0);
  for (const block of blocks) for (let i = 0; i < out.length; i++) out[i] += block[i] / blocks.length;
}
