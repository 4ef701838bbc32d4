import type { Draft } from '../../portfolio/allocation/result.js';
import { formatMoney, formatPercent, formatRough } from '../../text/numbers.js';
import { shortLabels } from '../parts/labels.js';
import { milestones, shortSight, timeInWords } from './time.js';

const MOST_MIX_HOLDINGS = 5;
/** Shares of wealth: a part of the mix that is worth showing, and a move that is. */
export const VISIBLE = 0.005;
const NOTABLE_MOVE = 0.1;

/** The times of the mix in periods from today, and each part's weight at those times. */
export interface MixOverTime {
  readonly periods: readonly number[];
  readonly parts: readonly { readonly name: string; readonly weights: readonly number[] }[];
}

/** Simulated money deserves three digits, or as many as show a tenth of its spread. */
export function roughMoney(amount: number, spread: number = Infinity): string {
  const size = Math.min(Math.abs(amount) / 100, spread / 10 || Infinity);
  if (!(size > 0)) return '0';
  const unit = 10 ** Math.floor(Math.log10(size));
  return formatMoney(Math.round(amount / unit) * unit, Math.abs(amount)).replace(/\.0+$|(\.\d\d+?)0+$/, '$1');
}

/** Percentiles in today's money at a few round times, header first: of wealth, and of any spending that is chosen. */
export function fanTables({
  fan,
  outlook,
  tax,
  settings,
  forecast: { periodsPerYear },
}: Draft): { words: string; table: string[][] }[] {
  const times = milestones(fan.wealth.length, periodsPerYear);
  const header = fan.percentiles.map((percent) => (percent === 50 ? 'Median' : `${percent}%`));
  const row = (period: number, amounts: readonly number[], scale: number = 1): string[] => [
    timeInWords(period, periodsPerYear),
    ...amounts.map((amount) => roughMoney(scale * amount, scale * (amounts.at(-1)! - amounts[0]))),
  ];
  const inflated =
    outlook.priceLevel === 1
      ? ''
      : ` By the end, prices are expected to be ${outlook.priceLevel.toFixed(2)} times today's.`;
  const taxed = !tax
    ? ''
    : settings.taxAtHorizon === 'forgive'
      ? ' after the tax paid on the way'
      : ' after tax, as though all were sold then';
  const wealth = {
    words: `Wealth in today's money${taxed}, if you plan again every period. One path in twenty is below the 5% column.${inflated}`,
    table: [['After', ...header], ...times.map((period) => row(period, fan.realWealth[period - 1]))],
  };
  const { spending } = fan;
  if (!spending) return [wealth];
  const spent = times.map((period) => row(period, spending[period - 1], periodsPerYear));
  return [{ words: "Spending a year, in today's money.", table: [['After', ...header], ...spent] }, wealth];
}

/** Null where the plan has no later trades, or is too short for a yearly figure to mean anything. */
export function upkeepInWords(allocation: Draft): string | null {
  const { outlook, plan } = allocation;
  if (plan.trades.length < 2 || shortSight(allocation)) return null;
  if (outlook.annualTurnover < 1e-4) return 'After today, expect almost no trading.';
  const share = (value: number): string => `${formatRough(100 * value)}%`;
  return `After today, expect purchases plus sales of about ${share(outlook.annualTurnover)} of wealth a year, costing ${share(outlook.annualCosts)} a year.`;
}

/** The largest holdings, the rest and cash, for as long as the fan has money left. */
export function mixOverTime({ assets, outlook, fan, forecast }: Draft): MixOverTime {
  const periodOf = ({ years }: { years: number }): number => Math.round(years * forecast.periodsPerYear);
  const mix = outlook.mix.filter((mark) => periodOf(mark) === 0 || fan.wealth[periodOf(mark) - 1].at(-1)! > 0);
  return { periods: mix.map(periodOf), parts: mixParts(assets, mix) };
}

/** The largest holdings, the rest and cash, each with its weight in every mix. */
export function mixParts(
  assets: readonly string[],
  mix: readonly { weights: readonly number[] }[],
): MixOverTime['parts'] {
  const total = (chosen: readonly number[]): number[] =>
    mix.map(({ weights }) => chosen.reduce((sum, i) => sum + weights[i], 0));
  const peak = (weights: readonly number[]): number => Math.max(...weights.map(Math.abs));
  const peaks = assets.map((_, i) => mix.reduce((most, { weights }) => Math.max(most, Math.abs(weights[i])), 0));
  const order = [...assets.keys()].sort((a, b) => peaks[b] - peaks[a]);
  const names = shortLabels(order.slice(0, MOST_MIX_HOLDINGS).map((i) => assets[i]));
  const parts = [
    ...names.map((name, k) => ({ name, weights: total([order[k]]) })),
    { name: '(others)', weights: total(order.slice(MOST_MIX_HOLDINGS)) },
    { name: '(cash)', weights: total(order).map((invested) => 1 - invested) },
  ];
  return parts.filter(({ weights }) => peak(weights) >= VISIBLE);
}

export const MIX_IN_WORDS = 'How the mix moves: mean weights on the paths that still have money.';

/** The mix at a few times, header first. Null unless it moves notably. */
export function mixTable(allocation: Draft): string[][] | null {
  const { periods, parts } = mixOverTime(allocation);
  const moved = (k: number): number =>
    parts.reduce((sum, { weights }) => sum + Math.abs(weights[k] - weights[0]), 0) / 2;
  if (!periods.some((_, k) => moved(k) >= NOTABLE_MOVE)) return null;
  const shown = new Set([0, 1, 2, 3, 4].map((quarter) => Math.round((quarter * (periods.length - 1)) / 4)));
  const { periodsPerYear } = allocation.forecast;
  const unit = periods.at(-1)! >= 8 * periodsPerYear ? periodsPerYear : 1;
  const rows = [...shown].map((k) => [
    k === 0 ? 'today' : timeInWords(unit * Math.round(periods[k] / unit), periodsPerYear),
    ...parts.map(({ weights }) => formatPercent(weights[k], 0)),
  ]);
  return [['After', ...parts.map(({ name }) => name)], ...rows];
}
