import type { Command } from 'commander';
import { printable } from '../../text/text-table.js';
import { threadCount } from '../flags/job-flags.js';
import { note } from '../io/output.js';

interface Flags {
  readonly redis: string;
  readonly threads?: number;
}

export function registerWorker(program: Command): void {
  program
    .command('worker')
    .description('take jobs from `experiment` or `backtest` run with the same --redis')
    .requiredOption('--redis <url>', 'redis://[user:password@]host[:port][/database]')
    .option('--threads <n>', 'jobs at a time (default: one per core)', threadCount)
    .action(work);
}

async function work({ redis, threads }: Flags): Promise<void> {
  const [{ startWorker }, { experimentRunJob }, { strategyJob }] = await Promise.all([
    import('../../parallel/worker.js'),
    import('../../studies/experiments/job.js'),
    import('../../studies/backtest/job.js'),
  ]);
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
