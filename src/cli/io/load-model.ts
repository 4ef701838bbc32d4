import { InputError } from '../../errors.js';
import { loadSource, type FileSource, type NamedBytes } from '../../input/files/source.js';
import { READ_OPTIONS, type ReadOptions } from '../../input/options.js';
import type { ReturnTable } from '../../input/table.js';
import type { PortfolioSettings } from '../../portfolio/settings/table.js';
import { checkFitOptions, FIT_OPTIONS, type FitOptions } from '../../returns/fit/fit-options.js';
import { parseModel } from '../../returns/models/model-file.js';
import type { ReturnModel } from '../../returns/models/model.js';
import { flagNamed, pickOptions } from '../../text/options.js';
import type { History } from '../../workflow/fit.js';
import type { Flag } from '../../workflow/flag.js';
import { marketWeightsFromText } from '../../workflow/typed-settings.js';
import { MODEL, type ModelFlags } from '../commands.js';
import { note, warn } from './output.js';
import { holdsJson, readJson } from './read-json.js';
import { FILES } from './read-settings.js';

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
  flags: ModelFlags,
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
  const needless = Object.entries<Flag>(MODEL)
    .flatMap(([name, { flag = flagNamed(name) }]) => (flags[name as keyof ModelFlags] === undefined ? [] : flag))
    .join(', ');
  if (needless)
    throw new InputError(
      `${modelFile.name} is a model that is fitted already. Drop ${needless}, or give the data instead.`,
    );
  return { model, warnings: [] };
}

/** Reads data and fits a model to it. A model file is refused. */
export async function fitData(paths: readonly string[], flags: ModelFlags): Promise<Required<LoadedModel>> {
  return fitSources(await loadDataSources(paths), flags);
}

/** Reads data. A model file is refused. */
export async function loadData(paths: readonly string[], flags: ReadOptions): Promise<ReturnTable> {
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
  flags: ModelFlags,
  settings: PortfolioSettings = {},
): Promise<Required<LoadedModel>> {
  const given = await fitOptionsFrom(flags);
  checkFitOptions(given);
  const [table, { fitForPlan }] = await Promise.all([loadTable(sources, flags), import('../../workflow/fit.js')]);
  const fit = fitForPlan(table, settings, given);
  warn(fit.warnings);
  return { ...fit, warnings: [...table.warnings, ...fit.warnings] };
}

/** Reads the data and tells the user what was inferred. */
export async function loadTable(sources: readonly FileSource[], flags: ReadOptions): Promise<ReturnTable> {
  const { readData } = await import('../../input/read-data.js');
  const table = await readData(sources, pickOptions<ReadOptions>(flags, READ_OPTIONS));
  note(table.summary);
  warn(table.warnings);
  return table;
}

export async function fitOptionsFrom({ marketWeights: text, ...flags }: ModelFlags): Promise<FitOptions> {
  const marketWeights = text === undefined ? undefined : await marketWeightsFromText(text, FILES);
  return pickOptions<FitOptions>({ ...flags, marketWeights }, FIT_OPTIONS);
}
