import { z } from 'zod';
import { InputError } from '../../errors.js';
import type { PortfolioSettings } from './settings.js';

const perAsset = z.union([z.number(), z.array(z.number()), z.record(z.string(), z.number())], {
  error: 'expected a number, a list of numbers, or numbers by asset name',
});

function rate<Value extends z.ZodType>(
  value: Value,
): z.ZodType<{ annual: z.output<Value> } | { perPeriod: z.output<Value> }> {
  const error = 'expected { "annual": … } or { "perPeriod": … }';
  return z.union([z.strictObject({ annual: value }), z.strictObject({ perPeriod: value })], { error }) as never;
}

/** The shape of the settings. Their ranges are checked against the model, by `definePortfolio`. */
export const settingsSchema: z.ZodType<PortfolioSettings> = z
  .strictObject({
    stages: z.number(),
    cost: perAsset,
    buyCost: perAsset,
    sellCost: perAsset,
    utility: z.enum(['quadratic', 'power', 'log', 'exponential']),
    riskAversion: z.number(),
    objective: z.enum(['sum', 'terminal']),
    allowShort: z.boolean(),
    minWeight: perAsset,
    maxWeight: perAsset,
    tradeLimit: perAsset,
    cashFloor: z.number(),
    groups: z.array(
      z.strictObject({
        name: z.string(),
        assets: z.array(z.string()).min(1),
        min: z.number().optional(),
        max: z.number().optional(),
      }),
    ),
    maxTurnover: z.number(),
    maxLeverage: z.number(),
    cashRate: rate(z.number()),
    borrowRate: rate(z.number()),
    shortFee: rate(perAsset),
    cashFlows: z.array(z.number()),
    expectedReturns: rate(perAsset),
    confidence: perAsset,
  })
  .partial();

/** Checks a document against a schema; the error names the first field at fault. */
export function parseWith<Value>(schema: z.ZodType<Value>, document: unknown, where: string): Value {
  const result = schema.safeParse(document);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const field = issue.path.length > 0 ? `, field ${z.core.toDotPath(issue.path)}` : '';
  const remedy = issue.code === 'unrecognized_keys' ? 'Check its spelling, or remove it.' : 'Correct it.';
  throw new InputError(`${where}${field}: ${issue.message}. ${remedy}`);
}
