import type { Command } from 'commander';
import type { JobPlacement, RunOptions } from '../../parallel/job.js';
import { wholeNumber } from './parsers.js';
import { note } from '../io/output.js';

export type JobFlags = JobPlacement;

export const threadCount = wholeNumber(1, 1024);

/** Adds --redis, and --threads unless the command has it already. */
export function addJobFlags(command: Command): Command {
  if (!command.options.some(({ long }) => long === '--threads'))
    command.option('--threads <n>', 'most threads to use (default: one per core)', threadCount);
  // The URL is checked later, because commander would repeat a bad one, password and all.
  return command.option('--redis <url>', 'send the jobs to `dsafolio worker` processes through this Redis');
}

/** The options of `runJobs` that the flags set, with remarks going to standard error. */
export function jobOptionsFrom({ threads, redis }: JobFlags): Pick<RunOptions<unknown>, keyof JobFlags | 'onNote'> {
  return { threads, redis, onNote: note };
}
