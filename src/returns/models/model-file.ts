import { InputError } from '../../errors.js';
import { parseJson } from '../../text/parse-json.js';
import {
  losesNearlyAll,
  nextMean,
  type BootstrapModel,
  type FactorModel,
  type ModelBase,
  type ReturnModel,
} from './model.js';

const FORMAT = 'dsafolio-model';
const VERSION = 1;

type Fields = Readonly<Record<string, unknown>>;

interface Range {
  readonly least: number;
  readonly most: number;
  readonly expected: string;
}

// Far beyond any return, and small enough that sums of squares stay finite.
const LARGEST = 1e12;
const ANY: Range = { least: -LARGEST, most: LARGEST, expected: 'a number of ordinary size' };
const NON_NEGATIVE: Range = { least: 0, most: LARGEST, expected: 'a number of 0 or more' };
const POSITIVE: Range = { least: Number.MIN_VALUE, most: Number.MAX_VALUE, expected: 'a number above 0' };
const PERSISTENCE: Range = { least: -1, most: 1, expected: 'a number from -1 to 1' };

/** A fault in one field. `parseModel` adds the file's name. */
class FieldError extends Error {}

/** Checks a model, given as JSON text or as an object. `where` names it in messages. Unknown fields are dropped. */
export function parseModel(source: unknown, where: string = 'the model'): ReturnModel {
  try {
    const fields = object(typeof source === 'string' ? parseJson(source, where) : source, 'the top level');
    const base = parseBase(fields);
    const model = fields.kind === 'factor' ? parseFactor(fields, base) : parseBootstrap(fields, base);
    requireGrossReturns(model);
    return model;
  } catch (error) {
    throw error instanceof FieldError ? new InputError(`${where}: ${error.message}`) : error;
  }
}

/** JSON with one field, or one row of a table, on each line. Numbers read back exactly. */
export function serializeModel(model: ReturnModel): string {
  const { format, version, kind, ...rest } = model;
  const lines = Object.entries({ format, version, kind, ...rest })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => {
      const isTable = Array.isArray(value) && typeof value[0] === 'object' && key !== 'lastPrices';
      const text = isTable
        ? `[\n    ${value.map((row) => JSON.stringify(row)).join(',\n    ')}\n  ]`
        : JSON.stringify(value);
      return `  "${key}": ${text}`;
    });
  return `{\n${lines.join(',\n')}\n}\n`;
}

function parseBase(fields: Fields): ModelBase {
  if (fields.format !== FORMAT)
    refuse('format', fields.format, `a model file, as \`fit -o\` saves it, whose format is "${FORMAT}"`);
  if (typeof fields.version === 'number' && fields.version > VERSION)
    throw new FieldError(`version is ${fields.version}, and this dsafolio reads version ${VERSION}. Upgrade dsafolio.`);
  if (fields.version !== VERSION) refuse('version', fields.version, String(VERSION));
  if (fields.kind !== 'factor' && fields.kind !== 'bootstrap') refuse('kind', fields.kind, '"factor" or "bootstrap"');

  const assets = list(fields.assets, 'assets').map((name, i) => text(name, `assets[${i}]`));
  if (assets.length === 0) throw new FieldError('assets is empty. Name at least one asset.');
  const seen = new Set<string>();
  assets.forEach((name, i) => {
    if (seen.has(name))
      throw new FieldError(`assets[${i}] repeats ${JSON.stringify(name)}. Give each asset its own name.`);
    seen.add(name);
  });
  const excluded =
    fields.excluded !== undefined &&
    list(fields.excluded, 'excluded').map((entry, i) => {
      const { asset, reason } = object(entry, `excluded[${i}]`);
      return { asset: text(asset, `excluded[${i}].asset`), reason: text(reason, `excluded[${i}].reason`) };
    });
  const lastPrices =
    fields.lastPrices !== undefined &&
    sized(fields.lastPrices, 'lastPrices', assets.length, 'asset').map((price, i) =>
      price === null ? null : number(price, `lastPrices[${i}]`, POSITIVE),
    );
  return {
    format: FORMAT,
    version: VERSION,
    assets,
    periodsPerYear: number(fields.periodsPerYear, 'periodsPerYear', POSITIVE),
    intercept: numbers(fields.intercept, 'intercept', assets.length, 'asset', ANY),
    ...(excluded && { excluded }),
    ...(lastPrices && { lastPrices }),
  };
}

