import { Random } from '../../numeric/random.js';
import { sum } from '../../numeric/statistics.js';
import { MOST_BLOCKS, type BlockTask, type BlockWorker } from '../../parallel/blocks.js';
import type { Planner } from '../planning/planner.js';
import type { Position } from '../problem/ledger.js';
import { openingPosition, todayOf, type Plan } from '../problem/plan.js';
import { STREAMS } from '../problem/streams.js';
import { allowsLeverage } from '../terms/combine.js';
import { NOTICEABLE_BREACH } from '../walk/fixed-policy.js';
import { ModelPath, ModelWalk } from '../walk/paths.js';
import type { Move, Observer, Policy, Walk } from '../walk/walk.js';

const PERCENTILES = [5, 25, 50, 75, 95];
/** Nominal seconds for a short plan and a long one, and the paths that they may buy. */
const BUDGET = { short: 0.05, long: 0.5, leastPaths: 64, mostPaths: 512, mostForChances: 1024 };
const DRAFT_BUDGET = { short: 0.01, long: 0.02, leastPaths: 64, mostPaths: 256, mostForChances: 256 };
const MOST_MIXES = 30;

/** Simulated wealth under today's decision and the re-solving policy after it. */
export interface WealthFan {
  readonly paths: number;
  readonly percentiles: readonly number[];
  /** In money: one row for the end of each period, one column per percentile. */
  readonly wealth: readonly (readonly number[])[];
}

/** Estimates from the fan's paths. */
export interface Outlook {
  /** The share of paths on which wealth reaches zero. */
  readonly chanceOfRuin: number;
  /** The goal in money at the end, and the share of paths that reach it. Null without a goal. */
  readonly goal: number | null;
  readonly chanceOfGoal: number | null;
  /** Prices at the end over prices today: 1 without inflation. The fan and the goal are in the money of their time. */
  readonly priceLevel: number;
  /** After today: purchases plus sales a year, and their costs, as shares of wealth. */
  readonly annualTurnover: number;
  readonly annualCosts: number;
  /** The mean weights after the trades at these times, over the paths that still have money. The rest is cash. */
  readonly mix: readonly { readonly years: number; readonly weights: readonly number[] }[];
}

/** The share of paths on which each thing happens at least once. */
export interface Hazards {
  readonly pastBliss: number;
  readonly belowFloor: number;
  readonly ruined: number;
  /** No trade could meet all the limits. */
  readonly breached: number;
}

export interface OutlookTask extends BlockTask {
  readonly kind: 'outlook';
  /** Only today's part is used. */
  readonly plan: Plan;
  readonly seed: number;
  readonly pathsPerBlock: number;
  /** The periods at which the mix is recorded. */
  readonly marks: readonly number[];
}

// A block's output: these totals, then each mark's weights and its count of paths, then each path's wealth by period.
const [TRADED, COSTS, MANAGED, BREACHED, TOTALS] = [0, 1, 2, 3, 4];

