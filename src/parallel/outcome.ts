import { InfeasibleError, InputError } from '../errors.js';
import type { JobKind } from './job.js';

/** An error as plain data, since its class does not survive the way to another thread or machine. */
export interface Failure {
  readonly type: 'input' | 'infeasible' | 'fault';
  readonly message: string;
  readonly conflicts?: readonly string[];
  readonly stack?: string;
}

export type Outcome<Result> = { readonly result: Result } | { readonly failure: Failure };

/** Checks a job and runs it. */
export async function runOne<Job, Result>(kind: JobKind<Job, Result>, data: unknown): Promise<Result> {
  return kind.run(parseJob(kind, data));
}

export function parseJob<Job>(kind: JobKind<Job, unknown>, data: unknown): Job {
  try {
    return kind.parse(data);
  } catch (error) {
    const issue = (error as { issues?: { path: PropertyKey[]; message: string }[] }).issues?.[0];
    if (!issue) throw error;
    throw new InputError(`Bad ${kind.name} job: ${issue.path.join('.') || 'the job'}: ${issue.message}.`);
  }
}

export function toFailure(error: unknown): Failure {
  if (error instanceof InputError) return { type: 'input', message: error.message };
  if (error instanceof InfeasibleError)
    return { type: 'infeasible', message: error.message, conflicts: error.conflicts };
  if (error instanceof Error) return { type: 'fault', message: error.message, stack: error.stack };
  return { type: 'fault', message: String(error) };
}

/** The result, or the failure thrown as an error of its first class. */
export function unwrap<Result>(outcome: Outcome<Result>): Result {
  if (!('failure' in outcome)) return outcome.result;
  const { type, message, conflicts, stack } = outcome.failure;
  if (type === 'input') throw new InputError(message);
  if (type === 'infeasible') throw new InfeasibleError(message, conflicts);
  throw Object.assign(new Error(message), stack && { stack });
}
