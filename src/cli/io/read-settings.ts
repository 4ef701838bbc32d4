import { existsSync } from 'node:fs';
import type { TextSource } from '../../portfolio/settings/forms.js';
import { overridden } from '../../portfolio/settings/resolve.js';
import { ENTRIES, type PortfolioSettings } from '../../portfolio/settings/table.js';
import { settingFromText, withGroupsFile } from '../../workflow/typed-settings.js';
import { readJson } from './read-json.js';

export const FILES: Omit<TextSource, 'flag'> = {
  isFile: existsSync,
  readValues: async (path) => (await import('../../input/lists/read-asset-values.js')).readAssetValues(path),
};

/** The settings file, if there is one, overridden by the flags. Settings that were not given are left out. */
export async function settingsFrom(flags: { settings?: string; groups?: string }): Promise<PortfolioSettings> {
  const typed: Record<string, unknown> = {};
  for (const [name, { flag = name }] of ENTRIES) {
    const text = (flags as Record<string, string | true | string[]>)[flag];
    if (text !== undefined) typed[name] = await settingFromText(name, text, FILES);
  }
  const given = await withGroupsFile(typed, flags.groups);
  if (flags.settings === undefined) return given;
  const { parseWith, settingsSchema } = await import('../../portfolio/settings/schema.js');
  return overridden(parseWith(settingsSchema, await readJson(flags.settings), flags.settings), given);
}
