import { TradingCosts } from './costs.js';
import {
  capOn,
  cashFloorOf,
  limitsTrading,
  type AssetLimit,
  type LimitRow,
  type RiskLimit,
  type Term,
} from './term.js';

/** A list of terms, and what they come to for each asset, as the kernels want it. An absent limit is infinite. */
export interface CombinedTerms {
  readonly terms: readonly Term[];
  readonly rows: readonly LimitRow[];
  readonly risks: readonly RiskLimit[];
  readonly minWeight: Float64Array;
  readonly maxWeight: Float64Array;
  readonly tradeLimit: Float64Array;
  /** The trade limit, or less where one direction has a limit of its own. */
  readonly buyLimit: Float64Array;
  readonly sellLimit: Float64Array;
  readonly cashFloor: number;
  readonly costs: TradingCosts;
  /** For each order. It is not convex, so the solvers leave it out and `underFee` mends their trades. */
  readonly fee: number;
  readonly shortFee: Float64Array;
  readonly borrowRate: number;
}

export function combineTerms(terms: readonly Term[], assets: number, cashRate: number): CombinedTerms {
  const fold = (on: AssetLimit['on'], start: number, join: (a: number, b: number) => number): Float64Array =>
    terms.reduce(
      (total, term) => ('on' in term && term.on === on ? total.map((value, i) => join(value, term.values[i])) : total),
      new Float64Array(assets).fill(start),
    );
  const costs = terms.filter((term) => term.shape === 'cost');
  const tradeLimit = fold('tradeLimit', Infinity, Math.min);
  const oneWay = (on: 'buyLimit' | 'sellLimit'): Float64Array =>
    fold(on, Infinity, Math.min).map((limit, i) => Math.min(limit, tradeLimit[i]));
  return {
    terms,
    rows: terms.filter((term) => term.shape === 'row'),
    risks: terms.filter((term) => term.shape === 'risk'),
    minWeight: fold('minWeight', -Infinity, Math.max),
    maxWeight: fold('maxWeight', Infinity, Math.min),
    tradeLimit,
    buyLimit: oneWay('buyLimit'),
    sellLimit: oneWay('sellLimit'),
    cashFloor: cashFloorOf(terms),
    costs: new TradingCosts(costs, assets),
    fee: terms.find((term) => term.shape === 'order-fee')?.amount ?? 0,
    shortFee: terms.find((term) => term.shape === 'short-fee')?.values ?? new Float64Array(assets),
    borrowRate: terms.find((term) => term.shape === 'debt')?.rate ?? cashRate,
  };
}

export function allowsLeverage({ minWeight, cashFloor }: CombinedTerms): boolean {
  return cashFloor < 0 || minWeight.some((weight) => weight < 0);
}

/** True if a row on turnover or on gross holdings keeps all of them finite at once. */
export function limitsGrossSize({ rows }: CombinedTerms): boolean {
  return rows.some(({ bounds }) => bounds === 'trades' || bounds === 'gross');
}

/** True if the limits alone keep today's holdings finite. */
export function limitsPositions(terms: CombinedTerms): boolean {
  const { minWeight, maxWeight, tradeLimit, cashFloor } = terms;
  const finite = (limits: Float64Array): boolean => limits.every(Number.isFinite);
  if (limitsGrossSize(terms) || finite(tradeLimit)) return true;
  return (finite(minWeight) || capOn('shorts', terms.rows) < Infinity) && (cashFloor > -Infinity || finite(maxWeight));
}

/** The terms that are left if trading is free and unlimited. */
export function holdingTerms({ terms }: CombinedTerms): Term[] {
  return terms.filter((term) => !limitsTrading(term) && term.shape !== 'cost' && term.shape !== 'order-fee');
}
