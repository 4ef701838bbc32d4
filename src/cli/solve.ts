import type { Command } from 'commander';

export function registerSolve(program: Command): void {
  program.command('solve');
}
