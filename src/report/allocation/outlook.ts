import type { Draft } from '../../portfolio/allocation/result.js';
import { formatMoney, formatPercent, formatRough } from '../../text/numbers.js';
import { counted } from '../../text/wording.js';
import { shortLabels } from '../parts/labels.js';
import { milestones, shortSight, timeInWords } from './time.js';

const Z_95 = 1.96;
const MOST_MIX_HOLDINGS = 5;
/** Shares of wealth: a part of the mix that is worth showing, and a move that is. */
const VISIBLE = 0.005;
const NOTABLE_MOVE = 0.1;

export interface Chance {
  readonly label: string;
  readonly figure: string;
  /** What the figure rests on. */
  readonly basis: string;
}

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

/** A share of simulated paths, with Wilson's 95% interval. No sample makes a thing certain. */
export function chanceInWords(share: number, paths: number): Omit<Chance, 'label'> {
  const pull = Z_95 ** 2 / paths;
  const centre = (share + pull / 2) / (1 + pull);
  const reach = Math.sqrt(pull * share * (1 - share) + pull ** 2 / 4) / (1 + pull);
  const [low, high] = [Math.floor(100 * (centre - reach)), Math.ceil(100 * (centre + reach))];
  const sample = `${Math.round(share * paths) || 'none'} of ${counted(paths, 'simulated path')}`;
  if (low < 1) return { figure: `under ${high}%`, basis: sample };
  if (high > 99) return { figure: `over ${low}%`, basis: sample };
  return { figure: `about ${Math.round(100 * share)}%`, basis: `${low}% to ${high}%, from ${sample}` };
}

export function chancesOf({ outlook, fan, settings, forecast }: Draft): Chance[] {
  const { chanceOfRuin, chanceOfGoal, goal } = outlook;
  const time = timeInWords(fan.wealth.length, forecast.periodsPerYear);
  const withdraws = settings.withdraw !== undefined || settings.cashFlows?.some((flow) => flow < 0);
  const chances: Chance[] = [];
  if (withdraws || chanceOfRuin > 0)
    chances.push({ label: `Chance of running out within ${time}`, ...chanceInWords(chanceOfRuin, fan.paths) });
  if (goal !== null && chanceOfGoal !== null) {
    const inflated = settings.inflation === undefined ? '' : ', with inflation';
    const label = `Chance of reaching the goal (${roughMoney(goal, goal / 100)} in ${time}${inflated})`;
    chances.push({ label, ...chanceInWords(chanceOfGoal, fan.paths) });
  }
  return chances;
}

/** Percentiles of wealth at a few round times, header first. */
export function wealthTable({ fan, forecast: { periodsPerYear } }: Draft): string[][] {
  const rows = milestones(fan.wealth.length, periodsPerYear).map((period) => {
    const row = fan.wealth[period - 1];
    return [timeInWords(period, periodsPerYear), ...row.map((amount) => roughMoney(amount, row.at(-1)! - row[0]))];
  });
  return [['After', ...fan.percentiles.map((percent) => (percent === 50 ? 'Median' : `${percent}%`))], ...rows];
}

export function wealthInWords({ fan }: Draft): string {
  return (
    `Wealth on ${counted(fan.paths, 'simulated path')} that plan again every period, in the money of each date. ` +
    `One path in twenty is below the ${fan.percentiles[0]}% column.`
  );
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
  const total = (chosen: readonly number[]): number[] =>
    mix.map(({ weights }) => chosen.reduce((sum, i) => sum + weights[i], 0));
  const peak = (weights: readonly number[]): number => Math.max(...weights.map(Math.abs));
  const peaks = assets.map((_, i) => peak(total([i])));
  const order = [...assets.keys()].sort((a, b) => peaks[b] - peaks[a]);
  const names = shortLabels(order.slice(0, MOST_MIX_HOLDINGS).map((i) => assets[i]));
  const parts = [
    ...names.map((name, k) => ({ name, weights: total([order[k]]) })),
    { name: '(others)', weights: total(order.slice(MOST_MIX_HOLDINGS)) },
    { name: '(cash)', weights: total(order).map((invested) => 1 - invested) },
  ];
  return { periods: mix.map(periodOf), parts: parts.filter(({ weights }) => peak(weights) >= VISIBLE) };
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
