import { InputError } from '../errors.js';
import type { ReturnTable } from '../input/table.js';
import { Random } from '../numeric/random.js';

const WEEKS_PER_YEAR = 52;
const WEEK_MILLISECONDS = 7 * 86_400_000;
const LAST_FRIDAY = Date.UTC(2024, 11, 27);
// Weekly figures, of the size seen in large listed companies.
const MARKET_MEAN = 0.0016;
const MARKET_STD = 0.021;
const SECTOR_STD = 0.015;
const STYLE_STD = 0.006;
const RESIDUAL_STD = 0.03;
const ALPHA_STD = 0.0006;
const STYLE_COUNT = 2;
const MOST_SECTORS = 10;
const TAIL_DEGREES = 6;

export interface SimulationOptions {
  readonly assets: number;
  /** The number of weekly returns. */
  readonly weeks: number;
  /** Default 1. */
  readonly seed?: number;
}

/**
 * A simulated stock market: one market factor, sectors and two styles, with heavy tails and spells of high volatility.
 * Assets are named SIM001, SIM002, …, and every price starts at 100.
 */
export function simulateMarket({ assets: assetCount, weeks, seed = 1 }: SimulationOptions): ReturnTable {
  if (![assetCount, weeks].every((count) => Number.isInteger(count) && count >= 1))
    throw new InputError(`Cannot simulate ${assetCount} assets over ${weeks} weeks. Give whole numbers of 1 or more.`);
  const random = new Random(seed);
  const turbulence = simulateTurbulence(weeks, random);
  const factor = (std: number): Float64Array => turbulence.map((level) => level * std * heavyTailed(random));
  const market = factor(MARKET_STD);
  const styles = Array.from({ length: STYLE_COUNT }, () => factor(STYLE_STD));
  const sectors = Array.from({ length: Math.min(MOST_SECTORS, Math.ceil(assetCount / 5)) }, () => factor(SECTOR_STD));

  const returns = Array.from({ length: assetCount }, (_, asset) => {
    random.reseed(seed, 1, asset);
    const beta = Math.exp(0.3 * random.normal());
    const sectorBeta = 0.6 + 0.8 * random.uniform();
    const tilts = styles.map(() => random.normal());
    const residualStd = RESIDUAL_STD * Math.sqrt(beta) * Math.exp(0.3 * random.normal());
    const mean = beta * MARKET_MEAN + ALPHA_STD * random.normal();
    const sector = sectors[asset % sectors.length];
    return market.map((marketMove, week) => {
      let move = beta * marketMove + sectorBeta * sector[week] + residualStd * heavyTailed(random);
      for (let style = 0; style < STYLE_COUNT; style++) move += tilts[style] * styles[style][week];
      return Math.max(-0.9, mean + move);
    });
  });
  const digits = Math.max(3, String(assetCount).length);
  const dateOf = (week: number): Date => new Date(LAST_FRIDAY - (weeks - 1 - week) * WEEK_MILLISECONDS);
  return {
    assets: returns.map((_, asset) => `SIM${String(asset + 1).padStart(digits, '0')}`),
    returns,
    dates: Array.from({ length: weeks }, (_, week) => dateOf(week).toISOString().split('T')[0]),
    periodsPerYear: WEEKS_PER_YEAR,
    values: 'prices',
    lastPrices: returns.map((series) => series.reduce((price, value) => price * (1 + value), 100)),
    summary: `Simulated market: ${assetCount} assets, ${weeks} weekly returns, seed ${seed}.`,
    warnings: [],
  };
}

/** A slowly moving multiplier of volatility, with mean square 1. */
function simulateTurbulence(weeks: number, random: Random): Float64Array {
  const persistence = 0.95;
  const spread = 0.3;
  let logLevel = spread * random.normal();
  return new Float64Array(weeks).map(() => {
    logLevel = persistence * logLevel + spread * Math.sqrt(1 - persistence ** 2) * random.normal();
    return Math.exp(logLevel - spread ** 2);
  });
}

/** Student's t, scaled to variance 1. */
function heavyTailed(random: Random): number {
  let chiSquare = 0;
  for (let i = 0; i < TAIL_DEGREES; i++) chiSquare += random.normal() ** 2;
  return random.normal() * Math.sqrt((TAIL_DEGREES - 2) / chiSquare);
}
