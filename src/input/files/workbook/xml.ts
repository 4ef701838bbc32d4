import { utf8Bytes } from '../decode.js';
import type { NamedBytes } from '../source.js';

/** Values are as written, so pass those that hold text through `unescapeXml`. */
export type Attributes = Readonly<Record<string, string | undefined>>;

/** Elements are named without their prefix, which each writer chooses for itself. */
export interface XmlVisitor {
  open?(element: string, attributes: () => Attributes, parent: string): void;
  text?(text: string, element: string, parent: string): void;
  close?(element: string): void;
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** Resolves XML's entities, and the `_x000D_` in which a workbook writes control characters. */
export function unescapeXml(text: string): string {
  if (!/[&_]/.test(text)) return text;
  return text.replace(
    /&(amp|lt|gt|quot|apos);|&#(x[\da-fA-F]+|\d+);|_(x[\da-fA-F]{4})_/g,
    (_, entity?: string, code?: string, control?: string) =>
      entity ? ENTITIES[entity] : String.fromCodePoint(Number(`0${code ?? control}`)),
  );
}

export async function visitXml(part: NamedBytes, visitor: XmlVisitor): Promise<void> {
  const parser = new (await import('saxen')).Parser();
  const path = ['', ''];
  const giveText = (text: string): void => visitor.text?.(text, path[path.length - 1], path[path.length - 2]);
  parser.on('openTag', (name, attributes) => {
    const element = name.slice(name.indexOf(':') + 1);
    visitor.open?.(element, attributes, path[path.length - 1]);
    path.push(element);
  });
  parser.on('closeTag', () => {
    const element = path.pop()!;
    visitor.close?.(element);
  });
  parser.on('text', (text) => giveText(unescapeXml(text)));
  parser.on('cdata', giveText);
  parser.parse(new TextDecoder().decode(utf8Bytes(part).text));
  if (path.length > 2) throw new Error(`${part.name} is cut short`);
}
