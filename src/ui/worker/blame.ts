// Finds the control or the file beside which an error belongs.
import { InfeasibleError, InputError } from '../../errors.js';
import { BACKTEST_FIELDS, FIELDS, FILES, inPageWords, SETTING_FIELDS, type Field } from '../fields.js';
import type { Failure, Inputs } from '../protocol.js';

export class FieldError extends InputError {
  constructor(
    readonly field: Field,
    message: string,
  ) {
    super(message);
  }
}

/** Puts a refusal down to this field, unless an inner step has named its own. */
export async function blaming<Value>(field: Field, work: () => Value | Promise<Value>): Promise<Value> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError && !(error instanceof FieldError) ? new FieldError(field, error.message) : error;
  }
}

/** Of the fields that are filled in, the one that the text names first: as maxWeight, --max-weight or max weight. */
function firstNamed(text: string, { typed, files }: Inputs): Field | undefined {
  return [...SETTING_FIELDS, ...BACKTEST_FIELDS, FILES.holdings]
    .filter(({ name }) => typed[name] ?? files[name])
    .map((field) => ({
      field,
      at: text.search(RegExp(`\\b${field.flag.slice(2).replaceAll('-', '[- ]?')}s?\\b`, 'i')),
    }))
    .filter(({ at }) => at >= 0)
    .sort((a, b) => a.at - b.at)[0]?.field;
}

export function failureOf(error: unknown, inputs: Inputs): Failure {
  if (!(error instanceof InputError || error instanceof InfeasibleError))
    return { kind: 'failed', message: `A fault in dsafolio: ${String(error)}`, remedies: [] };
  const { message } = error;
  const conflicts = error instanceof InfeasibleError ? error.conflicts : [];
  const field = error instanceof FieldError ? error.field : firstNamed([...conflicts, message].join('\n'), inputs);
  const flags = new Set(message.match(/--[a-z-]+/g));
  const remedies = FIELDS.filter(({ flag }) => flags.has(flag)).map(({ name }) => name);
  return { kind: 'failed', message: inPageWords(message), field: field?.name, remedies };
}
