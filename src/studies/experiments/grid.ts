import { resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { textOf } from '../../text/bytes.js';
import { utf8Bytes } from '../../input/files/decode.js';
import { readHoldings } from '../../input/holdings/read-holdings.js';
import type { NamedBytes } from '../../input/files/source.js';
import type { ReturnTable } from '../../input/table.js';
import type { Start } from '../../portfolio/problem/problem.js';
import type { FitOptions } from '../../returns/fit/fit-options.js';
import { fitModel } from '../../returns/fit/fit.js';
import { parseModel } from '../../returns/models/model-file.js';
import { processOf, selectModel, type ReturnModel } from '../../returns/models/model.js';
import { counted } from '../../text/wording.js';
import { defineCase, pickInstances, withinCase } from './define-case.js';
import { FIT_FIELDS, parseExperiment, type ExperimentFile } from './experiment-file.js';
import type { Case, Experiment } from './experiment.js';
import { checksums, loadNamed, readMarket, usableColumns, withColumns } from './market-data.js';
import type { Contender } from './results.js';

export interface GridOptions {
  /** The folder that the experiment's paths start from. Default: the working folder. */
  readonly folder?: string;
  /** Numbers of the cases to keep, from 1. Default: all. */
  readonly instances?: readonly number[];
}

type Parameters = Record<string, unknown>;

interface Source {
  readonly files: NamedBytes[];
  readonly description: string;
  model(assets: number | undefined, fit: FitOptions): ReturnModel;
}

const DEFAULT_SEEDS = [1, 2, 3];
const MOST_RUNS = 100_000;

/** Reads what a user's experiment names, and checks each of its cases. Nothing is solved yet. */
export async function gridExperiment(given: ExperimentFile, options: GridOptions = {}): Promise<Experiment> {
  const file = parseExperiment(given);
  const { seeds = DEFAULT_SEEDS, title = 'Experiment', credit } = file;
  const locate = (path: string): string => (path === '-' ? path : resolve(options.folder ?? '', path));
  const methods = contenders(file);
  const axes = Object.entries(file.grid ?? {}).map(([field, values = []]) => ({ field, values }));
  const runs = axes.reduce((size, { values }) => size * values.length, methods.length * seeds.length);
  if (runs > MOST_RUNS)
    throw new InputError(`The grid makes ${runs} runs. Split it into parts of ${MOST_RUNS} or fewer.`);
  const combinations = axes.reduce<Parameters[]>(
    (sofar, { field, values }) => sofar.flatMap((one) => values.map((value) => ({ ...one, [field]: value }))),
    [{}],
  );

  const warnings = new Set<string>();
  const source = await openSource(file, locate, warnings);
  const holdings = file.holdings === undefined ? [] : [await loadNamed(locate(file.holdings))];
  const models = new Map<string, ReturnModel>();
  const cases: Case[] = [];
  for (const parameters of pickInstances(combinations, options.instances)) {
    const name = caseName(parameters);
    const {
      assets = file.assets,
      wealth = file.wealth ?? 1,
      ...rest
    } = parameters as Pick<ExperimentFile, 'assets' | 'wealth'>;
    const part = (isFit: boolean): Parameters =>
      Object.fromEntries(Object.entries(rest).filter(([field]) => field in FIT_FIELDS === isFit));
    const fit = { ...file.fit, ...part(true) };
    const key = JSON.stringify([assets, fit]);
    await withinCase(name, async () => {
      const model = models.get(key) ?? source.model(assets, fit);
      models.set(key, model);
      const start = holdings[0] ? await startFrom(holdings[0], model, warnings) : { wealth };
      const settings = { ...file.settings, ...part(false) };
      if ('cost' in parameters && settings.buyCost !== undefined && settings.sellCost !== undefined)
        throw new InputError('buyCost and sellCost leave the cost nothing to set. Vary them, or remove them.');
      const evaluation = { reduceVariance: true, ...file.evaluation };
      cases.push(
        defineCase(
          { name, parameters, returns: processOf(model).describe(model) },
          { model, start, settings, evaluation },
        ),
      );
    });
  }
  const data = { description: source.description, files: checksums([...source.files, ...holdings]), credit };
  return { title, data, warnings: [...warnings], seeds: [...seeds], methods, cases };
}

function contenders({ methods = [{ method: 'dsa' }], timeLimit: shared }: ExperimentFile): Contender[] {
  const names = new Set<string>();
  return methods.map(({ method, iterations, timeLimit = shared, name = method }) => {
    if (names.has(name)) throw new InputError(`Two methods are called "${name}". Give each a name of its own.`);
    names.add(name);
    return { name, method, iterations, timeLimit };
  });
}

function caseName(parameters: Parameters): string {
  const show = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
  const parts = Object.entries(parameters).map(([field, value]) => `${field} ${show(value)}`);
  return parts.join(', ') || 'Base case';
}

async function openSource(
  file: ExperimentFile,
  locate: (path: string) => string,
  warnings: Set<string>,
): Promise<Source> {
  if (file.model !== undefined) {
    const saved = await loadNamed(locate(file.model));
    const model = parseModel(textOf(utf8Bytes(saved).text), saved.name);
    const description = `A saved model of ${counted(model.assets.length, 'asset')}.`;
    return { files: [saved], description, model: (assets) => (assets ? narrowed(model, assets) : model) };
  }
  if (file.data === undefined) throw new InputError('The experiment names no data and no model. Give one of them.');
  const { table, files } = await readMarket([file.data].flat().map(locate), {
    ...file.read,
    rateHistory: file.read?.rateHistory && [file.read.rateHistory as string].flat().map(locate),
  });
  table.warnings.forEach((warning) => warnings.add(warning));
  const first = (assets: number, { minHistory }: FitOptions): ReturnTable =>
    withColumns(table, firstOf(usableColumns(table, minHistory), assets));
  return {
    files,
    description: `${table.summary}.`,
    model(assets, options) {
      const fit = fitModel(assets ? first(assets, options) : table, options);
      fit.warnings.forEach((warning) => warnings.add(warning));
      return fit.model;
    },
  };
}

function firstOf<Item>(perAsset: readonly Item[], assets: number): Item[] {
  if (assets <= perAsset.length) return perAsset.slice(0, assets);
  throw new InputError(`Only ${counted(perAsset.length, 'asset')} can be used. Ask for that many or fewer.`);
}

/** The model of the first so many assets. */
function narrowed(model: ReturnModel, assets: number): ReturnModel {
  return selectModel(model, (perAsset) => firstOf(perAsset, assets));
}

async function startFrom(file: NamedBytes, model: ReturnModel, warnings: Set<string>): Promise<Start> {
  const { assets, excluded, lastPrices: prices } = model;
  const owned = await readHoldings(file, { assets, prices, excluded: excluded?.map(({ asset }) => asset) });
  owned.warnings.forEach((warning) => warnings.add(warning));
  return { holdings: owned.values, cash: owned.cash };
}
