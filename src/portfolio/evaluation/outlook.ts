import { sum } from '../../numeric/statistics.js';
import type { Planner } from '../planning/planner.js';
import { priceLevel } from '../problem/cash-flows.js';
import type { Plan } from '../problem/plan.js';
import type { Portfolio } from '../problem/problem.js';
import { fixedRule, stepsOver, weightsAt, type Rule } from '../problem/rule.js';
import type { Setup } from '../step/setup.js';
import { limitsTrading } from '../terms/term.js';
import { choiceWith, mixMaker } from '../wealth/mixes.js';
import { hasSteadyMix } from '../wealth/utility-rule.js';
import { frictionsOf, spellsOnly, type Frictions } from './frictions.js';
import { ENDED, INVESTED, LEVEL, STD, TRACED, walkFullPaths, type FullPaths } from './full-paths.js';
import { Futures, roomForFutures } from './futures.js';
import { selectRanks } from '../../numeric/kernels.generated.js';
import type { FuturePaths } from '../kernels.generated.js';

const PERCENTILES = [5, 25, 50, 75, 95];
/** For percentiles alone; and for chances, as many as so many periods in all allow, within limits. */
const PATHS = { plain: 4000, least: 10_000, most: 40_000, periods: 1.6e6 };

type Rows = readonly (readonly number[])[];

/** Simulated wealth under today's decision and the re-solving policy after it. */
export interface WealthFan {
  readonly paths: number;
  readonly percentiles: readonly number[];
  /** In the money of its date: one row for the end of each period, one column per percentile. */
  readonly wealth: Rows;
  /** The same in today's money. */
  readonly realWealth: Rows;
  /** Where the plan chooses it: what is spent as each period begins, in today's money. */
  readonly spending?: Rows;
}

export interface Chances {
  /** Of running out within the horizon. With an age, of doing so while alive. */
  readonly chanceOfRuin: number;
  /** Of ending with the goal, and never running out before. Null without a goal. */
  readonly chanceOfGoal: number | null;
}

/** What the futures that run out have in common. */
export interface RunningOut {
  /** The chance for one who lives to the horizon. */
  readonly chanceIfAlive: number;
  /** A tenth of them run out within so many years, and half within so many. */
  readonly earlyYears: number;
  readonly medianYears: number;
  /** The mean of what they leave unpaid, in today's money. */
  readonly unpaid: number;
}

/** A mix that is restored every period, free of cost, on the plan's paths and with its flows and rule for spending. */
export interface FixedMixOutlook extends Chances {
  /** The efficient mix with the plan's mean volatility, or what the investor holds now. Under a tax, the plan made without it. */
  readonly name: 'same risk' | 'present' | 'ignoring tax';
  readonly weights: readonly number[];
  /** The fan's percentiles at the horizon, and those of the spending halfway there. In today's money. */
  readonly realWealth: readonly number[];
  readonly spending?: readonly number[];
}

/** Estimates from the fan's paths. */
export interface Outlook extends Chances {
  /** In money at the end, at the expected prices. Null without a goal. */
  readonly goal: number | null;
  /** Null if no future runs out. */
  readonly runningOut: RunningOut | null;
  /** Expected prices at the end over prices today: 1 without inflation. */
  readonly priceLevel: number;
  /** The standard deviations of the errors that last along a path: of inflation, and of the return on today's holdings. For a year. */
  readonly inflationRisk: number;
  readonly meanRisk: number;
  /** After today: purchases plus sales a year, and their costs, as shares of wealth. */
  readonly annualTurnover: number;
  readonly annualCosts: number;
  /** The mean weights after the trades at these times, over the paths that still have money. The rest is cash. */
  readonly mix: readonly { readonly years: number; readonly weights: readonly number[] }[];
  /** Empty unless there are withdrawals or a goal. */
  readonly fixedMixes: readonly FixedMixOutlook[];
}

/** The share of paths on which each thing happens at least once. */
export interface Hazards {
  readonly pastBliss: number;
  readonly belowFloor: number;
  readonly ruined: number;
  /** No trade could meet all the limits. */
  readonly breached: number;
}

/** A plan as it has been seen to trade on full paths, from which futures of any like rule can be drawn. */
export class Prospects {
  readonly full: FullPaths;
  /** Absent where the mix depends too little on wealth to need one. */
  readonly rule?: Rule;
  readonly frictions: Frictions;
  private readonly base: Rule;
  private readonly room: FuturePaths;

