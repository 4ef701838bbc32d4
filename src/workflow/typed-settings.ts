import type { FileSource } from '../input/files/source.js';
import type { TextSource } from '../portfolio/settings/forms.js';
import { flagOf, SETTINGS, type PortfolioSettings, type SettingName } from '../portfolio/settings/table.js';

/** A setting from what was typed: one text, one for each use of a repeatable flag, or true for a switch. */
export async function settingFromText(
  name: SettingName,
  typed: string | true | readonly string[],
  files: Omit<TextSource, 'flag'>,
): Promise<unknown> {
  const read = async (text: string): Promise<unknown> =>
    SETTINGS[name].form.fromText(text, { flag: flagOf(name), ...files });
  return typeof typed === 'object' ? (await Promise.all(typed.map(read))).flat() : read(String(typed));
}

/** Adds the members of groups from a file of asset and group, if there is one. */
export async function withGroupsFile(settings: PortfolioSettings, file?: FileSource): Promise<PortfolioSettings> {
  if (file === undefined) return settings;
  const { readGroups } = await import('../input/holdings/read-groups.js');
  return { ...settings, groups: [...(await readGroups(file)), ...(settings.groups ?? [])] };
}
