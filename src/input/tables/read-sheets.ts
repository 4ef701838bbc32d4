import { AssumptionsGiven, InputError } from '../../errors.js';
import { findAssumptions } from '../assumptions/find.js';
import { nameFromFile } from './asset-names.js';
import { isReadable } from './fields.js';
import type { Grid, Sheet } from '../cells/grid.js';
import { numberColumns } from '../cells/numbers.js';
import type { ReadOptions } from '../options.js';
import { readGrid, type GridReading } from './read-grid.js';
import { fieldOf } from '../vocabulary.js';
import { listNames, quote } from '../../text/wording.js';

function countNumbers(grid: Grid): number {
  let numbers = 0;
  for (let row = 0; row < grid.rowCount; row++) numbers += numberColumns(grid, row).length;
  return numbers;
}

interface SheetReading {
  readonly sheet: Sheet;
  readonly reading: GridReading;
}

/** Dated tables come first, but not those called "Volume" or "Open"; then the most assets, "Adj Close", the longest. */
function compare(a: SheetReading, b: SheetReading): number {
  const measures = ({ sheet, reading: { panels } }: SheetReading): number[] => {
    const field = fieldOf(sheet.sheetName!);
    return [
      Number(panels[0].precision !== null),
      Number(field === undefined || isReadable(field)),
      panels.reduce((assets, { series }) => assets + series.length, 0),
      Number(field === 'adjusted'),
      panels[0].times.length,
    ];
  };
  const first = measures(a);
  return measures(b).reduce((order, measure, at) => order || measure - first[at], 0);
}

/** Reads a file's only grid, or a workbook's main sheet, or every sheet where each is the history of one asset. */
export function readSheets(sheets: readonly Sheet[], options: ReadOptions): GridReading[] {
  const [{ fileName, encoding }] = sheets;
  if (findAssumptions(sheets)) throw new AssumptionsGiven(fileName);
  const soleName = nameFromFile(fileName);
  if (sheets.length === 1) {
    const reading = readGrid(sheets[0].grid, soleName, options);
    if (encoding && encoding !== 'utf-8') reading.inferences.push(encoding);
    return [reading];
  }
  const read: SheetReading[] = [];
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
  const chosen = isSheetPerAsset ? dated : read.toSorted(compare).slice(0, 1);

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
