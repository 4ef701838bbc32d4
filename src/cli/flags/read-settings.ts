import { existsSync } from 'node:fs';
import { Option } from 'commander';
import { overridden } from '../../portfolio/settings/resolve.js';
import { ENTRIES, flagOf, type PortfolioSettings } from '../../portfolio/settings/table.js';
import { settingFromText, withGroupsFile } from '../../workflow/typed-settings.js';
import { readJson } from '../io/read-json.js';
import type { PortfolioFlags } from './portfolio-flags.js';

async function readValues(path: string): Promise<Record<string, number>> {
  return (await import('../../input/holdings/read-asset-values.js')).readAssetValues(path);
}

/** The settings file, if there is one, overridden by the flags. Settings that were not given are left out. */
export async function settingsFrom(flags: PortfolioFlags): Promise<PortfolioSettings> {
  const typed: Record<string, unknown> = {};
  for (const [name] of ENTRIES) {
    const text = (flags as Record<string, string | true | string[]>)[new Option(flagOf(name)).attributeName()];
    if (text !== undefined) typed[name] = await settingFromText(name, text, { isFile: existsSync, readValues });
  }
  const given = await withGroupsFile(typed, flags.groups);
  if (flags.settings === undefined) return given;
  const { parseWith, settingsSchema } = await import('../../portfolio/settings/schema.js');
  return overridden(parseWith(settingsSchema, await readJson(flags.settings), flags.settings), given);
}
