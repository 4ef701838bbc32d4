import { startWorker } from '../../parallel/worker.js';
import { strategyJob } from '../../studies/backtest/job.js';
import { experimentRunJob } from '../../studies/experiments/job.js';
import { printable } from '../../text/text-table.js';
import type { Flags } from '../commands.js';
import { note } from '../io/output.js';

export async function run({ redis, threads }: Flags<'worker'>): Promise<void> {
  const kinds = [experimentRunJob, strategyJob];
  const worker = await startWorker(kinds, { redis, threads, onNote: (message) => note(printable(message)) });
  await new Promise<void>((resolve) => {
    // With the handlers gone, a second signal ends the process at once.
    const stop = (): void => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve();
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
  note('Stopping after the jobs in hand. Interrupt again to stop now; another worker will redo them.');
  await worker.close();
  // The queue's own connection would go on calling a Redis that has gone.
  process.exit();
}