function parseFactor(fields: Fields, base: ModelBase): FactorModel {
  const assetCount = base.assets.length;
  const { current, persistence, shockStd } = object(fields.factors, 'factors');
  const count = list(current, 'factors.current').length;
  const each = 'factor in factors.current';
  return {
    ...base,
    kind: 'factor',
    loadings: sized(fields.loadings, 'loadings', assetCount, 'asset').map((row, i) =>
      numbers(row, `loadings[${i}]`, count, each, ANY),
    ),
    residualStd: numbers(fields.residualStd, 'residualStd', assetCount, 'asset', NON_NEGATIVE),
    factors: {
      current: numbers(current, 'factors.current', count, each, ANY),
      persistence: numbers(persistence, 'factors.persistence', count, each, PERSISTENCE),
      shockStd: numbers(shockStd, 'factors.shockStd', count, each, NON_NEGATIVE),
    },
  };
}

function parseBootstrap(fields: Fields, base: ModelBase): BootstrapModel {
  const deviations = list(fields.deviations, 'deviations').map((row, t) =>
    numbers(row, `deviations[${t}]`, base.assets.length, 'asset', ANY),
  );
  if (deviations.length === 0) throw new FieldError('deviations is empty. Give one row per historical period.');
  const totals = new Float64Array(base.assets.length);
  for (const row of deviations) for (let i = 0; i < row.length; i++) totals[i] += row[i];
  // The allowance is for deviations rounded to six decimals.
  const offCentre = totals.findIndex((total) => Math.abs(total) > 1e-6 * deviations.length);
  if (offCentre >= 0)
    throw new FieldError(
      `deviations of ${base.assets[offCentre]} average ${(totals[offCentre] / deviations.length).toPrecision(3)}, ` +
        'not 0. Move that mean into intercept.',
    );
  return { ...base, kind: 'bootstrap', deviations };
}

/** Net returns in place of gross ones would read as the loss of nearly everything in every period. */
function requireGrossReturns(model: ReturnModel): void {
  if (!losesNearlyAll(model)) return;
  const means = nextMean(model);
  throw new FieldError(
    `intercept gives ${model.assets[0]} an expected gross return of ${means[0].toPrecision(3)}, and no asset is near 1. ` +
      'Give gross returns: 1.002 for a gain of 0.2%.',
  );
}

function refuse(field: string, value: unknown, expected: string): never {
  const shown = typeof value === 'string' ? JSON.stringify(value.slice(0, 40)) : String(value);
  const found = Array.isArray(value) ? 'a list' : typeof value === 'object' && value !== null ? 'an object' : shown;
  throw new FieldError(`${field} is ${value === undefined ? 'missing' : found}. Give ${expected}.`);
}

function object(value: unknown, field: string): Fields {
  const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
  return isObject ? (value as Fields) : refuse(field, value, 'an object');
}

function list(value: unknown, field: string): unknown[] {
  return Array.isArray(value) ? value : refuse(field, value, 'a list');
}

function sized(value: unknown, field: string, length: number, each: string): unknown[] {
  const entries = list(value, field);
  if (entries.length === length) return entries;
  throw new FieldError(`${field} has length ${entries.length}. Give ${length}: one entry for each ${each}.`);
}

function text(value: unknown, field: string): string {
  return typeof value === 'string' && value.trim() !== '' ? value : refuse(field, value, 'some text in quotes');
}

function isWithin(value: unknown, { least, most }: Range): value is number {
  return typeof value === 'number' && value >= least && value <= most;
}

function number(value: unknown, field: string, range: Range): number {
  return isWithin(value, range) ? value : refuse(field, value, range.expected);
}

function numbers(value: unknown, field: string, length: number, each: string, range: Range): number[] {
  const entries = sized(value, field, length, each);
  const fault = entries.findIndex((entry) => !isWithin(entry, range));
  return fault < 0 ? (entries as number[]) : refuse(`${field}[${fault}]`, entries[fault], range.expected);
}
