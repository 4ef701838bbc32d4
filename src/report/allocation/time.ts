import type { Draft } from '../../portfolio/allocation/result.js';
import { counted } from '../../text/wording.js';

const QUARTER = 0.25 - 1e-9;
const MOST_MILESTONES = 6;
/** Round lengths of time, in years. */
const STEPS = [1 / 12, 1 / 4, 1 / 2, 1, 2, 5, 10, 20, 50, 100, 500, 2000];

export function yearsAhead({ plan, forecast }: Draft): number {
  return plan.trades.length / forecast.periodsPerYear;
}

function daysOrWeeks(periods: number, periodsPerYear: number): string {
  if (periodsPerYear >= 240 && periodsPerYear < 300) return counted(periods, 'trading day');
  const days = (365 * periods) / periodsPerYear;
  if (days < 0.99) return 'less than a day';
  return days < 13.5 ? counted(Math.round(days), 'day') : counted(Math.round(days / 7), 'week');
}

export function timeInWords(periods: number, periodsPerYear: number): string {
  const months = (12 * periods) / periodsPerYear;
  const whole = Math.round(months);
  if (whole === 0 || (whole < 12 && Math.abs(months - whole) > 0.1)) return daysOrWeeks(periods, periodsPerYear);
  return whole === 12 || whole >= 24 ? counted(Number((whole / 12).toFixed(1)), 'year') : counted(whole, 'month');
}

/** A time from today, as an age if the plan has one and is long enough: "at age 80", or "in 15 years". */
export function whenInWords(allocation: Draft, years: number, beforeAge: string, beforeTime: string): string {
  const { settings, forecast } = allocation;
  const shown = yearsAhead(allocation) >= 10 && years >= 2 ? Math.round(years) : years;
  return settings.age !== undefined && yearsAhead(allocation) >= 5
    ? `${beforeAge} age ${Math.round(settings.age + years)}`
    : `${beforeTime} ${timeInWords(shown * forecast.periodsPerYear, forecast.periodsPerYear)}`;
}

/** How far the plan looks, if nobody chose a horizon and that is under a quarter. */
export function shortSight(allocation: Draft): string | null {
  if (allocation.settings.horizon !== undefined || yearsAhead(allocation) >= QUARTER) return null;
  return daysOrWeeks(allocation.plan.trades.length, allocation.forecast.periodsPerYear);
}

export function shortSightNotice(allocation: Draft): string | null {
  const time = shortSight(allocation);
  return (
    time &&
    `This plan looks only ${time} ahead, so it makes only trades that repay their cost by then. ` +
      'To plan for as long as you invest, give --horizon, such as --horizon 5y.'
  );
}

/** A few round times, as counts of periods. The last is the plan's end. */
export function milestones(periods: number, periodsPerYear: number): number[] {
  const steps = STEPS.map((years) => years * periodsPerYear);
  const step = steps.find((length) => length >= 1 && length * MOST_MILESTONES >= periods) ?? periods;
  const count = Math.max(0, Math.round(periods / step) - 1);
  return [...Array.from({ length: count }, (_, k) => Math.round((k + 1) * step)), periods];
}
