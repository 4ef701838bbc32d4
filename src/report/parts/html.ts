/** Markup that is safe to send as it is. Everything else that enters a page is escaped. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | null | undefined | readonly Content[];

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function render(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(render).join('');
  return content === false || content === null || content === undefined ? '' : escapeHtml(String(content));
}

/** A template whose values stay text unless they are `Html` already. Lists are joined; false and null vanish. */
export function markup(strings: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(strings.reduce((all, part, i) => all + render(values[i - 1]) + part));
}

/** A table, header first, that scrolls on a narrow screen. The first `textColumns` are set left, the others right. */
export function htmlTable([header, ...rows]: readonly (readonly Content[])[], textColumns: number = 1): Html {
  const side = (column: number): Html => new Html(column < textColumns ? ' class="text"' : '');
  const head = header.map((cell, column) => markup`<th scope="col"${side(column)}>${cell}</th>`);
  const body = rows.map(
    (row) => markup`<tr>${row.map((cell, column) => markup`<td${side(column)}>${cell}</td>`)}</tr>\n`,
  );
  return markup`<div class="scroll" tabindex="0"><table><thead><tr>${head}</tr></thead>\n<tbody>${body}</tbody></table></div>\n`;
}

export const BASE_STYLE = `
:root { color-scheme: light; --ink: #1c2430; --soft: #586474; --rule: #dde2e8; --wash: #f5f7fa; --accent: #0b62a4; }
* { box-sizing: border-box; }
body { margin: 0; background: #fff; color: var(--ink); font: 16px/1.55 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
main { max-width: 1040px; margin: 0 auto; padding: 2rem 1rem 4rem; overflow-wrap: break-word; }
h1 { font-size: clamp(1.5rem, 4vw, 2.1rem); line-height: 1.2; margin: 0 0 .5rem; }
h2 { font-size: 1.35rem; margin: 2.5rem 0 .75rem; padding-top: 1rem; border-top: 1px solid var(--rule); }
h3 { font-size: 1.08rem; margin: 2rem 0 .25rem; }
p, li { max-width: 50rem; }
ul { padding-left: 1.2rem; }
li { margin: .4rem 0; }
a { color: var(--accent); }
.note, figcaption { color: var(--soft); font-size: .9rem; }
.warning { background: #fff6e0; border-left: 4px solid #d99a00; padding: .5rem .75rem; }
pre { background: var(--wash); padding: .75rem; font-size: .85rem; white-space: pre-wrap; overflow-wrap: anywhere; }
.scroll { overflow-x: auto; margin: .75rem 0; }
table { border-collapse: collapse; font-size: .88rem; font-variant-numeric: tabular-nums; min-width: min(100%, 32rem); }
th, td { padding: .3rem .65rem; text-align: right; border-bottom: 1px solid var(--rule); }
td { white-space: nowrap; }
th { background: var(--wash); vertical-align: bottom; line-height: 1.3; }
.text { text-align: left; }
.grid { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 22rem), 1fr)); gap: 1rem 2rem; }
.cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(9.5rem, 1fr)); gap: .75rem; margin: 1rem 0; }
.cards > div { background: var(--wash); border-radius: 6px; padding: .75rem; color: var(--soft); font-size: .88rem; }
.cards strong { display: block; color: var(--ink); font-size: 1.4rem; }
figure { margin: .75rem 0; min-width: 0; }
figure svg { display: block; width: 100%; max-width: 36rem; height: auto; }
@media print { figure, table { break-inside: avoid; } }
`;

/**
 * A self-contained page that may load and run nothing. Classes: `note`, `warning`, `grid` (figures side by side
 * where they fit) and `cards` (of `<div><strong>figure</strong>label</div>`).
 */
export function htmlPage(title: string, body: Content, extraStyle: string = ''): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${new Html(BASE_STYLE + extraStyle)}</style>
</head>
<body><main>
<h1>${title}</h1>
${body}
</main></body>
</html>
`.markup;
}
