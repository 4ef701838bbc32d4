import { z } from 'zod';
import { InputError } from '../../errors.js';
import { parseWith, settingsSchema } from '../../portfolio/settings/schema.js';

export const RESULTS_FORMAT = { format: 'dsafolio-results', version: 1 } as const;

export const methodNameSchema = z.enum(['dsa', 'dsa-paper', 'sddp']);
const seconds = z.number().nonnegative();

/** The plan that a method held after some iterations. Iteration 0 is the start that all methods are measured from. */
const point = z.object({
  iteration: z.int().nonnegative(),
  /** Solver time, with set-up and without evaluation. */
  seconds,
  fv: z.number(),
  standardError: z.number().nonnegative(),
  /** FV without sampling error, where the case has a closed form. */
  exactFv: z.number().optional(),
});

export const measurementSchema = z.object({
  /** `refused`: the method cannot take this case, and `warnings` says why. */
  status: z.enum(['converged', 'iteration-limit', 'time-limit', 'cancelled', 'refused']),
  /** The last is where the run ended. Empty if it was refused. */
  points: z.array(point),
  /** SDDP's bounds for its sampled problem, in money. */
  bounds: z.object({ lower: z.number(), upper: z.number(), upperStandardError: z.number() }).optional(),
  warnings: z.array(z.string()),
  /** Where the run was timed. */
  machine: z.string(),
});

const run = z.object({ case: z.string(), method: z.string(), seed: z.int(), ...measurementSchema.shape });

const contender = z.object({
  name: z.string(),
  method: methodNameSchema,
  /** Absent where the method decides when to stop. */
  iterations: z.int().positive().optional(),
  timeLimit: seconds.optional(),
});

const caseSummary = z.object({
  name: z.string(),
  /** The paper's number for it. */
  instance: z.int().min(1).max(8).optional(),
  /** The grid's values that make this case. */
  parameters: z.record(z.string(), z.unknown()),
  assets: z.int().positive(),
  stages: z.int().positive(),
  wealth: z.number().positive(),
  /** The return model in words. */
  returns: z.string(),
  settings: settingsSchema,
  evaluation: z.object({ estimator: z.enum(['tree', 'paths']), samples: z.int(), reduceVariance: z.boolean() }),
  /** The exact FV of the best fixed plan. No fixed plan is below `fv - gap`. */
  bestFixedPlan: z.object({ fv: z.number(), gap: z.number() }).optional(),
});

const results = z.object({
  format: z.literal(RESULTS_FORMAT.format),
  version: z.literal(RESULTS_FORMAT.version),
  title: z.string(),
  command: z.string().optional(),
  createdAt: z.string().regex(/^\d{4}-\d\d-\d\d/, 'expected a date such as 2025-01-31'),
  dsafolio: z.string(),
  machine: z.string(),
  /** The most runs at a time; null where workers ran them. */
  threads: z.int().nullable(),
  data: z.object({
    description: z.string(),
    files: z.array(z.object({ name: z.string(), sha256: z.string() })),
    credit: z.string().optional(),
  }),
  warnings: z.array(z.string()),
  seeds: z.array(z.int()).min(1),
  methods: z.array(contender).min(1),
  cases: z.array(caseSummary).min(1),
  runs: z.array(run).min(1),
});

export type Point = z.infer<typeof point>;
export type Measurement = z.infer<typeof measurementSchema>;
export type Run = z.infer<typeof run>;
export type Contender = z.infer<typeof contender>;
export type CaseSummary = z.infer<typeof caseSummary>;
/** The content of `results.json`. */
export type ExperimentResults = z.infer<typeof results>;

export function parseResults(document: unknown, where: string = 'The results'): ExperimentResults {
  const { format, version } = (document ?? {}) as { format?: unknown; version?: unknown };
  if (format !== RESULTS_FORMAT.format)
    throw new InputError(`${where} holds no experiment results. Give the results.json that \`experiment\` wrote.`);
  if (typeof version === 'number' && version > RESULTS_FORMAT.version) {
    throw new InputError(
      `${where} has version ${version}, and this dsafolio reads version ${RESULTS_FORMAT.version}. Upgrade dsafolio.`,
    );
  }
  const parsed = parseWith(results, document, where);
  const refuse = (field: string, fault: string): never => {
    throw new InputError(`${where}, field ${field} ${fault}. Correct it, or run the experiment again.`);
  };
  const byName = <Item extends { name: string }>(field: string, items: Item[]): Map<string, Item> => {
    const named = new Map(items.map((item) => [item.name, item]));
    return named.size === items.length ? named : refuse(field, 'repeats a name');
  };
  const [cases, methods] = [byName('cases', parsed.cases), byName('methods', parsed.methods)];
  const seen = new Set<string>();
  parsed.runs.forEach((one, index) => {
    const key = JSON.stringify([one.case, one.method, one.seed]);
    const [summary, method] = [cases.get(one.case), methods.get(one.method)];
    const fault =
      summary && method && parsed.seeds.includes(one.seed)
        ? (seen.has(key) && 'repeats an earlier run') || faultOf(one, summary, method)
        : 'names a case, method or seed that is not listed';
    if (fault) refuse(`runs[${index}]`, fault);
    seen.add(key);
  });
  return parsed;
}

/** What would make a report's shares, ratios or words meaningless. */
function faultOf({ status, points }: Run, { bestFixedPlan }: CaseSummary, { timeLimit }: Contender): string | false {
  if ((status === 'refused') !== (points.length === 0)) return 'has points that do not fit its status';
  if (status === 'refused') return false;
  const [start, ...later] = points;
  if (start.iteration > 0 || later.some((one, k) => one.iteration < points[k].iteration || one.seconds === 0))
    return 'has points that do not go forward from iteration 0';
  if (status === 'time-limit' && timeLimit === undefined) return 'met a time limit that its method does not have';
  return !!bestFixedPlan && (start.exactFv ?? start.fv) <= bestFixedPlan.fv && 'starts at the best fixed plan or below';
}
