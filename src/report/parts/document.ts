import { drawFigure, type Figure } from './chart.js';
import { htmlPage, htmlTable, markup, type Content } from './html.js';
import { escapeMarkdown, markdownTable } from './markdown.js';
import { printable } from '../../text/text-table.js';

export interface Table {
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
  readonly textColumns?: number;
}

/** A part of a report that can be set as HTML or as Markdown. All its strings are plain text. */
export type Block =
  | { readonly kind: 'section' | 'subsection' | 'paragraph' | 'note' | 'code'; readonly text: string }
  | { readonly kind: 'list'; readonly items: readonly string[] }
  | ({ readonly kind: 'table' } & Table)
  | { readonly kind: 'figures'; readonly heading?: string; readonly figures: readonly Figure[] };

const NARROW_TABLES = `@media (max-width: 40rem) {
  table { font-size: .76rem; }
  th, td { padding: .3rem; white-space: normal; }
}
`;

/** Where a narrow cell wraps, a figure keeps its unit, its sign and its mark. */
const unbroken = (cell: string): string => cell.replace(/(?<=\d) (?=m?s\b)| (?=[†=])|(?<=[±=]|\bin) /g, '\u00a0');

export async function documentHtml(title: string, blocks: readonly Block[]): Promise<string> {
  const body: Content[] = [];
  for (const block of blocks) body.push(await blockHtml(block));
  return htmlPage(title, body, NARROW_TABLES);
}

async function blockHtml(block: Block): Promise<Content> {
  switch (block.kind) {
    case 'section':
      return markup`<h2>${block.text}</h2>\n`;
    case 'subsection':
      return markup`<h3>${block.text}</h3>\n`;
    case 'paragraph':
      return markup`<p>${block.text}</p>\n`;
    case 'note':
      return markup`<p class="note">${block.text}</p>\n`;
    case 'code':
      return markup`<pre>${block.text}</pre>\n`;
    case 'list':
      return markup`<ul>${block.items.map((item) => markup`<li>${item}</li>\n`)}</ul>\n`;
    case 'table':
      return htmlTable([block.header, ...block.rows.map((row) => row.map(unbroken))], block.textColumns);
    case 'figures': {
      const figures = await Promise.all(block.figures.map(drawFigure));
      return markup`${block.heading && markup`<h2>${block.heading}</h2>`}<div class="grid">${figures}</div>\n`;
    }
  }
}

/** Leaves the figures out. */
export function documentMarkdown(title: string, blocks: readonly Block[]): string {
  return `${[`# ${escapeMarkdown(title)}`, ...blocks.flatMap(blockMarkdown)].join('\n\n')}\n`;
}

function blockMarkdown(block: Block): string | [] {
  switch (block.kind) {
    case 'section':
      return `## ${escapeMarkdown(block.text)}`;
    case 'subsection':
      return `### ${escapeMarkdown(block.text)}`;
    case 'paragraph':
    case 'note':
      return escapeMarkdown(block.text);
    case 'code':
      // On one line after a prompt, no text can close the fence.
      return `\`\`\`console\n$ ${printable(block.text)}\n\`\`\``;
    case 'list':
      return block.items.map((item) => `- ${escapeMarkdown(item)}`).join('\n');
    case 'table':
      return markdownTable(block.header, block.rows, block.textColumns);
    case 'figures':
      return [];
  }
}