export function simulateOutlook(
  planner: Planner,
  plan: Plan,
  seed: number,
  isDraft: boolean = false,
): { fan: WealthFan; outlook: Outlook; hazards: Hazards } {
  const { portfolio } = planner;
  const { periods, utilities, model, goal } = portfolio;
  const assets = model.assets.length;
  const perPath = (periods - 1) * planner.policySeconds + 1e-8 * assets;
  const budget = isDraft ? DRAFT_BUDGET : BUDGET;
  const affordable = (periods > 2 ? budget.long : budget.short) / perPath;
  const most = portfolio.mayRunOut || goal !== null ? budget.mostForChances : budget.mostPaths;
  const pathsPerBlock = 2 * Math.floor(Math.max(budget.leastPaths, Math.min(most, affordable)) / 2 / MOST_BLOCKS);
  const paths = pathsPerBlock * MOST_BLOCKS;
  const count = Math.min(periods, MOST_MIXES);
  const marks = Array.from({ length: count }, (_, k) => Math.round((k * (periods - 1)) / Math.max(1, count - 1)));
  const firstPath = TOTALS + count * (assets + 1);
  const task: OutlookTask = {
    ...{ kind: 'outlook', blocks: MOST_BLOCKS, width: firstPath + pathsPerBlock * periods, seconds: paths * perPath },
    ...{ plan: todayOf(plan), seed, pathsPerBlock, marks },
  };
  const blocks = planner.run(task, new OutlookWorker(planner, task));
  const total = (slot: number): number => sum(blocks.map((block) => block[slot]));
  const wealth = blocks.flatMap((block) =>
    Array.from({ length: pathsPerBlock }, (_, k) =>
      block.subarray(firstPath + k * periods, firstPath + (k + 1) * periods),
    ),
  );
  const share = (happens: (value: number, period: number) => boolean): number =>
    wealth.filter((path) => path.some(happens)).length / paths;
  const counts = (period: number): boolean => portfolio.utilityWeights[period] > 0;
  const ruined = share((value) => value <= 0);
  // Without debt, wealth below zero only counts withdrawals that were not paid.
  const least = allowsLeverage(portfolio) ? -Infinity : 0;
  const rows = Array.from({ length: periods }, (_, period) => {
    const sorted = Float64Array.from(wealth, (path) => Math.max(least, path[period])).sort();
    return PERCENTILES.map((percent) => portfolio.wealth * sorted[Math.round((percent / 100) * (paths - 1))]);
  });
  const yearly = (slot: number): number => (model.periodsPerYear * total(slot)) / total(MANAGED) || 0;
  const mix = marks.map((period, k) => {
    const at = TOTALS + k * (assets + 1);
    const solvent = total(at + assets) || 1;
    return { years: period / model.periodsPerYear, weights: model.assets.map((_, i) => total(at + i) / solvent) };
  });
  return {
    fan: { paths, percentiles: PERCENTILES, wealth: rows },
    outlook: {
      chanceOfRuin: ruined,
      goal: goal === null ? null : goal * portfolio.wealth,
      chanceOfGoal: goal === null ? null : share((value, period) => period === periods - 1 && value >= goal),
      priceLevel: portfolio.priceLevel,
      annualTurnover: yearly(TRADED),
      annualCosts: yearly(COSTS),
      mix,
    },
    hazards: {
      pastBliss: share((value, period) => counts(period) && value > utilities[period].bliss),
      belowFloor: share((value, period) => counts(period) && value < utilities[period].floor),
      ruined,
      breached: total(BREACHED) / paths,
    },
  };
}

export class OutlookWorker implements BlockWorker<OutlookTask>, Observer {
  private readonly policy: Policy;
  private readonly walk: ModelWalk;
  private readonly opening: Position;
  private readonly random: Random = new Random(0);
  private out: Float64Array = new Float64Array(0);
  /** The next slot for a wealth, the next mark, and whether this path has breached a limit. */
  private slot: number = 0;
  private mark: number = 0;
  private breached: boolean = false;

  constructor(
    private readonly planner: Planner,
    private readonly task: OutlookTask,
  ) {
    const { setup, portfolio } = planner;
    this.policy = planner.livePolicy(task.plan);
    this.opening = openingPosition(task.plan);
    this.walk = new ModelWalk(setup, new ModelPath(setup.forecast, portfolio.forecastFlows), this);
    this.walk.path.random = this.random;
  }

  runBlock({ seed, pathsPerBlock, marks }: OutlookTask, block: number, out: Float64Array): void {
    const { normal, assetCount } = this.planner.setup.forecast;
    this.out = out.fill(0);
    this.slot = TOTALS + marks.length * (assetCount + 1);
    for (let path = 0; path < pathsPerBlock; path++) {
      this.random.reseed(seed, STREAMS.fan, block, normal ? path >> 1 : path);
      this.walk.path.mirrored = path % 2 === 1;
      [this.mark, this.breached] = [0, false];
      this.walk.begin(this.opening).follow(this.policy);
      out[BREACHED] += Number(this.breached);
    }
  }

  traded({ period, wealth, position: { holdings } }: Walk, { trades, breach = 0 }: Move, costs: number): void {
    const { out } = this;
    const assets = holdings.length;
    if (period > 0 && wealth > 0) {
      for (let i = 0; i < assets; i++) out[TRADED] += Math.abs(trades[i]);
      out[COSTS] += costs;
      out[MANAGED] += wealth;
      this.breached ||= wealth > 2 * costs && breach > NOTICEABLE_BREACH;
    }
    if (period !== this.task.marks[this.mark]) return;
    const at = TOTALS + this.mark++ * (assets + 1);
    for (let i = 0; i < assets && wealth > costs; i++) out[at + i] += holdings[i] / (wealth - costs);
    out[at + assets] += Number(wealth > costs);
  }

  passed({ wealth }: Walk): void {
    this.out[this.slot++] = wealth;
  }
}
