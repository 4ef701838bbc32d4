import { startWorker } from '../../parallel/worker.js';
import { strategyJob } from '../../studies/backtest/job.js';
import { experimentRunJob } from '../../studies/experiments/job.js';
import { printable } from '../../text/text-table.js';
import type { Flags } from '../commands.js';
import { note } from '../io/output.js';

/** A signal to the process group arrives again from a parent that passes it on, as the restart and npm do. */
const ECHO_MILLISECONDS = 250;

export async function run({ redis, threads }: Flags<'worker'>): Promise<void> {
  const kinds = [experimentRunJob, strategyJob];
  const worker = await startWorker(kinds, { redis, threads, onNote: (message) => note(printable(message)) });
  await new Promise<void>((resolve) => {
    // With the handlers gone, a second signal ends the process at once.
    const release = (): void => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve();
    };
    const stop = (): void => void setTimeout(release, ECHO_MILLISECONDS);
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
  note('Stopping after the jobs in hand. Interrupt again to stop now; another worker will redo them.');
  await worker.close();
  // The queue's own connection would go on calling a Redis that has gone.
  process.exit();
}
