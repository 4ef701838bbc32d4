import type { Portfolio } from '../problem/problem.js';

/** A limit that ties assets together: sign·Σ members' holdings + the weighted sums below ≤ share · wealth. */
export interface LimitRow {
  readonly name: string;
  /** Null means every asset. */
  readonly members: readonly number[] | null;
  readonly sign: number;
  readonly share: number;
  /** Weights of the trading costs, of purchases plus sales, and of short holdings. */
  readonly costs: number;
  readonly turnover: number;
  readonly shorts: number;
}

const BLANK = { members: null, sign: 1, costs: 0, turnover: 0, shorts: 0 };

export function cashRow(name: string, floor: number): LimitRow {
  return { ...BLANK, name, costs: 1, share: 1 - floor };
}

export function limitRows({ cashFloor, groups, maxTurnover, maxLeverage }: Portfolio): LimitRow[] {
  const rows: LimitRow[] = [
    cashRow(cashFloor === 0 ? 'no borrowing' : `cash floor ${cashFloor}`, cashFloor),
    ...groups.flatMap(({ name, members, min, max }) => [
      { ...BLANK, name: `group "${name}" min ${min}`, members, sign: -1, share: -min },
      { ...BLANK, name: `group "${name}" max ${max}`, members, share: max },
    ]),
    { ...BLANK, name: `max turnover ${maxTurnover}`, sign: 0, turnover: 1, share: maxTurnover },
    // Σ|z| = Σz + 2·Σz⁻
    { ...BLANK, name: `max leverage ${maxLeverage}`, shorts: 2, share: maxLeverage },
  ];
  return rows.filter(({ share }) => share < Infinity);
}

export function allowsLeverage({ minWeight, cashFloor }: Portfolio): boolean {
  return cashFloor < 0 || minWeight.some((weight) => weight < 0);
}

/** True if the limits alone keep today's holdings finite. */
export function limitsPositions(portfolio: Portfolio): boolean {
  const { minWeight, maxWeight, tradeLimit, cashFloor, maxTurnover, maxLeverage } = portfolio;
  const finite = (limits: Float64Array): boolean => limits.every(Number.isFinite);
  if (maxTurnover < Infinity || maxLeverage < Infinity || finite(tradeLimit)) return true;
  return finite(minWeight) && (cashFloor > -Infinity || finite(maxWeight));
}
