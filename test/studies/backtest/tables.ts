import { Random } from '../../../src/numeric/random.js';

/** A table from one list of returns per asset. */
export function tableOf(columns: Record<string, ArrayLike<number>>, periodsPerYear = 12) {
  return {
    assets: Object.keys(columns),
    returns: Object.values(columns).map((returns) => Float64Array.from(returns)),
    dates: null,
    periodsPerYear,
    values: 'returns' as const,
    lastPrices: null,
    summary: '',
    warnings: [],
  };
}

/** Simulated monthly returns of assets A, B, … with one common factor. */
export function simulated(assets: number, periods: number, seed = 1) {
  const random = new Random(seed);
  const market = Array.from({ length: periods }, () => 0.025 * random.normal());
  const column = (i: number) => market.map((move) => 0.012 + 0.002 * i + move + 0.04 * random.normal());
  return tableOf(
    Object.fromEntries(Array.from({ length: assets }, (_, i) => [String.fromCharCode(65 + i), column(i)])),
  );
}

export function strategy(result, name: string) {
  return result.strategies.find((one) => one.name === name);
}
