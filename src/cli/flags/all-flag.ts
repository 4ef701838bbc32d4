import type { Command } from 'commander';
import { unfoldWarnings } from '../io/output.js';

export interface AllFlag {
  readonly all?: boolean;
}

export function addAllFlag(command: Command): Command {
  return command.option('--all', 'print long tables and repeated warnings in full').on('option:all', unfoldWarnings);
}
