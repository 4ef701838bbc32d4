import type { Command } from 'commander';

export function registerAllocate(program: Command): void {
  program.command('allocate');
}
