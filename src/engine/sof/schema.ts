import { z } from 'zod';
import { InputError } from '../../errors.js';

const probability = z.number().min(0).max(1);
const byName = <Value extends z.ZodType>(value: Value): z.ZodRecord<z.ZodString, Value> => z.record(z.string(), value);

const affineTerm = z.object({ coefficient: z.number(), variable: z.string() });
const quadraticTerm = z.object({ coefficient: z.number(), variable_1: z.string(), variable_2: z.string() });
const output_index = z.number().int().min(1);
const vectorAffineTerms = z.array(z.object({ output_index, scalar_term: affineTerm }));

const mofFunction = z.discriminatedUnion(
  'type',
  [
    z.object({ type: z.literal('Variable'), name: z.string() }),
    z.object({ type: z.literal('ScalarAffineFunction'), terms: z.array(affineTerm), constant: z.number() }),
    z.object({
      type: z.literal('ScalarQuadraticFunction'),
      affine_terms: z.array(affineTerm),
      quadratic_terms: z.array(quadraticTerm),
      constant: z.number(),
    }),
    z.object({ type: z.literal('VectorOfVariables'), variables: z.array(z.string()) }),
    z.object({ type: z.literal('VectorAffineFunction'), terms: vectorAffineTerms, constants: z.array(z.number()) }),
    z.object({
      type: z.literal('VectorQuadraticFunction'),
      affine_terms: vectorAffineTerms,
      quadratic_terms: z.array(z.object({ output_index, scalar_term: quadraticTerm })),
      constants: z.array(z.number()),
    }),
  ],
  { error: ({ input }) => `${typeName(input)} is not supported. Use variables, affine or quadratic functions` },
);

const VECTOR_SETS = [
  'Reals',
  'Zeros',
  'Nonnegatives',
  'Nonpositives',
  'SecondOrderCone',
  'RotatedSecondOrderCone',
] as const;

const mofSet = z.discriminatedUnion(
  'type',
  [
    z.object({ type: z.literal('LessThan'), upper: z.number() }),
    z.object({ type: z.literal('GreaterThan'), lower: z.number() }),
    z.object({ type: z.literal(['EqualTo', 'Parameter']), value: z.number() }),
    z.object({ type: z.literal('Interval'), lower: z.number(), upper: z.number() }),
    z.object({ type: z.literal(VECTOR_SETS), dimension: z.number().int().min(0) }),
  ],
  { error: ({ input }) => refuseSet(typeName(input)) },
);

const subproblem = z.object({
  state_variables: byName(z.object({ in: z.string(), out: z.string() })),
  random_variables: z.array(z.string()).optional(),
  subproblem: z.object({
    version: z.object({ major: z.literal(1, 'only MathOptFormat 1.x is supported') }).optional(),
    variables: z.array(z.object({ name: z.string() })),
    objective: z.discriminatedUnion('sense', [
      z.object({ sense: z.literal(['min', 'max']), function: mofFunction }),
      z.object({ sense: z.literal('feasibility') }),
    ]),
    constraints: z.array(z.object({ name: z.string().optional(), function: mofFunction, set: mofSet })),
  }),
});

// Beside optional fields, only text is passed over: a misspelt "successors" would change the problem in silence.
const remark = z
  .unknown()
  .refine((value) => typeof value === 'string', 'the format has no such field. Check its spelling');

const sofFile = z.object({
  name: z.string().optional(),
  root: z.object({ state_variables: byName(z.number()), successors: byName(probability) }),
  nodes: byName(
    z
      .object({
        subproblem: z.string(),
        realizations: z.array(z.object({ probability, support: byName(z.number()) })).optional(),
        successors: byName(probability).optional(),
      })
      .catchall(remark),
  ),
  subproblems: byName(subproblem.catchall(remark)),
});

export type SofFile = z.infer<typeof sofFile>;
export type Subproblem = z.infer<typeof subproblem>;
export type MofFunction = z.infer<typeof mofFunction>;
export type MofSet = z.infer<typeof mofSet>;

function typeName(input: unknown): string {
  return String((input as { type?: unknown } | null)?.type ?? 'an entry with no "type"');
}

function refuseSet(type: string): string {
  if (/^(Integer|ZeroOne|Semiinteger)$/.test(type)) {
    return `integer variables (${type}) are not supported. Remove the constraint to solve the continuous relaxation`;
  }
  if (/^(Semicontinuous|SOS1|SOS2|Indicator|Complements)$/.test(type)) {
    return `the set ${type} is non-convex, and only convex problems are supported`;
  }
  return `${type} is not supported. Use LessThan, GreaterThan, EqualTo, Interval, ${VECTOR_SETS.join(', ')}`;
}

/** Checks a parsed JSON document against StochOptFormat 1.0 and the part of MathOptFormat that can be solved. */
export function parseSof(document: unknown): SofFile {
  const version = z.object({ version: z.object({ major: z.number(), minor: z.number() }), root: z.object({}) });
  const header = version.safeParse(document);
  if (!header.success) throw new InputError('This is not a StochOptFormat problem: it needs "version" and "root".');
  const { major, minor } = header.data.version;
  if (major !== 1 || minor !== 0) {
    throw new InputError(`The problem is in StochOptFormat ${major}.${minor}. Only version 1.0 can be read.`);
  }
  const parsed = sofFile.safeParse(document);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`At ${z.core.toDotPath(path)}: ${message}.`);
}
