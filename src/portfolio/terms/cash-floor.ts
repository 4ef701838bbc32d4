import { limitRow, type LimitRow } from './term.js';

/** Holdings and the costs of reaching them leave `floor` of the wealth in cash. */
export function cashRows(floor: number, assets: number): LimitRow[] {
  const parts = { coefficients: new Float64Array(assets).fill(1), costs: 1, cashFloor: floor };
  return limitRow(floor === 0 ? 'no borrowing' : `cash floor ${floor}`, assets, 1 - floor, parts);
}
