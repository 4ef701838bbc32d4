import { parentPort } from 'node:worker_threads';
import type { AnyJobKind } from './job.js';
import { runOne, toFailure, type Outcome } from './outcome.js';

export interface ThreadTask {
  readonly module: string;
  readonly name: string;
  readonly data: unknown;
}

/** A pool's thread: it answers each task with its outcome. `load` gives the exports of a task's module. */
export function serveJobs(load: (module: string) => Promise<object>): void {
  const run = async ({ module, name, data }: ThreadTask): Promise<Outcome<unknown>> => {
    const exported = Object.values(await load(module)) as (Partial<AnyJobKind> | undefined)[];
    const kind = exported.find((value) => value?.name === name && typeof value.run === 'function');
    if (!kind) throw new Error(`${module} exports no kind of job named ${name}`);
    return { result: await runOne(kind as AnyJobKind, data) };
  };
  parentPort!.on('message', (task: ThreadTask) => {
    void run(task)
      .then((outcome) => parentPort!.postMessage(outcome))
      .catch((error: unknown) => parentPort!.postMessage({ failure: toFailure(error) }));
  });
}
