import { Random } from '../../numeric/random.js';
import { sum } from '../../numeric/statistics.js';
import { MOST_BLOCKS, type BlockTask, type BlockWorker } from '../../parallel/blocks.js';
import type { Market, MarketState } from '../../returns/models/market.js';
import { marketOf } from '../../returns/models/model.js';
import type { Policy } from '../planning/method.js';
import type { Planner } from '../planning/planner.js';
import { Ledger, wealthOf } from '../problem/ledger.js';
import type { Plan } from '../problem/plan.js';
import { STREAMS } from '../problem/streams.js';
import { allowsLeverage } from '../terms/combine.js';
import { NOTICEABLE_BREACH, resolvingPolicy } from '../walk/fixed-policy.js';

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
  { initial, initialCash, trades }: Plan,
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
    ...{ plan: { initial, initialCash, trades: trades.slice(0, 1) }, seed, pathsPerBlock, marks },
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

export class OutlookWorker implements BlockWorker<OutlookTask> {
  private readonly policy: Policy;
  /** Paths follow the real model, which under a target is not the policy's. */
  private readonly market: Market;
  private readonly state: MarketState;
  private readonly random: Random = new Random(0);

  constructor(
    private readonly planner: Planner,
    { plan }: OutlookTask,
  ) {
    this.policy = resolvingPolicy(planner, plan);
    const { market, portfolio } = planner.setup;
    const { targetWeights, forecastModel, cashRate } = portfolio;
    this.market = targetWeights ? marketOf(market.arena, forecastModel, cashRate, market.width) : market;
    this.state = this.market.createState();
  }

  runBlock({ plan, seed, pathsPerBlock, marks }: OutlookTask, block: number, out: Float64Array): void {
    const { policy, random, market } = this;
    const { market: believed, portfolio } = this.planner.setup;
    const { periods, forecastFlows: cashFlows, cashRate } = portfolio;
    const assets = market.assetCount;
    const ledger = new Ledger(portfolio);
    const untilted = market.vector();
    let slot = TOTALS + marks.length * (assets + 1);
    out.fill(0);
    for (let path = 0; path < pathsPerBlock; path++) {
      random.reseed(seed, STREAMS.fan, block, market.normal ? path >> 1 : path);
      const position = { holdings: Float64Array.from(plan.initial), cash: plan.initialCash };
      let [wealth, breached, mark] = [1, false, 0];
      for (let period = 0, state = market.today; period < periods; period++, state = this.state) {
        const trades = policy.trades(period, market === believed ? state : believed.today, position);
        const costs = ledger.trade(position, trades);
        if (period > 0 && wealth > 0) {
          for (let i = 0; i < assets; i++) out[TRADED] += Math.abs(trades[i]);
          out[COSTS] += costs;
          out[MANAGED] += wealth;
          breached ||= wealth > 2 * costs && policy.breach > NOTICEABLE_BREACH;
        }
        if (period === marks[mark]) {
          const at = TOTALS + mark++ * (assets + 1);
          for (let i = 0; i < assets && wealth > costs; i++) out[at + i] += position.holdings[i] / (wealth - costs);
          out[at + assets] += Number(wealth > costs);
        }
        if (market.normal) market.drawTilted(state, random, untilted, path % 2 === 1, this.state);
        else market.draw(state, random, this.state);
        ledger.advance(position, this.state.excess.data, cashFlows[period], 1 + cashRate);
        out[slot++] = wealth = wealthOf(position);
      }
      out[BREACHED] += Number(breached);
    }
  }
}
