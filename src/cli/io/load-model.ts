import { Command } from 'commander';
import { InputError } from '../../errors.js';
import { loadSource, type NamedBytes } from '../../input/files/source.js';
import type { ReturnTable } from '../../input/table.js';
import type { PortfolioSettings } from '../../portfolio/settings/table.js';
import { checkFitOptions } from '../../returns/fit/fit-options.js';
import { parseModel } from '../../returns/models/model-file.js';
import type { ReturnModel } from '../../returns/models/model.js';
import type { History } from '../../workflow/fit.js';
import { addDataFlags, loadTable, type DataFlags } from '../flags/data-flags.js';
import { addFitFlags, fitOptionsFrom, type FitFlags } from '../flags/fit-flags.js';
import { note, warn } from './output.js';
import { holdsJson, readJson } from './read-json.js';

export interface LoadedModel {
  readonly model: ReturnModel;
  /** Present where the model was fitted just now. */
  readonly history?: History;
  /** From the reader and the fit. They have been printed already. */
  readonly warnings: string[];
}

/** Loads one model file, or reads data and fits a model to it. Says what it did on standard error. */
export async function loadModel(
  paths: readonly string[],
  flags: DataFlags & FitFlags,
  settings?: PortfolioSettings,
): Promise<LoadedModel> {
  const sources = await loadSources(paths);
  const modelFile = sources.find(holdsJson);
  if (!modelFile) {
    const fit = await fitSources(sources, flags, settings);
    const { describeFit } = await import('../../returns/fit/describe-fit.js');
    note(describeFit(fit.history.diagnostics));
    return fit;
  }
  const model = parseModel(await readJson(modelFile), modelFile.name);
  if (sources.length > 1)
    throw new InputError(`${modelFile.name} is a model, and cannot be joined with other files. Give it alone.`);
  const needless = givenFlags(flags).join(', ');
  if (needless)
    throw new InputError(
      `${modelFile.name} is a model that is fitted already. Drop ${needless}, or give the data instead.`,
    );
  return { model, warnings: [] };
}

/** Reads data and fits a model to it. A model file is refused. */
export async function fitData(paths: readonly string[], flags: DataFlags & FitFlags): Promise<Required<LoadedModel>> {
  return fitSources(await loadDataSources(paths), flags);
}

/** Reads data. A model file is refused. */
export async function loadData(paths: readonly string[], flags: DataFlags): Promise<ReturnTable> {
  return loadTable(await loadDataSources(paths), flags);
}

async function loadDataSources(paths: readonly string[]): Promise<NamedBytes[]> {
  const sources = await loadSources(paths);
  const json = sources.find(holdsJson);
  if (json) throw new InputError(`${json.name} holds JSON, as a model does. Give a table of prices or returns.`);
  return sources;
}

async function loadSources(paths: readonly string[]): Promise<NamedBytes[]> {
  const sources: NamedBytes[] = [];
  for (const path of paths) sources.push(await loadSource(path));
  return sources;
}

async function fitSources(
  sources: readonly NamedBytes[],
  flags: DataFlags & FitFlags,
  settings: PortfolioSettings = {},
): Promise<Required<LoadedModel>> {
  const given = await fitOptionsFrom(flags);
  checkFitOptions(given);
  const [table, { fitForPlan }] = await Promise.all([loadTable(sources, flags), import('../../workflow/fit.js')]);
  const fit = fitForPlan(table, settings, given);
  warn(fit.warnings);
  return { ...fit, warnings: [...table.warnings, ...fit.warnings] };
}

/** The data and fit flags that differ from their defaults. */
function givenFlags(flags: object): string[] {
  const command = addFitFlags(addDataFlags(new Command()));
  const values: Record<string, unknown> = { ...flags };
  return command.options
    .filter((option) => {
      const name = option.attributeName();
      return values[name] !== undefined && values[name] !== command.getOptionValue(name);
    })
    .map((option) => option.long ?? option.flags);
}