  constructor(
    planner: Planner,
    private readonly plan: Plan,
    private readonly seed: number,
    frictions?: Frictions,
  ) {
    const { setup, portfolio } = planner;
    const { periods } = portfolio;
    const steady = isSteady(planner);
    this.full = walkFullPaths(planner, plan, seed, steady);
    this.rule = portfolio.rule ?? (periods > 2 && !hasSteadyMix(portfolio) ? planner.rule() : undefined);
    this.base = this.rule ?? fixedRule(mixMaker(setup)([]));
    this.frictions = frictions ?? frictionsOf(setup, this.base, this.full, steady ? seed : undefined);
    const forChances = Math.max(PATHS.least, Math.min(PATHS.most, 1000 * Math.floor(PATHS.periods / periods / 1000)));
    this.room = roomForFutures(setup.market.arena, hasChances(portfolio) ? forChances : PATHS.plain);
  }

  /** The same for an investor who pays tax, but plans without it. */
  blind(planner: Planner): { futures: Futures; weights: readonly number[] } {
    const full = walkFullPaths(planner, this.plan, this.seed, false, true);
    return {
      futures: this.futures(planner.setup, this.base, frictionsOf(planner.setup, this.base, full)),
      weights: full.mix[0].weights,
    };
  }

  /** They take the place of the last. */
  futures(setup: Setup, rule: Rule = this.base, frictions: Frictions = this.frictions): Futures {
    return new Futures(setup, rule, frictions, this.room, this.seed);
  }
}

/** True where the plan aims at one mix on every path, whatever its wealth or the market's state, and can always reach it. */
function isSteady({ portfolio, setup: { market, forecast } }: Planner): boolean {
  const seesState = forecast.persistence > 0 || market.riskPersistence > 0 || portfolio.risks.length > 0;
  return hasSteadyMix(portfolio) && !hasChances(portfolio) && !seesState && !portfolio.terms.some(limitsTrading);
}

function hasChances({ mayRunOut, goal, forecastFlows }: Portfolio): boolean {
  return mayRunOut || goal !== null || forecastFlows.some((flow) => flow < 0);
}

/** @param spentToday In money, where the plan chooses it. */
export function simulateOutlook(
  planner: Planner,
  prospects: Prospects,
  spentToday?: number,
): { fan: WealthFan; outlook: Outlook; hazards: Hazards } {
  const { setup, portfolio } = planner;
  const { periods, utilities, utilityWeights, forecastModel: model, goal } = portfolio;
  const { traces, breached, ...upkeep } = prospects.full;
  const futures = prospects.futures(setup);
  const fan = fanOf(portfolio, futures, spentToday);
  const share = (happens: (wealth: number, period: number) => boolean): number =>
    traces.filter((trace) => utilityWeights.some((weight, t) => weight > 0 && happens(trace[t * TRACED + ENDED], t)))
      .length / traces.length;
  const floor = (utilities[periods - 1].floor * portfolio.wealth) / priceLevel(portfolio, periods);
  const endsBelowFloor = isSteady(planner) ? futures.wealth.filter((money) => money < floor).length / futures.paths : 0;
  const volatility = (traces[0][STD] / traces[0][LEVEL]) * Math.sqrt(model.periodsPerYear);
  return {
    fan,
    outlook: {
      ...chancesOf(portfolio, futures),
      goal: goal === null ? null : goal * portfolio.wealth,
      runningOut: runningOut(portfolio, futures),
      priceLevel: priceLevel(portfolio, periods),
      inflationRisk: portfolio.inflationRisk * model.periodsPerYear,
      meanRisk: volatility / Math.sqrt(model.evidenceYears ?? Infinity),
      ...upkeep,
      // Last, as these take the place of the plan's own futures.
      fixedMixes: hasChances(portfolio) && periods > 2 ? fixedMixesOf(planner, prospects) : [],
    },
    hazards: {
      pastBliss: share((wealth, period) => wealth > utilities[period].bliss),
      belowFloor: Math.max(
        endsBelowFloor,
        share((wealth, period) => wealth < utilities[period].floor),
      ),
      ruined: sum(futures.ruinIn),
      breached,
    },
  };
}

function percentilesOf(values: Float64Array): number[] {
  const used = values.subarray(0, PATHS.least);
  const found = Float64Array.from(PERCENTILES, (percent) => Math.round((percent / 100) * (used.length - 1)));
  selectRanks(used, found);
  return [...found];
}

