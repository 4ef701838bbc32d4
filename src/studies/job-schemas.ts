import { z } from 'zod';
import type { ReturnTable } from '../input/table.js';
import { parseModel } from '../returns/models/model-file.js';
import type { ReturnModel } from '../returns/models/model.js';
import { CLUSTERING, DYNAMICS, MODEL_KINDS, type FitOptions } from '../returns/fit/fit-options.js';

// Parts that kinds of job have in common.

export const returnTableSchema: z.ZodType<ReturnTable> = z
  .object({
    assets: z.array(z.string()).min(1),
    returns: z.array(z.instanceof(Float64Array)),
    dates: z.array(z.string()).nullable(),
    periodsPerYear: z.number().positive(),
    values: z.enum(['prices', 'returns']),
    lastPrices: z.array(z.union([z.number(), z.nan()])).nullable(),
    volumes: z.array(z.instanceof(Float64Array)).optional(),
    summary: z.string(),
    warnings: z.array(z.string()),
  })
  .refine(
    ({ assets, returns, dates, lastPrices, volumes }) =>
      returns.length === assets.length &&
      (lastPrices ?? assets).length === assets.length &&
      (volumes ?? assets).length === assets.length &&
      returns.every(({ length }) => length === (dates ?? returns[0]).length),
    'the assets, returns, dates and prices differ in length',
  );

export const returnModelSchema: z.ZodType<ReturnModel> = z.unknown().transform((model) => parseModel(model));

export const fitOptionsSchema: z.ZodType<FitOptions> = z.object({
  kind: z.enum(MODEL_KINDS).optional(),
  factors: z.union([z.literal('auto'), z.int().nonnegative()]).optional(),
  dynamics: z.enum(['auto', ...DYNAMICS]).optional(),
  clustering: z.enum(CLUSTERING).optional(),
  pure: z.boolean().optional(),
  shrink: z.boolean().optional(),
  keepOutliers: z.boolean().optional(),
  minHistory: z.int().optional(),
  longRunSharpe: z.number().optional(),
  priorYears: z.number().optional(),
  marketWeights: z.record(z.string(), z.number()).optional(),
  riskFreeRate: z.number().optional(),
  fallbackRiskFreeRate: z.number().optional(),
});
