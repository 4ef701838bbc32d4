import { printable } from '../../text/text-table.js';

/** Makes text show as itself, on one line: no emphasis, link, tag, formula or table cell can start in it. */
export function escapeMarkdown(text: string): string {
  return printable(text)
    .trim()
    .replace(/[\\`*_[\]<>|~&#$]|:(?=\/\/)|(?<=\bwww)\./g, '\\$&')
    .replace(/^[-+](?=[\s-]|$)|(?<=^\d+)[.)](?=\s|$)/, '\\$&');
}

/** Escapes every cell. The first `textColumns` are set left, the others right. */
export function markdownTable(
  header: readonly string[],
  rows: readonly (readonly string[])[],
  textColumns: number = 1,
): string {
  const line = (cells: readonly string[]): string => `| ${cells.map(escapeMarkdown).join(' | ')} |`;
  const rule = `|${header.map((_, column) => (column < textColumns ? '---' : '--:')).join('|')}|`;
  return [line(header), rule, ...rows.map(line)].join('\n');
}
