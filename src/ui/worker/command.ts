import { shellWord } from '../../text/wording.js';
import { DATA_FIELDS, FILES, FRACTIONAL, HOLDINGS_FIELDS, usesOf, WEALTH, type Field } from '../fields.js';
import type { Inputs } from '../protocol.js';

export const SETTINGS_FILE = 'settings.json';

/** The command that gives the page's answer, in a folder with the same files and the settings file. */
export function commandFor({ typed, files }: Inputs): string {
  const paths = ({ name }: Field): string[] => (files[name] ?? []).map(({ file }) => file.name.replace(/^-/, './-'));
  return [
    ...['dsafolio', 'allocate', ...paths(FILES.data)],
    ...[FILES.holdings, FILES.prices, ...DATA_FIELDS].flatMap((field) =>
      paths(field).flatMap((path) => [field.flag, path]),
    ),
    ...[WEALTH, ...DATA_FIELDS, ...HOLDINGS_FIELDS, FRACTIONAL].flatMap((field) =>
      usesOf(field, typed[field.name]).flatMap((use) => (field.placeholder ? [field.flag, use] : field.flag)),
    ),
    ...['--settings', SETTINGS_FILE],
  ]
    .map(shellWord)
    .join(' ');
}
