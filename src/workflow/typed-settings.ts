import { InputError } from '../errors.js';
import type { FileSource } from '../input/files/source.js';
import { each, type TextSource } from '../portfolio/settings/forms.js';
import { ANY } from '../portfolio/settings/per-asset.js';
import { flagOf, SETTINGS, type PortfolioSettings, type SettingName } from '../portfolio/settings/table.js';

/** A setting from what was typed: one text, one for each use of a repeatable flag, or true for a switch. */
export async function settingFromText(
  name: SettingName,
  typed: string | true | readonly string[],
  files: Omit<TextSource, 'flag'>,
): Promise<unknown> {
  const read = async (text: string): Promise<unknown> =>
    SETTINGS[name].form.fromText(text, { flag: flagOf(name), ...files });
  const isList = typeof typed === 'object' && !(typed.length === 1 && SETTINGS[name].form.standsAlone);
  return isList ? (await Promise.all(typed.map(read))).flat() : read(String(typed));
}

/** A promise only if the text names a file. */
export function marketWeightsFromText(text: string, files: Omit<TextSource, 'flag'>): unknown {
  const weights = each(ANY, 0).fromText(text, { flag: '--market-weights', ...files });
  if (typeof weights === 'number') throw new InputError('--market-weights needs names: a file, or A=60,B=40.');
  return weights;
}

/** Adds the members of groups from a file of asset and group, if there is one. */
export async function withGroupsFile(settings: PortfolioSettings, file?: FileSource): Promise<PortfolioSettings> {
  if (file === undefined) return settings;
  const { readGroups } = await import('../input/lists/read-groups.js');
  return { ...settings, groups: [...(await readGroups(file)), ...(settings.groups ?? [])] };
}
