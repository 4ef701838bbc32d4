import { z } from 'zod';
import { InputError } from '../../errors.js';
import { CHOICES, type ReadOptions } from '../../input/options.js';
import { fitOptionsSchema } from '../job-schemas.js';
import { parseWith, settingsSchema } from '../../portfolio/settings/schema.js';
import type { FitOptions } from '../../returns/fit/fit-options.js';
import { methodNameSchema } from './results.js';

const fieldsOf = (schema: z.ZodType): Record<string, z.ZodOptional> => (schema as z.ZodObject).shape;
export const FIT_FIELDS = fieldsOf(fitOptionsSchema);

const text = z.string().trim().min(1);
const count = z.int().positive();
const positive = z.number().positive();
const column = z.union([z.string(), count]);
/** `assets` keeps only the first so many. `wealth` is money to split (default 1), in place of `holdings`, a file. */
const problemFields = { assets: count.optional(), wealth: positive.optional() };

const read: z.ZodType<ReadOptions> = z
  .strictObject({
    ...Object.fromEntries(Object.entries(CHOICES).map(([name, choices]) => [name, z.enum(choices)])),
    encoding: text,
    delimiter: z.string(),
    sheet: column,
    periodsPerYear: positive,
    table: count,
    skipRows: z.int().nonnegative(),
    currency: z.string(),
    priceCurrency: z.union([z.string(), z.record(z.string(), z.string())]),
    rateHistory: z.union([z.string(), z.array(z.string())]),
    maxGap: z.int().nonnegative(),
    dateColumn: column,
    idColumn: column,
    valueColumn: column,
    keepAssets: z.array(z.string()),
    onlyAssets: z.array(z.string()),
    skipAssets: z.array(z.string()),
    missing: z.array(z.string()),
  })
  .partial();

function distinctList<Item extends z.ZodType>(item: Item): z.ZodArray<Item> {
  const distinct = (items: unknown[]): boolean =>
    new Set(items.map((one) => JSON.stringify(one))).size === items.length;
  return z.array(item).min(1).refine(distinct, 'a value is listed twice');
}

const grid = z.strictObject(
  Object.fromEntries(
    Object.entries({ ...problemFields, ...fieldsOf(settingsSchema), ...FIT_FIELDS }).map(([name, field]) => [
      name,
      distinctList(field).optional(),
    ]),
  ),
);

const method = z.preprocess(
  (entry) => (typeof entry === 'string' ? { method: entry } : entry),
  z.strictObject({
    name: text.optional(),
    method: methodNameSchema,
    iterations: count.optional(),
    timeLimit: positive.optional(),
  }),
);

const experimentFile = z
  .strictObject({
    format: z.literal('dsafolio-experiment'),
    version: z.literal(1, 'this dsafolio reads version 1'),
    title: text,
    /** Files of prices or returns; or else `model`, a model file. */
    data: z.union([text, z.array(text).min(1)], { error: 'expected a path, or a list of paths' }),
    model: text,
    credit: text,
    read,
    fit: z.strictObject(FIT_FIELDS) as z.ZodType<FitOptions>,
    ...problemFields,
    holdings: text,
    settings: settingsSchema,
    /** Values to try for `assets`, `wealth`, or any field of `settings` or `fit`. Each combination is a case. */
    grid,
    /** The first is the one that the others are compared with. Default: dsa. */
    methods: z.array(method).min(1),
    /** One replication each. Default: 1, 2 and 3. */
    seeds: distinctList(z.int()),
    /** Seconds of solver time, for methods without their own. */
    timeLimit: positive,
    evaluation: z
      .strictObject({ estimator: z.enum(['tree', 'paths']), samples: count, reduceVariance: z.boolean() })
      .partial(),
  })
  .partial();

/** A user's own experiment. */
export type ExperimentFile = z.infer<typeof experimentFile>;

export function parseExperiment(document: unknown, where: string = 'The experiment'): ExperimentFile {
  const { format } = (document ?? {}) as { format?: unknown };
  if (typeof format === 'string' && format !== 'dsafolio-experiment')
    throw new InputError(`${where} is a ${format} file. Give an experiment file, like examples/experiment.json.`);
  const file = parseWith(experimentFile, document, where);
  const refuse = (fault: string): never => {
    throw new InputError(`${where} ${fault}`);
  };
  const varied = Object.keys(file.grid ?? {});
  const fixed = { assets: file.assets, wealth: file.wealth, ...file.settings, ...file.fit } as Record<string, unknown>;
  const twice = varied.find((field) => fixed[field] !== undefined);
  if (twice) refuse(`gives ${twice} both a fixed value and a place in the grid. Remove one of them.`);
  if (file.data !== undefined && file.model !== undefined) refuse('names both data and a model. Keep one.');
  if (file.holdings !== undefined && (file.wealth !== undefined || varied.includes('wealth')))
    refuse('gives both wealth and holdings. Keep one.');
  const fitting = (['read', 'fit'] as const).find((key) => file[key]) ?? varied.find((field) => field in FIT_FIELDS);
  if (file.model !== undefined && fitting)
    refuse(`names a model, which is fitted already. Remove ${fitting}, or name the data instead.`);
  return file;
}
