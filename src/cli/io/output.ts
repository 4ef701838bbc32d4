import { printable } from '../../text/text-table.js';
import { foldWarnings } from './fold-warnings.js';

let foldsWarnings = true;

/** A NaN or an infinity is a fault of ours, never a result. */
export function toJson(document: unknown): string {
  requireFinite(document);
  return JSON.stringify(document, (_key, value: unknown) =>
    value instanceof Float64Array ? Array.from(value) : value,
  );
}

export function requireFinite(value: unknown, key: string = ''): void {
  if (typeof value === 'number' && !Number.isFinite(value)) throw new Error(`"${key}" came out as ${value}`);
  if (typeof value !== 'object' || value === null) return;
  if (!Array.isArray(value) && !(value instanceof Float64Array))
    for (const name in value) requireFinite((value as Record<string, unknown>)[name], name);
  else if (!value.every(Number.isFinite)) value.forEach((entry: unknown) => requireFinite(entry, key));
}

export function printJson(document: unknown): void {
  printText(toJson(document));
}

export function printText(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** Progress and remarks go to standard error, so that standard output holds only the result. */
export function note(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function unfoldWarnings(all?: boolean): void {
  foldsWarnings = !all;
}

export function warn(warnings: readonly string[]): void {
  for (const warning of foldsWarnings ? foldWarnings(warnings) : warnings) note(`warning: ${printable(warning)}`);
}
