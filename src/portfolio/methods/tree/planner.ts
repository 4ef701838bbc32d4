import { Recursion } from '../../../engine/dsa/recursion.js';
import type { ExactStage } from '../../../engine/dsa/stage.js';
import type { BlockRunner, BlockTask, BlockWorker } from '../../../parallel/blocks.js';
import type { MarketState } from '../../../returns/models/market.js';
import { boundObstacle, DecisionScorer } from '../../planning/decision-scorer.js';
import {
  Planner,
  type Assessment,
  type Measure,
  type RecourseTask,
  type Schedule,
  type Solved,
} from '../../planning/planner.js';
import { wealthOf, type Position } from '../../problem/ledger.js';
import { STREAMS } from '../../problem/streams.js';
import { afford, solveSeconds } from '../../step/effort.js';
import type { Setup } from '../../step/setup.js';
import type { Move, Policy } from '../../walk/walk.js';
import { HorizonPlanner } from '../horizon/planner.js';
import { PortfolioStage } from './stage.js';
import { StoppingRule } from './stopping.js';
import { addMultiple } from '../../../numeric/kernels.generated.js';

const PRECISION = { solve: 1e-4, bound: 1e-6 };
/** An inner node's steps, each on one antithetic pair. Fewer would bias the first stage's slopes. */
const INNER = { iterations: 6, batch: 2 };
/** Steps of a node that is solved afresh: on a simulated path, and for the plan itself. */
const RESOLVE = { path: 8, plan: 40 };
const BOUND_DRAWS = { most: 1024, least: 64, seconds: 0.25 };

/** Nodes solved for one draw of the stages from `period` on. */
export function solvesFrom(period: number, periods: number): number {
  if (period >= periods - 1) return periods - period;
  return 1 + INNER.iterations * (1 + INNER.batch * solvesFrom(period + 1, periods));
}

/** The recursion runs to the last stage. With two periods that stage comes next, so its slopes are true tangents. */
export class TreePlanner extends Planner implements Policy {
  readonly stages: readonly PortfolioStage[];
  readonly first: PortfolioStage;
  readonly policy: Policy = this;
  readonly policySeconds: number;
  readonly drawSeconds: number;
  /** Beyond three stages the bound comes from a band policy and its shadow market. */
  private longView?: HorizonPlanner;
  private readonly recursion: Recursion<MarketState>;
  private readonly slope: Float64Array;

  constructor(setup: Setup, run: BlockRunner) {
    super(setup, run);
    const { market, portfolio } = setup;
    const { periods } = portfolio;
    this.stages = Array.from({ length: periods }, (_, period) => new PortfolioStage(setup, period));
    this.first = this.stages[0];
    this.first.precision = PRECISION.bound;
    const stages = this.stages.map((stepper, period): ExactStage<MarketState> => {
      const state = market.createState();
      return {
        stepper,
        // The factors are Markov: the previous stage's state holds all of the history that matters.
        sample: (_history, { random, index }) => {
          market.drawPaired(this.stages[period - 1].state, random, index, state);
          return state;
        },
      };
    });
    const efforts = stages.map((_, period) => (period + 1 < periods ? INNER : { iterations: 1, batch: 1 }));
    this.recursion = new Recursion(stages, efforts, 0);
    this.slope = new Float64Array(this.first.point.length);
    this.drawSeconds = solvesFrom(1, periods) * solveSeconds(setup);
    this.policySeconds = this.drawSeconds;
  }

  schedule(measure: Measure): Schedule {
    return new StoppingRule(this, measure);
  }

  assess(solved: Solved, seed: number): () => Assessment {
    const finish = this.portfolio.periods > 2 && this.horizon.assess(solved, seed);
    return () => {
      if (finish) return { ...finish(), value: undefined };
      const found =
        boundObstacle(this.setup) ??
        solved.bound ??
        new DecisionScorer(this).bound(solved.holdings, seed, 0, afford(BOUND_DRAWS, this.drawSeconds));
      return { bound: typeof found === 'string' ? found : found.value };
    };
  }

  workerFor(task: BlockTask): BlockWorker<never> {
    return task.kind === 'recourse' ? this : this.horizon.workerFor(task);
  }

  decide(period: number, state: MarketState, position: Position, steps: number = RESOLVE.path): Move {
    const stage = this.stages[period];
    this.setPrecision(PRECISION.solve);
    this.recursion.random.reseed(0, STREAMS.resolve, period);
    stage.startFrom(state, position.holdings, wealthOf(position));
    for (let k = 1; k <= steps && period + 1 < this.stages.length; k++) {
      this.recursion.sampleRecourse(period, stage.point, INNER.batch, this.slope);
      stage.step(this.slope, k);
    }
    const trades = stage.point.slice(0, position.holdings.length);
    addMultiple(trades, -1, position.holdings);
    return { trades, breach: stage.solver.exactStep.set.breach() };
  }

  override plannedMove(period: number, state: MarketState, position: Position): Move {
    return this.decide(period, state, position, RESOLVE.plan);
  }

  protected sampleAt(x: Float64Array, { stream, drawsPerBlock }: RecourseTask, block: number, out: Float64Array): void {
    const [seed, purpose, round] = stream;
    this.setPrecision(purpose === STREAMS.bound ? PRECISION.bound : PRECISION.solve);
    this.recursion.random.reseed(seed, purpose, round, block);
    this.recursion.sampleRecourse(0, x, drawsPerBlock, out);
  }

  private get horizon(): HorizonPlanner {
    return (this.longView ??= new HorizonPlanner(this.setup, this.runner));
  }

  private setPrecision(precision: number): void {
    for (let period = 1; period < this.stages.length; period++) this.stages[period].precision = precision;
  }
}
