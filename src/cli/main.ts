import { CommanderError } from 'commander';
import { InfeasibleError, InputError } from '../errors.js';
import { needsRestart, restart } from './io/address-limit.js';
import { createProgram } from './program.js';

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

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

// Help needs no WebAssembly.
const wantsHelp = process.argv.some((word) => ['--help', '-h', '--version'].includes(word));
(!wantsHelp && needsRestart() ? restart() : createProgram(process.argv[2]).parseAsync()).catch(
  (error: unknown) => (process.exitCode = exitStatus(error)),
);
