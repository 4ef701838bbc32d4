import { Recursion } from '../../../engine/dsa/recursion.js';
import type { ExactStage } from '../../../engine/dsa/stage.js';
import type { Arena } from '../../../numeric/arena.js';
import {
  MOST_BLOCKS,
  runBlocksHere,
  type BlockRunner,
  type BlockTask,
  type BlockWorker,
} from '../../../parallel/blocks.js';
import type { MarketState } from '../../../returns/models/market.js';
import type { Portfolio } from '../../problem/problem.js';
import { STREAMS } from '../../problem/streams.js';
import { nodeSeconds } from './effort.js';
import { createSetup, type Setup } from './setup.js';
import { PortfolioStage } from './stage.js';

/** Mean subgradients of the second stage, one per block, at points spread evenly from `from` to `to`. */
export interface RecourseTask extends BlockTask {
  readonly kind: 'recourse';
  readonly stream: readonly [seed: number, purpose: number, round: number];
  readonly drawsPerBlock: number;
  readonly from: Float64Array;
  readonly to: Float64Array;
}

const PRECISION = { solve: 1e-4, bound: 1e-6 };

/** The portfolio problem as stages of the engine, and the ways to sample them. */
export class Planner implements BlockWorker<RecourseTask> {
  readonly setup: Setup;
  readonly stages: readonly PortfolioStage[];
  readonly engineStages: readonly ExactStage<MarketState>[];
  readonly recursion: Recursion<MarketState>;
  private readonly scratch: Float64Array;

  constructor(
    arena: Arena,
    readonly portfolio: Portfolio,
    private readonly run: BlockRunner = runBlocksHere,
  ) {
    this.setup = createSetup(arena, portfolio);
    const { market } = this.setup;
    const stages = Array.from({ length: portfolio.periods }, (_, period) => new PortfolioStage(this.setup, period));
    stages[0].precision = PRECISION.bound;
    this.stages = stages;
    this.engineStages = stages.map((stepper, period): ExactStage<MarketState> => {
      if (period === 0) return { stepper, sample: () => market.today };
      const state = market.createState();
      return {
        stepper,
        // The factors are Markov: the previous stage's state holds all of the history that matters.
        sample: (_history, { random, index }) => {
          market.drawPaired(stages[period - 1].state, random, index, state);
          return state;
        },
      };
    });
    this.recursion = new Recursion(this.engineStages, this.setup.efforts, 0);
    this.scratch = new Float64Array(stages[0].point.length);
  }

  /** Runs about `draws` scenarios of the later stages in equal blocks of whole pairs. */
  sample(stream: RecourseTask['stream'], draws: number, from: Float64Array, to: Float64Array = from): Float64Array[] {
    const pairsPerBlock = Math.ceil(draws / 2 / MOST_BLOCKS);
    const blocks = Math.ceil(draws / 2 / pairsPerBlock);
    const seconds = draws * nodeSeconds(this.setup, 1);
    return this.run(
      { kind: 'recourse', blocks, width: from.length, seconds, stream, drawsPerBlock: 2 * pairsPerBlock, from, to },
      this,
    );
  }

  runBlock({ stream, blocks, drawsPerBlock, from, to }: RecourseTask, block: number, out: Float64Array): void {
    const [seed, purpose, round] = stream;
    const x = this.scratch;
    const along = (block + 0.5) / blocks;
    for (let i = 0; i < x.length; i++) x[i] = from[i] + along * (to[i] - from[i]);
    this.setPrecision(purpose === STREAMS.bound ? PRECISION.bound : PRECISION.solve);
    this.recursion.random.reseed(seed, purpose, round, block);
    this.recursion.sampleRecourse(0, x, drawsPerBlock, out);
  }

  /** Solves a later stage afresh from a known position, drawing from the recursion's stream. Returns its point. */
  resolve(
    period: number,
    state: MarketState,
    held: ArrayLike<number>,
    wealth: number,
    iterations: number,
  ): Float64Array {
    const stage = this.stages[period];
    this.setPrecision(PRECISION.solve);
    stage.startFrom(state, held, wealth);
    for (let k = 1; k <= iterations && period + 1 < this.stages.length; k++) {
      this.recursion.sampleRecourse(period, stage.point, 2, this.scratch);
      stage.step(this.scratch, k);
    }
    return stage.point;
  }

  private setPrecision(precision: number): void {
    for (let period = 1; period < this.stages.length; period++) this.stages[period].precision = precision;
  }
}

/** out = the mean of the blocks' outputs. */
export function averageBlocks(blocks: readonly Float64Array[], out: Float64Array): void {
  out.fill(0);
  for (const block of blocks) for (let i = 0; i < out.length; i++) out[i] += block[i] / blocks.length;
}
