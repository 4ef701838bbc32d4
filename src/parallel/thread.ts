import type { AnyJobKind } from './job.js';
import { runOne, toFailure, type Outcome } from './outcome.js';

export interface ThreadTask {
  readonly module: string;
  readonly name: string;
  readonly data: unknown;
}

/** The entry point of a pool's thread. */
export default async function runTask({ module, name, data }: ThreadTask): Promise<Outcome<unknown>> {
  try {
    const exported = Object.values((await import(module)) as Record<string, Partial<AnyJobKind> | undefined>);
    const kind = exported.find((value) => value?.name === name && typeof value.run === 'function');
    if (!kind) throw new Error(`${module} exports no kind of job named ${name}`);
    return { result: await runOne(kind as AnyJobKind, data) };
  } catch (error) {
    return { failure: toFailure(error) };
  }
}
