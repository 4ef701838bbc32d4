import { InputError } from '../errors.js';
import { nameFromFile } from './asset-names.js';
import type { Grid } from './grid.js';
import { holdsNumber } from './numbers.js';
import type { Sheet } from './open-file.js';
import type { ReadOptions } from './options.js';
import { readGrid, type GridReading } from './read-grid.js';
import { listNames, quote } from './wording.js';

function countNumbers(grid: Grid): number {
  let numbers = 0;
  for (let row = 0; row < grid.rowCount; row++) {
    for (let column = grid.seek(row) - 1; column >= 0; column--) if (holdsNumber(grid, column)) numbers++;
  }
  return numbers;
}

/** Dated tables come first, then those with the most assets, then the longest. */
function compare(a: GridReading, b: GridReading): number {
  const measures = ({ panels }: GridReading): number[] => [
    Number(panels[0].precision !== null),
    panels.reduce((assets, { series }) => assets + series.length, 0),
    panels[0].times.length,
  ];
  const [first, second] = [measures(a), measures(b)];
  return second[0] - first[0] || second[1] - first[1] || second[2] - first[2];
}

/** Reads a file's only grid, or a workbook's main sheet, or every sheet where each is the history of one asset. */
export function readSheets(sheets: readonly Sheet[], options: ReadOptions): GridReading[] {
  const [{ fileName, encoding }] = sheets;
  const soleName = nameFromFile(fileName);
  if (sheets.length === 1) {
    const reading = readGrid(sheets[0].grid, soleName, options);
    if (encoding && encoding !== 'utf-8') reading.inferences.push(encoding);
    return [reading];
  }
  const read: { sheet: Sheet; reading: GridReading }[] = [];
  const failed: { sheet: Sheet; error: InputError; numbers: number }[] = [];
  for (const sheet of sheets) {
    try {
      read.push({ sheet, reading: readGrid(sheet.grid, soleName, options) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failed.push({ sheet, error, numbers: countNumbers(sheet.grid) });
    }
  }
  const dated = read.filter(({ reading }) => reading.panels[0].precision !== null);
  const isSheetPerAsset = dated.length > 1 && dated.every(({ reading }) => reading.isUnnamed);
  const chosen = isSheetPerAsset ? dated : read.toSorted((a, b) => compare(a.reading, b.reading)).slice(0, 1);

  // A fault in the main sheet must not send the reader to a lesser one.
  const [largest] = failed.sort((a, b) => b.numbers - a.numbers);
  if (largest && (chosen.length === 0 || largest.numbers > countNumbers(chosen[0].sheet.grid))) {
    throw new InputError(`${largest.error.message} To read another sheet, give --sheet.`);
  }
  const passedOver = [...read.filter((one) => !chosen.includes(one)), ...failed.filter(({ numbers }) => numbers > 0)];
  const { reading, sheet } = chosen[0];
  const what = isSheetPerAsset ? 'one asset a sheet' : `sheet ${quote(sheet.sheetName!)}`;
  reading.inferences.unshift(what);
  if (passedOver.length > 0) {
    const names = listNames(passedOver.map((one) => one.sheet.sheetName!));
    reading.warnings.push(`${fileName}: read ${what}, and not ${names}. Give --sheet to choose another.`);
  }
  if (isSheetPerAsset) for (const one of chosen) one.reading.panels[0].series[0].name = one.sheet.sheetName!.trim();
  return chosen.map((one) => one.reading);
}
