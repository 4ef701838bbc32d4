import { InputError } from '../../errors.js';
import { nextMean, type ReturnModel } from '../../returns/models/model.js';
import { ANY, AssetIndex, checked, NON_NEGATIVE, POSITIVE, type Range } from './per-asset.js';
import {
  refuseUnknownSettings,
  type PerAsset,
  type PortfolioSettings,
  type Rate,
  type Start,
} from '../settings/settings.js';
import { createUtility, type Utility } from './utility.js';

export interface Group {
  readonly name: string;
  readonly members: readonly number[];
  readonly min: number;
  readonly max: number;
}

/**
 * The Dantzig–Infanger problem, checked and scaled: money is in units of the starting wealth, rates are per period,
 * and an absent limit is infinite.
 */
export interface Portfolio {
  /** With the investor's expected returns blended in. */
  readonly model: ReturnModel;
  /** T - 1: each period begins with trades and ends with returns, interest and a cash flow. */
  readonly periods: number;
  /** The starting wealth in money. */
  readonly wealth: number;
  /** Today's holdings, the rest being cash; null where the first split is free. */
  readonly held: Float64Array | null;
  /** The same position in money, exactly as it was given. */
  readonly opening: { readonly holdings: readonly number[]; readonly cash: number } | null;
  readonly utility: Utility;
  /** The weight of each period's utility in the objective: 1 or 0. */
  readonly utilityWeights: readonly number[];
  readonly buyCost: Float64Array;
  readonly sellCost: Float64Array;
  readonly cashRate: number;
  readonly borrowRate: number;
  readonly shortFee: Float64Array;
  /** One for the end of each period. */
  readonly cashFlows: readonly number[];
  readonly minWeight: Float64Array;
  readonly maxWeight: Float64Array;
  readonly tradeLimit: Float64Array;
  readonly cashFloor: number;
  readonly groups: readonly Group[];
  readonly maxTurnover: number;
  readonly maxLeverage: number;
}

export const DEFAULTS = { stages: 3, cost: 0.001, riskAversion: 2, confidence: 0.5 } as const;
const MOST_STAGES = 1000;

const COST: Range = { expected: 'a fraction from 0 to below 1 (0.001 is 0.1%)', accepts: (x) => x >= 0 && x < 1 };
const SHARE: Range = { expected: 'from 0 to 1', accepts: (x) => x >= 0 && x <= 1 };
const RETURN: Range = { expected: 'a fraction above -1 and at most 1 (0.05 is 5%)', accepts: (x) => x > -1 && x <= 1 };
const AVERSION: Range = { expected: 'from 0.001 to 1000', accepts: (x) => x >= 1e-3 && x <= 1000 };
const STAGES: Range = {
  expected: `a whole number from 2 to ${MOST_STAGES}`,
  accepts: (x) => Number.isInteger(x) && x >= 2 && x <= MOST_STAGES,
};

export function definePortfolio(model: ReturnModel, start: Start, settings: PortfolioSettings = {}): Portfolio {
  refuseUnknownSettings(settings);
  const index = new AssetIndex(model.assets, new Set(model.excluded?.map(({ asset }) => asset)));
  const periods = checked('stages', settings.stages ?? DEFAULTS.stages, STAGES) - 1;
  const { wealth, held, opening } = scaleStart(start, index);
  const objective = oneOf('objective', settings.objective, ['sum', 'terminal']);
  const floor = settings.allowShort ? -Infinity : 0;
  const weight: Range = settings.allowShort
    ? ANY
    : {
        expected: 'a fraction of wealth, at most 1 (0.1 is 10%)',
        accepts: (x) => x <= 1 || (settings.cashFloor ?? 0) < 0,
      };
  const limit = (field: string, value: number | undefined, absent: number, range: Range): number =>
    value === undefined ? absent : checked(field, value, range);
  const cost = index.expand('cost', settings.cost, DEFAULTS.cost, COST);
  const rate = (field: string, given: Rate<PerAsset> | undefined, absent: number, range: Range): Float64Array =>
    perPeriod(field, given, model.periodsPerYear, (value) => index.expand(field, value, absent, range));
  const cashRate = rate('cashRate', settings.cashRate, 0, RETURN)[0];
  const borrowRate = rate('borrowRate', settings.borrowRate, cashRate, RETURN)[0];
  if (borrowRate < cashRate) throw new InputError('borrowRate is below cashRate, which would be free money. Raise it.');

  return {
    model: blend(
      model,
      rate('expectedReturns', settings.expectedReturns, NaN, { ...RETURN, accepts: (x) => x > -1 && x <= 2 }),
      index.expand('confidence', settings.confidence, DEFAULTS.confidence, SHARE),
    ),
    periods,
    wealth,
    held,
    opening,
    utility: defineUtility(settings),
    utilityWeights: Array.from({ length: periods }, (_, t) => (objective === 'sum' || t === periods - 1 ? 1 : 0)),
    buyCost: index.expand('buyCost', settings.buyCost, cost, COST),
    sellCost: index.expand('sellCost', settings.sellCost, cost, COST),
    cashRate,
    borrowRate,
    shortFee: rate('shortFee', settings.shortFee, 0, SHARE),
    cashFlows: scaleCashFlows(settings.cashFlows ?? [], periods, wealth),
    minWeight: index.expand('minWeight', settings.minWeight, floor, weight),
    maxWeight: index.expand('maxWeight', settings.maxWeight, Infinity, {
      expected: `0 or more and ${weight.expected}`,
      accepts: (x) => weight.accepts(x) && (x >= 0 || settings.allowShort === true),
    }),
    tradeLimit: index.expand('tradeLimit', settings.tradeLimit, Infinity, NON_NEGATIVE).map((money) => money / wealth),
    cashFloor: limit('cashFloor', settings.cashFloor, floor, weight),
    groups: (settings.groups ?? []).map(({ name, assets, min, max }): Group => {
      const field = `group "${name}"`;
      if (min === undefined && max === undefined)
        throw new InputError(`${field} sets no limit. Give it a min or a max.`);
      return {
        name,
        members: [...new Set(assets)].flatMap((asset) => index.find(field, asset) ?? []),
        min: limit(`min of ${field}`, min, -Infinity, weight),
        max: limit(`max of ${field}`, max, Infinity, weight),
      };
    }),
    maxTurnover: limit('maxTurnover', settings.maxTurnover, Infinity, NON_NEGATIVE),
    maxLeverage: limit('maxLeverage', settings.maxLeverage, Infinity, NON_NEGATIVE),
  };
}

