import { z } from 'zod';
import type { JobKind } from '../../parallel/job.js';
import { calendarOf } from '../../portfolio/settings/calendar.js';
import { DEFAULT_STAGES } from '../../portfolio/settings/table.js';
import { returnModelSchema } from '../job-schemas.js';
import { settingsSchema } from '../../portfolio/settings/schema.js';
import { measure, type RunSpec } from './measure.js';
import { methodNameSchema, type Measurement } from './results.js';

const numbers = z.array(z.number());

const runSpec: z.ZodType<RunSpec> = z.object({
  model: returnModelSchema,
  start: z.union([z.strictObject({ wealth: z.number() }), z.strictObject({ holdings: numbers, cash: z.number() })]),
  settings: settingsSchema,
  evaluation: z.object({ estimator: z.enum(['tree', 'paths']), samples: z.int(), reduceVariance: z.boolean() }),
  closedForm: z
    .object({
      mean: numbers,
      std: numbers,
      periods: z.int().positive(),
      cost: z.number(),
      tradeLimit: z.number(),
      b: z.number(),
    })
    .optional(),
  method: methodNameSchema,
  iterations: z.int().positive().optional(),
  timeLimit: z.number().positive().optional(),
  seed: z.int(),
});

/** One method on one case with one seed. */
export const experimentRunJob: JobKind<RunSpec, Measurement> = {
  name: 'experiment-run',
  module: import.meta.url,
  parse: (data) => runSpec.parse(data),
  run: measure,
};

const METHOD_COSTS: Record<RunSpec['method'], number> = { dsa: 1, 'dsa-paper': 100, sddp: 300 };

/** Only good for ranking runs by their length. */
export function costOf({ method, model, settings }: RunSpec): number {
  const { periods } = calendarOf(settings, model.periodsPerYear);
  const stages = periods === null ? (settings.stages ?? DEFAULT_STAGES) : periods + 1;
  return METHOD_COSTS[method] * model.assets.length * 30 ** Math.min(stages, 10);
}
