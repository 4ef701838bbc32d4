import type { Command } from 'commander';

export function registerExperiment(program: Command): void {
  program.command('experiment');
}
