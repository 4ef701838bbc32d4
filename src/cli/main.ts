import { Command, CommanderError } from 'commander';
import { InfeasibleError, InputError } from '../errors.js';
import { VERSION } from '../version.js';
import { registerAllocate } from './allocate/command.js';
import { registerBacktest } from './backtest/command.js';
import { registerEvaluate } from './evaluate/command.js';
import { registerExperiment } from './experiment/command.js';
import { registerFit } from './fit/command.js';
import { registerFrontier } from './frontier/command.js';
import { registerInspect } from './inspect/command.js';
import { needsRestart, restart } from './io/address-limit.js';
import { registerReport } from './report/command.js';
import { registerSolve } from './solve/command.js';
import { registerUi } from './ui/command.js';
import { registerWorker } from './worker/command.js';

function exitStatus(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof InputError || error instanceof InfeasibleError) {
    process.stderr.write(`error: ${error.message}\n`);
    return error instanceof InputError ? 2 : 3;
  }
  const detail = error instanceof Error ? (process.env.DSAFOLIO_DEBUG ? error.stack : error.message) : String(error);
  process.stderr.write(`error: a fault in dsafolio (set DSAFOLIO_DEBUG=1 for a trace): ${detail}\n`);
  return 1;
}

const program = new Command('dsafolio')
  .description('Multi-period portfolio plans from prices or returns. Not investment advice.')
  .version(VERSION)
  .exitOverride();

// A command's work loads only when it runs.
const lazily =
  <Parts extends unknown[]>(load: () => Promise<{ run: (...parts: Parts) => Promise<void> }>) =>
  async (...parts: Parts): Promise<void> =>
    (await load()).run(...parts);
registerAllocate(program).action(lazily(() => import('./allocate/run.js')));
registerUi(program).action(lazily(() => import('./ui/run.js')));
registerInspect(program);
registerFit(program);
registerEvaluate(program).action(lazily(() => import('./evaluate/run.js')));
registerBacktest(program).action(lazily(() => import('./backtest/run.js')));
registerFrontier(program).action(lazily(() => import('./frontier/run.js')));
registerExperiment(program).action(lazily(() => import('./experiment/run.js')));
registerReport(program).action(lazily(() => import('./report/run.js')));
registerSolve(program).action(lazily(() => import('./solve/run.js')));
registerWorker(program);

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

// Help needs no WebAssembly.
const wantsHelp = process.argv.some((word) => ['--help', '-h', '--version'].includes(word));
(!wantsHelp && needsRestart() ? restart() : program.parseAsync()).catch(
  (error: unknown) => (process.exitCode = exitStatus(error)),
);
