import { calendarOf } from './calendar.js';
import type { Context } from './forms.js';
import { SETTINGS, type PortfolioSettings } from './table.js';

/** The fit option that makes the means build on the settings' cash rate, where they have one. */
export function cashYieldOf(settings: PortfolioSettings, rowsPerYear: number): { fallbackRiskFreeRate?: number } {
  if (settings.cashRate === undefined) return {};
  const { periodsPerYear } = calendarOf(settings, rowsPerYear);
  // A single rate depends on nothing else in its context.
  const rate = SETTINGS.cashRate.form.resolve('cashRate', settings.cashRate, { periodsPerYear } as Context);
  return { fallbackRiskFreeRate: (1 + rate) ** periodsPerYear - 1 };
}
