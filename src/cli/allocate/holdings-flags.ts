import type { Command } from 'commander';
import type { ReconcileOptions } from '../../input/holdings/reconcile.js';
import { HOLDINGS_FLAGS } from '../../workflow/reading-flags.js';
import { addReadingFlags } from '../flags/data-flags.js';

export type HoldingsFlags = ReconcileOptions;

/** Adds the flags that settle what a holdings file leaves in doubt. */
export function addHoldingsFlags(command: Command): Command {
  return addReadingFlags(command, HOLDINGS_FLAGS, 'Reading holdings:');
}
