import { InputError } from '../../../errors.js';
import { listNames, quote } from '../../../text/wording.js';
import type { Sheet } from '../../cells/grid.js';
import { splitWholeLines } from '../../cells/whole-lines.js';
import { MAX_WORKBOOK_BYTES } from '../../limits.js';
import type { NamedBytes } from '../source.js';
import { unpackEntry, type ZipEntry } from '../zip.js';
import { isTrue, readCells, readStrings, type SharedParts } from './cells.js';
import { readStyles } from './formats.js';
import { sheetGrid } from './sheet-grid.js';
import { unescapeXml, visitXml } from './xml.js';

type PartReader = (path: string) => Promise<NamedBytes>;

/** A part to which the workbook refers. */
interface Link {
  /** Such as worksheet, chartsheet or styles. */
  readonly kind: string;
  readonly path: string;
}

interface Tab extends Link {
  readonly name: string;
  readonly isHidden: boolean;
}

/** Reads parts by their paths from the part `base`, which may be absolute and are compared without case. */
function partReader(fileName: string, entries: readonly ZipEntry[], base: string): PartReader {
  const key = (path: string): string => new URL(path, new URL(base, 'file:///')).pathname.toLowerCase();
  const parts = new Map(entries.map((entry) => [key(entry.name.replace(/^\/?/, '/')), entry]));
  let unpacked = 0;
  return async (path) => {
    const entry = parts.get(key(path));
    if (!entry) throw new Error(`its part ${quote(path)} is missing`);
    if ((unpacked += entry.size) > MAX_WORKBOOK_BYTES) {
      throw new InputError(
        `${fileName} unpacks to more than the limit of ${MAX_WORKBOOK_BYTES / 1e6} MB for a workbook. Save it as CSV.`,
      );
    }
    return { name: `${fileName}, part ${quote(entry.name)}`, bytes: await unpackEntry(fileName, entry) };
  };
}

async function readLinks(part: NamedBytes): Promise<Map<string | undefined, Link>> {
  const links = new Map<string | undefined, Link>();
  await visitXml(part, {
    open(element, attributes) {
      if (element !== 'Relationship') return;
      const { Id, Type = '', Target = '' } = attributes();
      links.set(Id, { kind: Type.slice(Type.lastIndexOf('/') + 1), path: unescapeXml(Target) });
    },
  });
  return links;
}

async function readOutline(readPart: PartReader, mainPath: string): Promise<{ tabs: Tab[]; shared: SharedParts }> {
  const links = await readLinks(await readPart(`_rels/${mainPath}.rels`));
  const tabs: Tab[] = [];
  let [countsFrom1904, awaitsCalculation] = [false, false];
  await visitXml(await readPart(mainPath), {
    open(element, attributes, parent) {
      if (element === 'workbookPr' && parent === 'workbook') countsFrom1904 = isTrue(attributes().date1904);
      if (element === 'calcPr') awaitsCalculation = isTrue(attributes().fullCalcOnLoad);
      if (element !== 'sheet' || parent !== 'sheets') return;
      const name = unescapeXml(attributes().name ?? '');
      const id = Object.entries(attributes()).find(([key]) => /(^|:)id$/.test(key))?.[1];
      // The module of an old macro has a tab and no part.
      const link = id ? links.get(id) : { kind: 'module', path: '' };
      if (!link) throw new Error(`sheet ${quote(name)} is missing`);
      tabs.push({ name, isHidden: /hidden/i.test(attributes().state ?? ''), ...link });
    },
  });
  const readShared = async <Item>(kind: string, read: (part: NamedBytes) => Promise<Item[]>): Promise<Item[]> => {
    const link = [...links.values()].find((one) => one.kind === kind);
    return link ? read(await readPart(link.path)) : [];
  };
  const styles = await readShared('styles', readStyles);
  // Some writers link to shared strings that they neither use nor write. A cell that needs one will say so.
  const strings = await readShared('sharedStrings', readStrings).catch((error: unknown) => {
    if (error instanceof InputError) throw error;
    return [];
  });
  return { tabs, shared: { strings, styles, countsFrom1904, awaitsCalculation } };
}

function hasCells({ kind }: Tab): boolean {
  return kind === 'worksheet';
}

/** A number counts the tabs as a spreadsheet shows them, charts included. */
function chooseTab(fileName: string, tabs: readonly Tab[], wanted: string): Tab {
  const chosen =
    tabs.find(({ name }) => name.trim().toLowerCase() === wanted.trim().toLowerCase()) ?? tabs[Number(wanted) - 1];
  if (chosen && hasCells(chosen)) return chosen;
  const fault = chosen ? `has a chart or a macro as sheet ${quote(chosen.name)}` : `has no sheet ${quote(wanted)}`;
  const names = tabs.filter(hasCells).map(({ name }) => name);
  throw new InputError(`${fileName} ${fault}. Give --sheet one of ${listNames(names, 20)}.`);
}

/** The package names its main part, which may lie anywhere. Some writers leave that out. */
async function findMainPart(fileName: string, entries: readonly ZipEntry[]): Promise<string | undefined> {
  const usual = entries.find(({ name }) => /^\/?xl\/workbook\d*\.xml$/i.test(name));
  if (usual || !entries.some(({ name }) => /^\/?_rels\/\.rels$/i.test(name))) return usual?.name;
  const links = await readLinks(await partReader(fileName, entries, '')('_rels/.rels'));
  const main = [...links.values()].find(({ kind }) => kind === 'officeDocument')?.path;
  return main && /^(?!\/?(word|ppt)\/).*\.xml$/i.test(main) ? main : undefined;
}

/** The visible sheets of an .xlsx workbook (ECMA-376), or only the one that is asked for. Null for any other zip. */
export async function openWorkbook(
  fileName: string,
  entries: readonly ZipEntry[],
  wanted?: string | number,
): Promise<Sheet[] | null> {
  try {
    const main = await findMainPart(fileName, entries);
    if (!main) return null;
    const readPart = partReader(fileName, entries, main);
    const { tabs, shared } = await readOutline(readPart, main.split('/').at(-1)!);
    const worksheets = tabs.filter(hasCells);
    if (worksheets.length === 0) throw new InputError(`${fileName} has no sheet of cells. Give the chart's data.`);
    const sheets: Sheet[] = [];
    const visible = worksheets.filter(({ isHidden }) => !isHidden);
    const usual = visible.length > 0 ? visible : worksheets;
    for (const tab of wanted === undefined ? usual : [chooseTab(fileName, tabs, String(wanted))]) {
      const name = worksheets.length > 1 ? `${fileName}, sheet ${quote(tab.name)}` : fileName;
      const grid = sheetGrid(name, await readCells(await readPart(tab.path), shared));
      sheets.push({ grid: await splitWholeLines(grid), fileName, sheetName: tab.name });
    }
    return sheets;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const reason = (error as Error).message;
    throw new InputError(`Cannot open the workbook ${fileName} (${reason}). Save it again, as .xlsx or CSV.`);
  }
}
