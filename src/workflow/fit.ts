import type { ReturnTable } from '../input/table.js';
import { cashYieldOf } from '../portfolio/settings/cash-yield.js';
import type { PortfolioSettings } from '../portfolio/settings/table.js';
import { fitModel, type FitDiagnostics, type FitOptions } from '../returns/fit/fit.js';
import type { ReturnModel } from '../returns/models/model.js';

/** What a model was fitted to, and how. */
export interface History {
  readonly table: ReturnTable;
  readonly options: FitOptions;
  readonly diagnostics: FitDiagnostics;
}

export interface Fitted {
  readonly model: ReturnModel;
  readonly history: History;
  readonly warnings: readonly string[];
}

/** Fits a model whose means build on the settings' cash rate. */
export function fitForPlan(table: ReturnTable, settings: PortfolioSettings, given: FitOptions = {}): Fitted {
  const options = { ...cashYieldOf(settings, table.periodsPerYear), ...given };
  const { model, diagnostics, warnings } = fitModel(table, options);
  return { model, history: { table, options, diagnostics }, warnings };
}
