import type { Series } from '../sample.js';
import { regress } from '../../kernels.generated.js';

/**
 * Annual volatility times the share of variance that the market leaves: under 2% for a broad fund, and over 3%
 * for a stock. Between these an asset passes for a fund in part.
 */
const FUND_SCORE = { sure: 0.022, most: 0.029 };
const LEAST_FUND_CORRELATION = 0.8;
const FEWEST_ROWS = 52;
/**
 * Annual volatility apart from the broad fund at which an asset is half a single stock, if the fund's is the same.
 * Funds of emerging markets or property lie below, and most stocks above. It grows with the root of the fund's.
 */
const OWN_VOLATILITY = 0.15;
const STEEPNESS = 16;
/** Gold and bonds have a β below these, and stocks above. */
const STOCK_BETA = { least: 0.2, sure: 0.4 };
/** An asset this correlated with another is a version of it. The search is quadratic, so it has a limit. */
export const TRACKING_CORRELATION = 0.95;
export const MOST_SERIES_TO_PAIR = 200;

const ramp = (value: number, from: number, to: number): number =>
  Math.max(0, Math.min(1, (value - from) / (to - from)));

/** A guess at the stock market: each series' share of its risk, and correlation with it. */
export interface Guess {
  readonly stocks: readonly number[];
  readonly correlations: readonly number[];
}

interface BroadFund {
  readonly series: number;
  readonly certainty: number;
}

/** The series that best passes for a fund of the whole market. Null where the stocks themselves must stand for it. */
export function findBroadFund(
  series: readonly Series[],
  volatilities: readonly number[],
  guess: Guess,
): BroadFund | null {
  const { stocks: shares, correlations } = guess;
  const rows = Math.min(FEWEST_ROWS, series[0].returns.length);
  // A fund that is a large part of the guess has few companions, which explain less of it.
  const score = (i: number): number => (volatilities[i] * (1 - correlations[i] ** 2)) / (1 + 2 * shares[i]);
  const [fund] = [...series.keys()]
    .filter((i) => correlations[i] > LEAST_FUND_CORRELATION && series[i].count >= rows && score(i) < FUND_SCORE.most)
    .sort((a, b) => score(a) / shares[a] - score(b) / shares[b]);
  return fund === undefined ? null : { series: fund, certainty: ramp(score(fund), FUND_SCORE.most, FUND_SCORE.sure) };
}

/** For each series, 1 less how clearly it is a single stock: one with a stock's β and much risk of its own. */
export function broadness(
  series: readonly Series[],
  volatilities: readonly number[],
  { series: fund, certainty }: BroadFund,
): number[] {
  const limit = Math.sqrt(OWN_VOLATILITY * volatilities[fund]);
  const fits = series.map(({ returns }) => regress(returns, series[fund].returns));
  const says = fits.map(({ slope, correlation }, i) => {
    const own = volatilities[i] * Math.sqrt(Math.max(0, 1 - correlation ** 2));
    return (
      1 - (certainty * ramp(Math.abs(slope), STOCK_BETA.least, STOCK_BETA.sure)) / (1 + (limit / own) ** STEEPNESS)
    );
  });
  if (series.length > MOST_SERIES_TO_PAIR) return says;
  // A leveraged fund is as broad as what it multiplies, which has about the same correlation with the fund.
  return says.map((say, i) => {
    const isBase = (base: Series, k: number): boolean =>
      says[k] > say &&
      Math.abs(Math.abs(fits[k].correlation) - Math.abs(fits[i].correlation)) < 1 - TRACKING_CORRELATION &&
      Math.abs(regress(series[i].returns, base.returns).correlation) > TRACKING_CORRELATION;
    return Math.max(say, ...says.filter((_, k) => isBase(series[k], k)));
  });
}
