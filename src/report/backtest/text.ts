import type { Backtest } from '../../studies/backtest/result.js';
import {
  differencesTable,
  gridInWords,
  gridTable,
  intervalsInWords,
  measuresTable,
  scheduleInWords,
  verdictInWords,
  type GridCell,
} from './tables.js';
import { printable, textTable } from '../../text/text-table.js';

export function backtestText(result: Backtest, grid: readonly GridCell[] = []): string {
  return [
    scheduleInWords(result),
    textTable(measuresTable(result)),
    textTable(differencesTable(result)),
    ...(result.bootstrap ? [intervalsInWords(result)] : []),
    ...(grid.length > 0 ? [textTable(gridTable(grid)), printable(gridInWords(grid))] : []),
    `${verdictInWords(result)}\nPast results do not foretell future ones. This is not investment advice.`,
  ].join('\n\n');
}
