import readWorkbook from 'read-excel-file/node';
import { InputError } from '../errors.js';
import { cellGrid } from './cell-grid.js';
import { detectDelimiter } from './delimiter.js';
import type { Grid } from './grid.js';
import { MAX_WORKBOOK_BYTES } from './limits.js';
import type { Sheet } from './open-file.js';
import type { NamedBytes } from './source.js';
import { TextGrid } from './text-grid.js';
import { listNames, quote } from './wording.js';

function sheetGrid(name: string, rows: readonly (readonly unknown[])[]): Grid {
  // A CSV file opened under another locale lands whole in the first column.
  const isUnsplit = rows.every((row) => row.length === 1 && typeof (row[0] ?? '') === 'string');
  if (!isUnsplit || rows.some((row) => /["\r\n]/.test(String(row[0])))) return cellGrid(name, rows);
  const text = Buffer.from(rows.map((row) => row[0] ?? '').join('\n'));
  return new TextGrid(name, text, detectDelimiter(text));
}

/** The sheets of an .xlsx workbook, or only the one that is asked for. */
export async function openWorkbook({ name, bytes }: NamedBytes, wanted?: string | number): Promise<Sheet[]> {
  if (bytes.length > MAX_WORKBOOK_BYTES) {
    throw new InputError(`${name} is over the limit of ${MAX_WORKBOOK_BYTES / 1e6} MB for a workbook. Save it as CSV.`);
  }
  const content = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (!content.includes('xl/workbook.xml')) {
    throw new InputError(`${name} is a zip archive but not an .xlsx workbook. Unpack it, or save it as .xlsx or CSV.`);
  }
  const all = await readWorkbook(content).catch((error: Error) => {
    throw new InputError(`Cannot open the workbook ${name} (${error.message}). Save it again, as .xlsx or CSV.`);
  });
  const sheets = all.map(({ sheet, data }) => ({
    grid: sheetGrid(all.length > 1 ? `${name}, sheet ${quote(sheet)}` : name, data),
    fileName: name,
    sheetName: sheet,
  }));
  if (wanted === undefined) return sheets;
  const chosen =
    sheets.find(({ sheetName }) => sheetName.trim().toLowerCase() === String(wanted).trim().toLowerCase()) ??
    sheets[Number(wanted) - 1];
  if (chosen) return [chosen];
  const names = listNames(
    all.map(({ sheet }) => sheet),
    20,
  );
  throw new InputError(`${name} has no sheet ${quote(String(wanted))}. Give --sheet one of ${names}.`);
}
