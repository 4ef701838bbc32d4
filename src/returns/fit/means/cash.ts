import { mean, moments } from '../../../numeric/statistics.js';

/** Annual volatility about its own drifting rate. Bill funds have about 0.25%, and two-year notes over 0.5%. */
const MOST_NOISE = 0.005;
/** A rate that moves slowly and never loses is steady up to this annual volatility: rates have ranged from 0 to 15%. */
const MOST_RATE_VOLATILITY = 0.05;
const NEGLIGIBLE_LOSS = 0.001;
/** A payout that the last price does not yet allow for looks like a loss, so returns count to this many deviations. */
const CLIP_DEVIATIONS = 4;

/** A series that accrues, as a deposit does. Both figures are per period. */
export interface Accrual {
  /** The mean return of the last quarter. */
  readonly rate: number;
  /** The standard deviation about the drifting rate. */
  readonly noise: number;
}

/** Null for a series with market risk. */
export function accrualOf(returns: Float64Array, std: number, periodsPerYear: number): Accrual | null {
  const annual = Math.sqrt(periodsPerYear);
  if (std * annual > MOST_RATE_VOLATILITY) return null;
  const values = returns.filter((value) => !Number.isNaN(value));
  const noise = moments(values.subarray(1).map((value, t) => value - values[t])).std / Math.SQRT2;
  const isSmooth = noise < std / 2 && values.every((value) => value > -NEGLIGIBLE_LOSS);
  if (!isSmooth && !(noise * annual < MOST_NOISE && std * annual < 2 * MOST_NOISE)) return null;
  const recent = values.subarray(-Math.max(1, Math.round(periodsPerYear / 4)));
  const [centre, reach] = [mean(recent), CLIP_DEVIATIONS * noise];
  return { rate: mean(recent.map((value) => Math.max(centre - reach, Math.min(centre + reach, value)))), noise };
}

/** The annual yields that cash can have. */
const CASH_YIELD = { least: -0.02, most: 0.3 };

/** Which accrual stands for cash: the lower median by rate, or -1. A price that never moves tells nothing of rates. */
export function chooseCash(accruals: readonly (Accrual | null)[], periodsPerYear: number): number {
  const candidates = accruals
    .flatMap((accrual, index) => (accrual && (accrual.rate !== 0 || accrual.noise > 0) ? [{ ...accrual, index }] : []))
    .filter(({ rate }) => rate * periodsPerYear > CASH_YIELD.least && rate * periodsPerYear < CASH_YIELD.most)
    .sort((a, b) => a.rate - b.rate);
  return candidates[(candidates.length - 1) >> 1]?.index ?? -1;
}
