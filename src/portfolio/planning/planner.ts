import type { Stepper } from '../../engine/dsa/stage.js';
import { MOST_BLOCKS, type BlockRunner, type BlockTask, type BlockWorker } from '../../parallel/blocks.js';
import type { MarketState } from '../../returns/models/market.js';
import { isStagewiseDependent } from '../../returns/models/model.js';
import type { Position } from '../problem/ledger.js';
import { todayOf, type Plan } from '../problem/plan.js';
import type { Portfolio } from '../problem/problem.js';
import { STREAMS } from '../problem/streams.js';
import { noTradeBands, type Band } from '../step/bands.js';
import type { Setup } from '../step/setup.js';
import type { StageSolver } from '../step/stage-solver.js';
import { FixedPolicy } from '../walk/fixed-policy.js';
import type { Move, Policy } from '../walk/walk.js';
import { withSpending } from '../walk/spending.js';
import { Frontier } from '../wealth/frontier.js';
import { ruleOfUtility } from '../wealth/utility-rule.js';
import { WealthTable } from '../wealth/wealth-value.js';
import type { Rule } from '../problem/rule.js';
import type { MethodResult } from './method.js';
import { underFee } from './order-fee.js';
import { TreeEstimator, type Estimator, type TreeShape } from './tree-estimator.js';
import { addMultiple } from '../../numeric/kernels.generated.js';

/** Mean subgradients of the second stage, one per block, at points spread evenly from `from` to `to`. */
export interface RecourseTask extends BlockTask {
  readonly kind: 'recourse';
  readonly stream: readonly [seed: number, purpose: number, round: number];
  readonly drawsPerBlock: number;
  readonly from: Float64Array;
  readonly to: Float64Array;
}

/** How the later periods' utility enters one stage. */
export interface UtilityAhead {
  /** The weight of this period's own utility. */
  readonly own: number;
  /** Later utility moves with next wealth about as this many copies of this period's do. */
  readonly control: number;
  /** Holdings that stay untraded bear their risk again in each later period: at most this many copies more. */
  readonly carried: number;
  /** The marginal utility of wealth, summed over this and later periods. */
  readonly worth: number;
}

export interface Estimate {
  readonly value: number;
  readonly standardError: number;
}

export interface Bound {
  /** A 95% upper limit on the decision's loss against the optimum. */
  readonly value: number;
  /** The part of it that allows for inexact inner solves, which more iterations do not shrink. */
  readonly inexactness: number;
  /** A low estimate of the decision's gain over not trading, against which to judge the limit. */
  readonly gain: number;
}

/** Bounds the loss of the decision at this iteration, on so many draws, or says why it cannot. */
export type Measure = (iteration: number, draws: number) => Bound | string;

export interface Solved extends MethodResult {
  /** Today's holdings after trades. Unlike `plan`, they take no account of a fee for each order. */
  readonly holdings: Float64Array;
  /** The bound on their loss, where the run has just computed one. */
  readonly bound?: Bound | string;
  /** An estimate of that loss, where the run gives one. */
  readonly loss?: number;
}

export interface Assessment {
  /** On the loss of today's decision, or why there is none; and on that of all decisions together. */
  readonly bound: number | string;
  readonly policyBound?: number;
  /** What these rest on, where they are no strict limits. */
  readonly conditions?: string;
  /** The objective under today's decision and the planner's policy, where the bound's paths give it. */
  readonly value?: Estimate & { readonly samples: number };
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
  /** The bound that was measured at this iteration, if one was. */
  boundAt?(iteration: number): Bound | string | undefined;
  /** An estimate of the decision's loss at the last iteration, which this is. */
  lossAt?(iteration: number): number | undefined;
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

  /** Under a tax: how an investor would trade who pays it, but plans without it. */
  readonly blindPolicy?: Policy;

  /** What its policy has learnt so far. Every task takes that along, for the planners on other threads. */
  readonly lessons: Float64Array = new Float64Array(0);

  constructor(
    readonly setup: Setup,
    protected readonly runner: BlockRunner,
  ) {
    this.portfolio = setup.portfolio;
  }

  readonly offer: BlockRunner = (task) => this.runner({ ...task, lessons: this.lessons.slice() });

  run<Task extends BlockTask>(task: Task, local: BlockWorker<Task>): Float64Array[] {
    return this.offer(task)(local);
  }

  /** out = the mean slope of the later stages at today's point x, for one step of the solver. */
  recourse(seed: number, step: number, draws: number, x: Float64Array, out: Float64Array): void {
    averageBlocks(this.sample([seed, STREAMS.solve, step], draws, x), out);
  }

