import type { Vector } from '../../numeric/arena.js';
import { Random } from '../../numeric/random.js';
import { mean, moments, sum } from '../../numeric/statistics.js';
import { MOST_BLOCKS, type BlockTask, type BlockWorker } from '../../parallel/blocks.js';
import { averageBlocks, type Planner } from '../planning/planner.js';
import { netExposure, netWealthOf, wealthOf, type Position } from '../problem/ledger.js';
import { PeriodLoss } from '../problem/period-loss.js';
import { openingPosition, todayOf, type Plan } from '../problem/plan.js';
import { STREAMS } from '../problem/streams.js';
import { NOTICEABLE_BREACH } from '../walk/fixed-policy.js';
import { ModelPath, ModelWalk } from '../walk/paths.js';
import type { Move, Observer, Policy, Walk } from '../walk/walk.js';
import { addMultiple, sumOfSizes } from '../../numeric/kernels.generated.js';

export const MOST_FULL_PATHS = 512;
/** Nominal seconds for a short plan and a long one, and the paths that they may buy. */
const BUDGET = { short: 0.05, long: 0.25, leastPaths: 64, mostPaths: MOST_FULL_PATHS };
/**
 * Where full paths are nearly alike, a first few serve. Their mean growth must then be known to this share of the spread
 * of wealth, which is a quarter of the error of the fan's own median, and their turnover to this share of itself.
 */
const ALIKE = { pairs: 4, growth: 0.005, turnover: 0.04 };
const MOST_MIXES = 30;
/** Once spending leaves only this share of wealth, no limit matters. */
const NEARLY_NOTHING = 0.01;

/**
 * A trace has these for each period: the wealth that spending leaves; the mean growth of that after costs, its standard
 * deviation and its surprise; the root of the risk level; the share of wealth traded after today; and the wealth at the end. Wealth is after any tax.
 */
export const [INVESTED, GROWTH, STD, SURPRISE, LEVEL, TURNOVER, ENDED, TRACED] = [0, 1, 2, 3, 4, 5, 6, 7];

/** What the plan does on paths of every asset's returns, trade by trade. */
export interface FullPaths {
  readonly traces: readonly Float64Array[];
  readonly annualTurnover: number;
  readonly annualCosts: number;
  readonly mix: readonly { readonly years: number; readonly weights: readonly number[] }[];
  /** The share of paths on which no trade could meet all the limits, at least once. */
  readonly breached: number;
}

export interface PathsTask extends BlockTask {
  readonly kind: 'paths';
  /** Only today's part is used. */
  readonly plan: Plan;
  /** True follows the planner's `blindPolicy`, from today on. */
  readonly isBlind: boolean;
  readonly seed: number;
  readonly pathsPerBlock: number;
  readonly firstBlock: number;
  /** The periods at which the mix is recorded. */
  readonly marks: readonly number[];
}

// A block's output: these totals, then each mark's weights and its count of paths, then each path's trace.
const [TRADED, COSTS, MANAGED, BREACHED, TOTALS] = [0, 1, 2, 3, 4];

/** @param mayStop True where no rare path matters, so that alike paths need not be many. */
export function walkFullPaths(
  planner: Planner,
  plan: Plan,
  seed: number,
  mayStop: boolean,
  isBlind: boolean = false,
): FullPaths {
  const { periods, model } = planner.portfolio;
  const assets = model.assets.length;
  const perPath = (periods - 1) * planner.policySeconds + 1e-8 * assets;
  const affordable = (periods > 2 ? BUDGET.long : BUDGET.short) / perPath;
  const most = Math.max(BUDGET.leastPaths, Math.min(BUDGET.mostPaths, affordable));
  const count = Math.min(periods, MOST_MIXES);
  const marks = Array.from({ length: count }, (_, k) => Math.round((k * (periods - 1)) / Math.max(1, count - 1)));
  const [first, length] = [TOTALS + count * (assets + 1), periods * TRACED];
  const blocks: Float64Array[] = [];
  const traces: Float64Array[] = [];
  const walk = (pairs: number): void => {
    const pathsPerBlock = 2 * Math.max(1, Math.floor(pairs / MOST_BLOCKS));
    const added = Math.min(pairs, MOST_BLOCKS);
    const task: PathsTask = {
      kind: 'paths',
      blocks: added,
      width: first + pathsPerBlock * length,
      seconds: added * pathsPerBlock * perPath,
      ...{ plan: todayOf(plan), isBlind, seed, pathsPerBlock, firstBlock: blocks.length, marks },
    };
    for (const block of planner.run(task, new PathsWorker(planner, task)).map((out) => out.slice())) {
      blocks.push(block);
      for (let k = 0; k < pathsPerBlock; k++) traces.push(block.subarray(first + k * length, first + (k + 1) * length));
    }
  };
  walk(mayStop ? ALIKE.pairs : Math.floor(most / 2));
  const lacking = mayStop ? Math.ceil(Math.min(most / 2, pairsNeeded(traces))) - ALIKE.pairs : 0;
  if (lacking > 0) walk(lacking);
  const totals = new Float64Array(first);
  averageBlocks(blocks, totals);
  const yearly = (slot: number): number => (model.periodsPerYear * totals[slot]) / totals[MANAGED] || 0;
  return {
    traces,
    annualTurnover: yearly(TRADED),
    annualCosts: yearly(COSTS),
    mix: marks.map((period, k) => {
      const at = TOTALS + k * (assets + 1);
      const solvent = totals[at + assets] || 1;
      return { years: period / model.periodsPerYear, weights: model.assets.map((_, i) => totals[at + i] / solvent) };
    }),
    breached: (blocks.length * totals[BREACHED]) / traces.length,
  };
}

