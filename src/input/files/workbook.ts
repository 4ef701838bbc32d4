import readWorkbook from 'read-excel-file/node';
import { InputError } from '../../errors.js';
import { cellGrid } from '../cells/cell-grid.js';
import type { Sheet } from '../cells/grid.js';
import type { NamedBytes } from './source.js';
import { splitWholeLines } from '../cells/whole-lines.js';
import { listNames, quote } from '../../text/wording.js';

/** The sheets of an .xlsx workbook, or only the one that is asked for. */
export async function openWorkbook({ name, bytes }: NamedBytes, wanted?: string | number): Promise<Sheet[]> {
  const content = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const all = await readWorkbook(content).catch((error: Error) => {
    throw new InputError(`Cannot open the workbook ${name} (${error.message}). Save it again, as .xlsx or CSV.`);
  });
  const sheets: (Sheet & { sheetName: string })[] = [];
  for (const { sheet, data } of all) {
    const grid = await splitWholeLines(cellGrid(all.length > 1 ? `${name}, sheet ${quote(sheet)}` : name, data));
    sheets.push({ grid, fileName: name, sheetName: sheet });
  }
  if (wanted === undefined) return sheets;
  const chosen =
    sheets.find(({ sheetName }) => sheetName.trim().toLowerCase() === String(wanted).trim().toLowerCase()) ??
    sheets[Number(wanted) - 1];
  if (chosen) return [chosen];
  const names = all.map(({ sheet }) => sheet);
  throw new InputError(`${name} has no sheet ${quote(String(wanted))}. Give --sheet one of ${listNames(names, 20)}.`);
}