/** Runs the futures to the horizon. Percentiles are taken at the end of each step's first period, and joined by lines. */
function fanOf(portfolio: Portfolio, futures: Futures, spentToday?: number): WealthFan {
  const marks = stepsOver(portfolio.forecastFlows, portfolio.model.periodsPerYear).map((period) => {
    const { wealth, prices, spending } = futures.run(period + 1);
    const real = percentilesOf(wealth);
    const nominal =
      portfolio.inflationRisk > 0 ? percentilesOf(wealth.map((money, path) => money * prices[path])) : real;
    const spent =
      spentToday === undefined ? [] : period === 0 ? PERCENTILES.map(() => spentToday) : percentilesOf(spending);
    return { period, real, nominal, spent };
  });
  const rows = (figure: 'real' | 'nominal' | 'spent'): number[][] =>
    marks.flatMap((from, k) => {
      const to = marks[k + 1] ?? { ...from, period: from.period + 1 };
      const length = to.period - from.period;
      return Array.from({ length }, (_, j) =>
        from[figure].map((money, c) => money + (j / length) * (to[figure][c] - money)),
      );
    });
  return {
    paths: futures.paths,
    percentiles: PERCENTILES,
    wealth: rows('nominal').map((row, t) => row.map((money) => money * priceLevel(portfolio, t + 1))),
    realWealth: rows('real'),
    ...(spentToday !== undefined && { spending: rows('spent') }),
  };
}

function chancesOf(portfolio: Portfolio, { wealth, ruined, chanceOfRuin, paths }: Futures): Chances {
  if (portfolio.goal === null) return { chanceOfRuin, chanceOfGoal: null };
  const goal = (portfolio.goal * portfolio.wealth) / priceLevel(portfolio, portfolio.periods);
  return { chanceOfRuin, chanceOfGoal: wealth.filter((money, path) => money >= goal && !ruined[path]).length / paths };
}

function runningOut({ alive, model }: Portfolio, { ruinIn, chanceOfRuin, unpaid }: Futures): RunningOut | null {
  if (chanceOfRuin === 0) return null;
  const yearsUntil = (share: number): number => {
    let soFar = 0;
    return (
      (1 + ruinIn.findIndex((part, t) => (soFar += part * alive[t]) >= share * chanceOfRuin)) / model.periodsPerYear
    );
  };
  return {
    chanceIfAlive: sum(ruinIn),
    earlyYears: yearsUntil(0.1),
    medianYears: yearsUntil(0.5),
    unpaid: unpaid / chanceOfRuin,
  };
}

function fixedMixesOf(planner: Planner, prospects: Prospects): FixedMixOutlook[] {
  const { setup, portfolio } = planner;
  const { rule, frictions, full } = prospects;
  const { held, periods } = portfolio;
  const make = mixMaker(setup);
  const summary = (name: FixedMixOutlook['name'], weights: readonly number[], futures: Futures): FixedMixOutlook => {
    const spending = rule?.steps[0].spending && percentilesOf(futures.run(Math.floor(periods / 2) + 1).spending);
    return {
      name,
      weights,
      ...chancesOf(portfolio, futures.run()),
      realWealth: percentilesOf(futures.wealth),
      ...(spending && { spending }),
    };
  };
  // What a fixed mix would pay in tax is not known from its weights.
  if (portfolio.book) {
    const { weights, futures } = prospects.blind(planner);
    return [summary('ignoring tax', weights, futures)];
  }
  const outlookOf = (name: FixedMixOutlook['name'], weights: number[]): FixedMixOutlook => {
    const fixed = fixedRule(make(weights));
    return summary(
      name,
      weights,
      prospects.futures(setup, { ...(rule ?? fixed), mixes: fixed.mixes }, spellsOnly(frictions)),
    );
  };
  let [risk, count] = [0, 0];
  for (const trace of full.traces)
    for (let at = 0; at < trace.length && trace[at + INVESTED] > 0; at += TRACED, count++)
      risk += Math.min(trace[at + STD] / trace[at + LEVEL], rule?.mixes.at(-1)?.std ?? 0);
  return [
    ...(rule && rule.mixes.length > 1
      ? [outlookOf('same risk', weightsAt(rule.mixes, choiceWith(rule.mixes, 'std', risk / count)))]
      : []),
    ...(held ? [outlookOf('present', [...held])] : []),
  ];
}
