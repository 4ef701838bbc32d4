import { InputError } from '../errors.js';
import { counted } from '../text/wording.js';

export const MAX_ASSETS = 15_000;
export const MAX_CELLS = 50_000_000;
/** Decoded, a cell of Parquet takes up to 100 bytes of the heap. */
export const MAX_PARQUET_CELLS = 15_000_000;
export const MAX_PERIODS = 1_000_000;
export const MAX_BYTES = 1_500_000_000;
/** Unpacked. Reading a workbook takes several times as much memory. */
export const MAX_WORKBOOK_BYTES = 400_000_000;

export function checkBytes(name: string, bytes: number): void {
  if (bytes <= MAX_BYTES) return;
  throw new InputError(`${name} is larger than the limit of ${MAX_BYTES / 1e9} GB. Export fewer assets or dates.`);
}

function checkCount(name: string, count: number, limit: number, noun: string, remedy: string): void {
  if (count > limit) throw new InputError(`${name} has more than the limit of ${counted(limit, noun)}. ${remedy}.`);
}

export function checkCells(name: string, cells: number, limit: number = MAX_CELLS): void {
  checkCount(name, cells, limit, 'cell', 'Export fewer assets or dates');
}

export function checkPeriods(name: string, periods: number): void {
  checkCount(name, periods, MAX_PERIODS, 'period', 'Export one row a day');
}

export function checkTableSize(name: string, assets: number, rows: number): void {
  checkCount(name, assets, MAX_ASSETS, 'asset', 'Export fewer of them');
  checkCells(name, assets * rows);
}
