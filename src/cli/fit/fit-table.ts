import type { ReturnTable } from '../../input/table.js';
import { checkFitOptions, type FitOptions } from '../../returns/fit/fit-options.js';
import { fitModel, type FitResult } from '../../returns/fit/fit.js';
import { fitOptionsFrom, type FitFlags } from '../flags/fit-flags.js';
import { warn } from '../io/output.js';

export interface FittedTable extends FitResult {
  readonly table: ReturnTable;
  readonly options: FitOptions;
}

/** Fits a model, and keeps what it takes to fit again. The warnings, the reader's included, have been printed. */
export async function fitTable(read: () => Promise<ReturnTable>, flags: FitFlags): Promise<FittedTable> {
  const options = fitOptionsFrom(flags);
  checkFitOptions(options);
  const table = await read();
  const fit = fitModel(table, options);
  warn(fit.warnings);
  return { ...fit, table, options, warnings: [...table.warnings, ...fit.warnings] };
}