/** Paths of a pair count as one, since they trade much alike. */
function pairsNeeded(traces: readonly Float64Array[]): number {
  const totals = (figure: number, power: number): number[] =>
    traces.map((trace) => sum(trace.filter((_, at) => at % TRACED === figure).map((value) => value ** power)));
  const [growths, turnovers, spread] = [totals(GROWTH, 1), totals(TURNOVER, 1), Math.sqrt(mean(totals(STD, 2)))];
  const ratios = [
    moments(growths).std / spread / ALIKE.growth,
    moments(turnovers).std / mean(turnovers) / ALIKE.turnover,
  ];
  return Math.max(...ratios.map((ratio) => ratio || 0)) ** 2;
}

export class PathsWorker implements BlockWorker<PathsTask>, Observer {
  private readonly policy: Policy;
  private readonly walk: ModelWalk;
  private readonly opening: Position;
  private readonly loss: PeriodLoss;
  private readonly random: Random = new Random(0);
  private out: Float64Array = new Float64Array(0);
  /** Where this period's trace begins, the next mark, and whether this path has breached a limit. */
  private slot: number = 0;
  private mark: number = 0;
  private breached: boolean = false;
  /** The holdings that move wealth after tax, and that wealth as the period began. */
  private readonly exposure: Vector;
  private net: number = 0;

  constructor(
    private readonly planner: Planner,
    private readonly task: PathsTask,
  ) {
    const { setup, portfolio } = planner;
    this.policy = planner.livePolicy(task.plan, task.isBlind);
    this.opening = openingPosition(task.plan, portfolio);
    this.loss = new PeriodLoss(setup.forecast, portfolio.utilities[0]);
    this.walk = new ModelWalk(setup, new ModelPath(setup.forecast, portfolio.forecastFlows), this);
    this.walk.path.random = this.random;
    this.exposure = portfolio.book ? setup.forecast.vector() : this.walk.holdings;
  }

  runBlock({ seed, pathsPerBlock, firstBlock, marks }: PathsTask, block: number, out: Float64Array): void {
    const { normal, assetCount } = this.planner.setup.forecast;
    this.out = out.fill(0);
    this.slot = TOTALS + marks.length * (assetCount + 1);
    for (let path = 0; path < pathsPerBlock; path++) {
      this.random.reseed(seed, STREAMS.fan, firstBlock + block, normal ? path >> 1 : path);
      this.walk.path.mirrored = path % 2 === 1;
      this.mark = 0;
      this.breached = false;
      this.net = netWealthOf(this.opening);
      this.walk.repeat(this.opening, this.policy);
      out[BREACHED] += Number(this.breached);
    }
  }

  traded({ period, wealth, state, position }: Walk, { trades, breach = 0, spending = 0 }: Move, costs: number): void {
    const { out, slot, exposure } = this;
    const { forecast, ledger } = this.planner.setup;
    const { holdings } = position;
    const assets = holdings.length;
    const invested = wealth - spending;
    this.loss.riskLevel = state.riskLevel;
    const net = (out[slot + INVESTED] = this.net - spending);
    if (position.book) netExposure(position, exposure);
    out[slot + GROWTH] = (ledger.sureWealth(position) + forecast.arena.dot(state.mean, exposure)) / net;
    out[slot + STD] = Math.sqrt(Math.max(0, this.loss.varianceOf(exposure))) / net;
    out[slot + LEVEL] = Math.sqrt(state.riskLevel);
    if (period > 0 && invested > 0) {
      const traded = sumOfSizes(trades);
      out[TRADED] += traded;
      out[slot + TURNOVER] = traded / wealth;
      out[COSTS] += costs;
      out[MANAGED] += wealth;
      this.breached ||= net > 2 * costs + NEARLY_NOTHING * wealth && breach > NOTICEABLE_BREACH;
    }
    if (period !== this.task.marks[this.mark]) return;
    const at = TOTALS + this.mark++ * (assets + 1);
    const left = wealthOf(position);
    if (left > 0) addMultiple(out.subarray(at, at + assets), 1 / left, holdings);
    out[at + assets] += Number(left > 0);
  }

  passed({ wealth, period, path, state, position: { book } }: Walk): void {
    const { out, slot } = this;
    const net = (this.net = out[slot + ENDED] = wealth - (book?.owed ?? 0));
    const growth = (net - path.flows[period - 1]) / out[slot + INVESTED];
    // All that tax does, beyond taking its share of the surprise, counts as mean growth.
    if (book)
      out[slot + GROWTH] =
        growth - this.planner.setup.forecast.arena.dot(state.surprise, this.exposure) / out[slot + INVESTED];
    out[slot + SURPRISE] = growth - out[slot + GROWTH];
    this.slot += TRACED;
  }
}
