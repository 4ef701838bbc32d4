import { InfeasibleError } from '../../errors.js';
import { Arena } from '../../numeric/arena.js';
import { sum } from '../../numeric/statistics.js';
import type { Life } from '../problem/life.js';
import type { Portfolio } from '../problem/problem.js';
import type { Mix } from '../problem/rule.js';
import { createSetup, type Setup } from '../step/setup.js';
import { realFlows } from './aim.js';
import { Frontier } from './frontier.js';
import { LifeProgram, type SolvedLife } from './life-program.js';
import { mixesAlong, mixMaker } from './mixes.js';

/** The frontier that a life may use: risk tolerances, and the most volatility for a year. */
const RISK = { least: 1e-4, most: 20, volatility: 0.4 };
/** Prices of running out: next to none, and one at which nothing else counts. */
const PRICES = { least: 0.01, usual: 3, most: 1000 };
/** The default may run out this much more often than the safest fixed mix, which is the grid's own error. */
const LEEWAY = 5e-4;
/** A search ends within this share of its limit, or after so many trials. */
const SEARCH = { near: 0.03, trials: 12 };

export interface FoundLife extends SolvedLife {
  readonly price: number;
  /** For a year, in today's money, where the most was sought. */
  readonly withdrawn?: number;
  /** After a search: whether it met its limit. */
  readonly isWithin?: boolean;
}

/** The chance of running out under a rule and with so much withdrawn. */
export type RuinOf = (found: FoundLife) => number;

export function mixesOfLife(setup: Setup): Mix[] {
  const { targetWeights, riskAversion, model } = setup.portfolio;
  if (targetWeights) return [mixMaker(setup)(targetWeights, 1 / riskAversion)];
  return mixesAlong(
    setup,
    new Frontier(setup),
    RISK.least,
    RISK.most,
    RISK.volatility / Math.sqrt(model.periodsPerYear),
  );
}

/** The problem with the rule of its life, if it has one, by the program's own chances. */
export function withRule(portfolio: Portfolio): Portfolio {
  const { life } = portfolio;
  if (!life) return portfolio;
  const mixes = Arena.using((arena) => mixesOfLife(createSetup(arena, portfolio)));
  return { ...portfolio, rule: searchLife(portfolio, life, mixes).rule };
}

/**
 * Solves a life's program. A limit on the chance of running out is met by a price on it, or by the amount withdrawn.
 * @param ruinOf Judges that chance. Default: the program's own figure.
 * @param from An answer to start from.
 */
export function searchLife(
  portfolio: Portfolio,
  life: Life,
  mixes: readonly Mix[],
  ruinOf: RuinOf = ({ ruin }) => ruin,
  from?: FoundLife,
): FoundLife {
  const { maxRuin, perUnitWithdrawn } = life;
  const { wealth, model } = portfolio;
  const programWith = (annual: number): LifeProgram =>
    new LifeProgram(portfolio, life, mixes, realFlows(portfolio, annual / model.periodsPerYear));
  if (perUnitWithdrawn) {
    const [given, withOne] = [0, 1].map((unit) => sum(realFlows(portfolio, unit)));
    const even = (model.periodsPerYear * Math.max(wealth / 10, wealth + given)) / (given - withOne);
    const withdrawing = (x: number): FoundLife => {
      const withdrawn = Number(Math.exp(-x).toPrecision(3));
      return { ...programWith(withdrawn).solve(PRICES.most), price: PRICES.most, withdrawn };
    };
    const [start, stride] = [-Math.log(from?.withdrawn ?? even), from ? 0.04 : 0.3];
    const { found, ruin } = leastWithin(withdrawing, ruinOf, maxRuin!, start, stride, [
      -Math.log(1e3 * even),
      -Math.log(even / 1e3),
    ]);
    if (ruin <= maxRuin!) return found;
    throw new InfeasibleError(
      `Even with nothing more withdrawn, the chance of running out is about ${(100 * ruin).toFixed(1)}%. Raise --max-ruin, or lower the other withdrawals.`,
      ['max ruin'],
    );
  }
  const program = programWith(0);
  const { price: own } = program.aim;
  const pricing = (x: number): FoundLife => ({ ...program.solve(Math.exp(x)), price: Math.exp(x) });
  if (maxRuin === null && (life.objective !== 'lasting' || mixes.length === 1))
    return { ...program.solve(own), price: own };
  const range = [Math.log(Math.max(own, PRICES.least)), Math.log(Math.max(own, PRICES.most))] as const;
  if (maxRuin === null)
    return leastWithin(pricing, ruinOf, program.safestFixedRuin() + LEEWAY, range[0], 1, range).found;
  return leastWithin(pricing, ruinOf, maxRuin, Math.log(from?.price ?? PRICES.usual), from ? 0.5 : 1, range).found;
}

/** The least x in a range at which the chance, which falls as x rises, is within the limit. Failing that, the least chance. */
function leastWithin(
  solve: (x: number) => FoundLife,
  ruinOf: RuinOf,
  limit: number,
  start: number,
  stride: number,
  [least, most]: readonly [number, number],
): { found: FoundLife; ruin: number } {
  type Trial = { x: number; found: FoundLife; ruin: number };
  let [over, within, safest]: (Trial | undefined)[] = [];
  let x = Math.max(least, Math.min(most, start));
  for (let count = 0; count < SEARCH.trials; count++, stride *= 2) {
    const found = solve(x);
    const trial = { x, found, ruin: ruinOf(found) };
    if (trial.ruin <= limit) within = trial;
    else over = trial;
    if (!safest || trial.ruin < safest.ruin) safest = trial;
    if (within && ((within.ruin >= (1 - SEARCH.near) * limit && limit > 0) || within.x === least)) break;
    if (!within && x === most) break;
    if (over && within) {
      if (within.x - over.x < 2e-3) break;
      // The root of a small chance is nearer a line than the chance itself.
      const [high, aim, low] = [over.ruin, (1 - SEARCH.near / 2) * limit, within.ruin].map(Math.sqrt);
      x = over.x + Math.max(0.1, Math.min(0.9, limit > 0 ? (high - aim) / (high - low) : 0.5)) * (within.x - over.x);
    } else x = Math.max(least, Math.min(most, x + (within ? -stride : stride)));
  }
  const { found, ruin } = (within ?? safest)!;
  return { found: { ...found, isWithin: within !== undefined }, ruin };
}
