import { z } from 'zod';
import { InputError } from '../errors.js';
import { VERSION } from '../version.js';
import { contentHash, decode, encode, isPlainObject } from './codec.js';
import type { Outcome } from './outcome.js';

// What a coordinator and its workers keep in Redis.

/** Another version may compute other numbers, so each has a queue of its own. */
export const QUEUE_NAME = `dsafolio-${VERSION}`;
/** How long results and shared data stay, and so how long a run can be resumed. */
export const KEEP_SECONDS = 24 * 3600;
/** A top-level field of a job that is longer than this is stored once, under its hash. */
const SHARED_FROM_LENGTH = 4096;

export const sharedKey = (hash: string): string => `${QUEUE_NAME}:shared:${hash}`;
export const outcomeKey = (id: string): string => `${QUEUE_NAME}:outcome:${id}`;

export const envelopeSchema = z.strictObject({
  /** The encoded job, with null in place of each shared field. */
  job: z.string(),
  /** The name and content hash of each shared field. */
  shared: z.array(z.tuple([z.string(), z.string().regex(/^[0-9a-f]{64}$/)])),
});
export type Envelope = z.infer<typeof envelopeSchema>;

const outcomeSchema = z.union([
  z.strictObject({
    failure: z.object({
      type: z.enum(['input', 'infeasible', 'fault']),
      message: z.string(),
      conflicts: z.array(z.string()).optional(),
      stack: z.string().optional(),
    }),
  }),
  z.strictObject({ result: z.unknown() }),
]);

export interface PackedJobs {
  /** One per job. The id is a hash of the content, so the same job has the same id in every run. */
  readonly tickets: readonly { readonly id: string; readonly envelope: Envelope }[];
  /** Encoded shared data by content hash. */
  readonly shared: ReadonlyMap<string, string>;
}

export function packJobs(kindName: string, jobs: readonly unknown[]): PackedJobs {
  const shared = new Map<string, string>();
  const hashes = new Map<unknown, string>();
  const hashIfLarge = (field: unknown): string | undefined => {
    if (hashes.has(field)) return hashes.get(field);
    const text = encodeForRedis(field);
    if (text.length <= SHARED_FROM_LENGTH) return undefined;
    const hash = contentHash(text);
    hashes.set(field, hash);
    shared.set(hash, text);
    return hash;
  };
  const tickets = jobs.map((job) => {
    const references = Object.entries(isPlainObject(job) ? job : {}).flatMap(([name, field]): Envelope['shared'] => {
      const hash = hashIfLarge(field);
      return hash ? [[name, hash]] : [];
    });
    const rest = withFields(
      job,
      references.map(([name]) => [name, null]),
    );
    const envelope = { job: encode(rest), shared: references };
    return { id: contentHash(JSON.stringify([kindName, envelope])), envelope };
  });
  return { tickets, shared };
}

/** The job in an envelope. `values` follows `envelope.shared`. */
export function unpackJob(envelope: Envelope, values: readonly unknown[]): unknown {
  return withFields(
    decode(envelope.job),
    envelope.shared.map(([name], i) => [name, values[i]]),
  );
}

/** The outcome in a worker's text, or undefined if it holds none. */
export function readOutcome(text: string): Outcome<unknown> | undefined {
  try {
    return outcomeSchema.parse(decode(text)) as Outcome<unknown>;
  } catch {
    return undefined;
  }
}

function withFields(job: unknown, fields: [string, unknown][]): unknown {
  return fields.length === 0 ? job : { ...(job as object), ...Object.fromEntries(fields) };
}

function encodeForRedis(field: unknown): string {
  try {
    return encode(field);
  } catch (error) {
    // Node's longest string and Redis's largest value are both about 512 MB.
    if (!(error instanceof RangeError)) throw error;
    throw new InputError('The data is over the 512 MB that Redis can hold in one value. Use less, or drop --redis.');
  }
}