/** The first choice is the default. */
function oneOf<Choice extends string>(field: string, value: Choice | undefined, choices: readonly Choice[]): Choice {
  if (value === undefined || choices.includes(value)) return value ?? choices[0];
  throw new InputError(`${field} must be one of ${choices.join(', ')}, not "${value}".`);
}

function defineUtility({ utility, riskAversion }: PortfolioSettings): Utility {
  const kind = oneOf('utility', utility, ['quadratic', 'power', 'log', 'exponential']);
  if (kind === 'log' && (riskAversion ?? 1) !== 1) {
    throw new InputError('Log utility has risk aversion 1. Drop riskAversion, or choose power utility.');
  }
  return createUtility(
    kind,
    kind === 'log' ? 1 : checked('riskAversion', riskAversion ?? DEFAULTS.riskAversion, AVERSION),
  );
}

function scaleStart(start: Start, index: AssetIndex): Pick<Portfolio, 'wealth' | 'held' | 'opening'> {
  if ('wealth' in start === 'holdings' in start) throw new InputError('Give either wealth or holdings, and not both.');
  if ('wealth' in start) return { wealth: checked('wealth', start.wealth, POSITIVE), held: null, opening: null };
  const money = index.expand('holdings', start.holdings, 0, ANY);
  const wealth = money.reduce((sum, value) => sum + value, checked('cash', start.cash ?? 0, ANY));
  if (!(wealth > 0)) throw new InputError(`The holdings and cash add up to ${wealth}. A plan needs positive wealth.`);
  return {
    wealth,
    held: money.map((value) => value / wealth),
    opening: { holdings: [...money], cash: start.cash ?? 0 },
  };
}

function scaleCashFlows(flows: readonly number[], periods: number, wealth: number): number[] {
  if (flows.length > periods) {
    throw new InputError(
      `cashFlows lists ${flows.length} amounts for ${periods} periods. Set stages to ${flows.length + 1}.`,
    );
  }
  return Array.from({ length: periods }, (_, t) => checked(`cashFlows[${t}]`, flows[t] ?? 0, ANY) / wealth);
}

function perPeriod(
  field: string,
  rate: Rate<PerAsset> | undefined,
  periodsPerYear: number,
  expand: (value: PerAsset | undefined) => Float64Array,
): Float64Array {
  if (rate === undefined) return expand(undefined);
  if (typeof rate !== 'object' || rate === null || 'annual' in rate === 'perPeriod' in rate) {
    throw new InputError(`${field} needs its unit: write { "annual": … } or { "perPeriod": … }.`);
  }
  if ('perPeriod' in rate) return expand(rate.perPeriod);
  return expand(rate.annual).map((annual) => Math.expm1(Math.log1p(annual) / periodsPerYear));
}

/** Moves each intercept so that the coming period's mean is the blend. A NaN view leaves an asset alone. */
function blend(model: ReturnModel, views: Float64Array, confidence: Float64Array): ReturnModel {
  if (views.every(Number.isNaN)) return model;
  const mean = nextMean(model);
  const shift = (i: number): number => (Number.isNaN(views[i]) ? 0 : confidence[i] * (1 + views[i] - mean[i]));
  return { ...model, intercept: model.intercept.map((intercept, i) => intercept + shift(i)) };
}
