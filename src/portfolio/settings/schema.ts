import { z } from 'zod';
import { InputError } from '../../errors.js';
import { ENTRIES, type PortfolioSettings } from './table.js';

/** The shape of the settings. Their ranges are checked against the model, by `definePortfolio`. */
export const settingsSchema: z.ZodType<PortfolioSettings> = z
  .strictObject(Object.fromEntries(ENTRIES.map(([name, { form }]) => [name, form.schema(z)])))
  .partial();

/** Checks a document against a schema; the error names the first field at fault. */
export function parseWith<Value>(schema: z.ZodType<Value>, document: unknown, where: string): Value {
  const result = schema.safeParse(document);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const field = issue.path.length > 0 ? `, field ${z.core.toDotPath(issue.path)}` : '';
  const remedy = issue.code === 'unrecognized_keys' ? 'Check its spelling, or remove it.' : 'Correct it.';
  throw new InputError(`${where}${field}: ${issue.message}. ${remedy}`);
}
