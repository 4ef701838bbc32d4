import { InputError } from '../../errors.js';
import { fold } from '../../text/wording.js';
import { rowTexts } from '../cells/grid.js';
import { openFile } from '../files/open-file.js';
import type { FileSource } from '../files/source.js';
import { idRank, isTickerHeader } from '../vocabulary.js';

const GROUP_HEADER =
  /^(gics|icb|asset)?(sub)?(groups?|sectors?|industry|class|category|type|region|country|theme|tags?|gruppe|sektor|branche|groupe|secteur|grupo)(name|\d+)?$/;
const NO_GROUP = /^(|-+|#?n\/a|nan|null)$/i;

const isGroupHeader = (cell: string): boolean => GROUP_HEADER.test(fold(cell));
const isAssetHeader = (cell: string): boolean => idRank(cell) >= 0 || idRank(cell.replace(/s$| ?name$/i, '')) >= 0;

/** Reads a list of asset and group. An asset joins several groups by further rows or further columns. */
export async function readGroups(source: FileSource): Promise<{ name: string; assets: string[] }[]> {
  const sheets = (await openFile(source, {})).map(({ grid }) => {
    const rows = Array.from({ length: grid.rowCount }, (_, row) => ({ row, cells: rowTexts(grid, row) })).filter(
      ({ cells }) => cells.filter(Boolean).length > 1,
    );
    const named = rows.findIndex(({ cells }) => cells.some(isAssetHeader) && cells.some(isGroupHeader));
    return { grid, rows, named };
  });
  const { grid, rows, named } =
    sheets.find((sheet) => sheet.named >= 0) ?? sheets.find((sheet) => sheet.rows.length > 0) ?? sheets[0];
  const top = rows[Math.max(named, 0)]?.cells ?? [];
  const hasHeader = top.some(isAssetHeader) || top.some(isGroupHeader);
  const filled = [...top.keys()].filter((column) => top[column] !== '');
  const labelled = filled.filter((column) => isGroupHeader(top[column]));
  const others = filled.filter((column) => !labelled.includes(column));
  const assetColumn =
    others.find((column) => isTickerHeader(top[column])) ??
    others.find((column) => isAssetHeader(top[column])) ??
    others[0] ??
    0;

  const groups = new Map<string, { name: string; assets: Set<string> }>();
  for (const { row, cells } of rows.slice(hasHeader ? Math.max(named, 0) + 1 : 0)) {
    const asset = cells[assetColumn];
    if (!asset)
      throw new InputError(`${grid.place(row, assetColumn)}: the row names no asset. Fill it in or remove it.`);
    if (hasHeader && asset === top[assetColumn]) continue;
    cells.forEach((name, column) => {
      const isGroup = labelled.length === 0 || labelled.includes(column) || column >= top.length;
      if (column === assetColumn || !isGroup || NO_GROUP.test(name)) return;
      const key = name.toLowerCase();
      (groups.get(key) ?? groups.set(key, { name, assets: new Set() }).get(key)!).assets.add(asset);
    });
  }
  if (groups.size === 0) throw new InputError(`${grid.name} has no row with an asset and a group, such as AAPL,tech.`);
  return Array.from(groups.values(), ({ name, assets }) => ({ name, assets: [...assets] }));
}
