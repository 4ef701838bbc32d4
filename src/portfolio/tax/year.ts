import type { TaxRules } from './rules.js';

/** A calendar year's account so far. */
export interface TaxYear {
  /** Taxable gains by holding period, net of losses and of those carried into the year. */
  readonly short: number;
  readonly long: number;
  /** The year's own net gains, in full. */
  readonly gains: number;
}

/** What one more unit of gain costs: by holding period, and for passing the cap on a year's gains. */
export type MarginalRates = readonly [short: number, long: number, overCap: number];

/** So dear that only a limit or a withdrawal makes a plan pass the cap. */
const OVER_CAP = 4;
const PROBE = 1e-9;

/** Gains and losses net within each holding period, then across. What is left keeps the period that it came from. */
function netted({ short, long }: TaxYear): [short: number, long: number] {
  const net = short + long;
  const left = Math.max(Math.min(0, net), Math.min(Math.max(0, net), short));
  return [left, net - left];
}

/** The year's tax on gains. It is negative where a net loss is credited, or offsets income. */
export function taxFor(rules: TaxRules, year: TaxYear): number {
  const { baseRate, allowance } = rules;
  const [short, long] = netted(year);
  if (short + long >= 0)
    return (
      baseRate.short * Math.max(0, short - allowance) +
      baseRate.long * Math.max(0, long - Math.max(0, allowance - short))
    );
  if (rules.creditsLosses) return baseRate.short * short + baseRate.long * long;
  return -rules.ordinaryRate * Math.min(rules.incomeOffset, -short - long);
}

/** The next year's opening: the losses that this one could not use. Short-term losses offset income first. */
export function carriedFrom({ creditsLosses, incomeOffset }: TaxRules, year: TaxYear): TaxYear {
  const [short, long] = netted(year);
  if (creditsLosses || short + long >= 0) return { short: 0, long: 0, gains: 0 };
  return {
    short: Math.min(0, short + incomeOffset),
    long: Math.min(0, long + Math.max(0, incomeOffset + short)),
    gains: 0,
  };
}

export function marginalRates(rules: TaxRules, year: TaxYear, period: number): MarginalRates {
  const overCap = year.gains > rules.maxGains + PROBE ? OVER_CAP : 0;
  const next = carriedFrom(rules, year);
  const carried = -next.short - next.long;
  if (carried > PROBE) {
    // A carried loss saves tax halfway to the horizon, if gains are likely to use it. Otherwise it waits until then.
    const waiting = rules.deferral[period];
    const rate = rules.baseRate.long * (carried < rules.usableLosses[period] ? (1 + waiting) / 2 : waiting);
    return [rate, rate, overCap];
  }
  const step = PROBE * (1 + Math.abs(year.short) + Math.abs(year.long));
  const { short, long, gains } = year;
  const slopeTo = (more: TaxYear): number => (taxFor(rules, more) - taxFor(rules, year)) / step;
  return [slopeTo({ short: short + step, long, gains }), slopeTo({ short, long: long + step, gains }), overCap];
}
