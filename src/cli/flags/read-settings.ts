import { existsSync } from 'node:fs';
import { Option } from 'commander';
import { overridden } from '../../portfolio/settings/resolve.js';
import { ENTRIES, flagOf, type PortfolioSettings } from '../../portfolio/settings/table.js';
import { readJson } from '../io/read-json.js';
import type { PortfolioFlags } from './portfolio-flags.js';

async function readValues(path: string): Promise<Record<string, number>> {
  return (await import('../../input/holdings/read-asset-values.js')).readAssetValues(path);
}

/** The settings file, if there is one, overridden by the flags. Settings that were not given are left out. */
export async function settingsFrom(flags: PortfolioFlags): Promise<PortfolioSettings> {
  const given: Record<string, unknown> = {};
  for (const [name, { form }] of ENTRIES) {
    const flag = flagOf(name);
    const typed = (flags as Record<string, string | string[] | undefined>)[new Option(flag).attributeName()];
    if (typed === undefined) continue;
    const read = async (text: string): Promise<unknown> =>
      form.fromText(text, { flag, isFile: existsSync, readValues });
    given[name] = Array.isArray(typed) ? (await Promise.all(typed.map(read))).flat() : await read(typed);
  }
  if (flags.groups !== undefined) {
    const { readGroups } = await import('../../input/holdings/read-groups.js');
    given.groups = [...(await readGroups(flags.groups)), ...((given as PortfolioSettings).groups ?? [])];
  }
  if (flags.settings === undefined) return given;
  const { parseWith, settingsSchema } = await import('../../portfolio/settings/schema.js');
  return overridden(parseWith(settingsSchema, await readJson(flags.settings), flags.settings), given);
}