  abstract schedule(measure: Measure): Schedule;

  /** Other threads may begin the work at once. The function that it returns finishes it. */
  abstract assess(solved: Solved, seed: number): () => Assessment;

  /**
   * Where sampled slopes cannot tell: how much lower the objective is from `holdings` than from `rival`, or, without a
   * rival, than under `blindPolicy`.
   */
  leadOver?(holdings: Float64Array, rival: Float64Array | undefined, seed: number): Estimate | undefined;

  /** What runs this planner's own kinds of task on another thread. */
  abstract workerFor(task: BlockTask): BlockWorker<never>;

  estimator(plan: Plan, policy: Policy, shape: TreeShape): Estimator {
    return new TreeEstimator(this.setup, plan, policy, shape);
  }

  /** Today's trades from the plan, then this planner's own at every later node. */
  policyAfter(plan: Plan): Policy {
    const today = new FixedPolicy(this.setup.market.arena, this.portfolio, todayOf(plan));
    const policy: Policy = {
      inKernels: this.policy.inKernels,
      decide: (period, state, position) => (period === 0 ? today : this.policy).decide(period, state, position),
    };
    return underFee(this.setup, policy, 1);
  }

  /** The same on the forecast's paths. Where the solver plans on another model, it sees only what the two share. */
  livePolicy(plan: Plan, isBlind: boolean = false): Policy {
    const { market, forecast, portfolio } = this.setup;
    const policy = isBlind ? underFee(this.setup, this.blindPolicy!) : this.policyAfter(plan);
    if (market === forecast) return withSpending(portfolio, policy);
    const sharesMeans = isStagewiseDependent(portfolio.model);
    const view = market.createState(market.today.riskLevel);
    return withSpending(portfolio, {
      decide: (period, real, position) => {
        if (sharesMeans) {
          market.arena.copy(view.mean, real.mean);
          market.arena.copy(view.factors, real.factors);
        }
        view.real = real;
        return policy.decide(period, view, position);
      },
    });
  }

  /** What the plan would hold and spend if trading were free. */
  rule(): Rule {
    return this.portfolio.rule ?? this.ruleOfUtility();
  }

  protected ruleOfUtility(): Rule {
    const frontier = new Frontier(this.setup);
    return ruleOfUtility(this.setup, frontier, new WealthTable(this.setup, frontier));
  }

  /** Runs about `draws` scenarios of the later stages in equal blocks of whole pairs. */
  sample(stream: RecourseTask['stream'], draws: number, from: Float64Array, to?: Float64Array): Float64Array[] {
    return this.run(this.recourseTask(stream, draws, from, to), this);
  }

  protected recourseTask(
    stream: RecourseTask['stream'],
    draws: number,
    from: Float64Array,
    to: Float64Array = from,
  ): RecourseTask {
    const pairsPerBlock = Math.ceil(draws / 2 / MOST_BLOCKS);
    const blocks = Math.ceil(draws / 2 / pairsPerBlock);
    const seconds = draws * this.drawSeconds;
    return {
      kind: 'recourse',
      blocks,
      width: from.length,
      seconds,
      stream,
      drawsPerBlock: 2 * pairsPerBlock,
      from,
      to,
    };
  }

  /** The sure loss of starting wealth that costs this much of the objective. */
  shareOfWealth(value: number): number {
    return value / this.first.ahead.worth;
  }

  /** After a run. */
  bands(): Band[] | null {
    return noTradeBands(this.setup, this.first.solver);
  }

  /** The trades that the fixed plan lists for a later period. */
  plannedMove(period: number, state: MarketState, position: Position): Move {
    return this.policy.decide(period, state, position);
  }

  runBlock(task: RecourseTask, block: number, out: Float64Array): void {
    const along = (block + 0.5) / task.blocks;
    const { from, to } = task;
    const x = from === to ? from : from.map((start, i) => start + along * (to[i] - start));
    this.sampleAt(x, task, block, out);
  }

  /** out = the mean slope of the later stages at today's point x, over one block's draws. */
  protected abstract sampleAt(x: Float64Array, task: RecourseTask, block: number, out: Float64Array): void;
}

/** out = the mean of the blocks' outputs. */
export function averageBlocks(blocks: readonly Float64Array[], out: Float64Array): void {
  out.fill(0);
  for (const block of blocks) addMultiple(out, 1 / blocks.length, block.subarray(0, out.length));
}
