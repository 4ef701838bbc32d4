// From the controls' text and files to what the library takes.
import type { NamedBytes } from '../../input/files/source.js';
import { readAssetValues } from '../../input/lists/read-asset-values.js';
import { checkBytes } from '../../input/limits.js';
import { checkTiming } from '../../portfolio/settings/calendar.js';
import type { PortfolioSettings } from '../../portfolio/settings/table.js';
import { settingFromText, withGroupsFile } from '../../workflow/typed-settings.js';
import { FILES, SETTING_FIELDS, usesOf, type Field } from '../fields.js';
import type { Inputs } from '../protocol.js';
import { blaming, FieldError } from './blame.js';

export function filesOf(field: Field, { files }: Inputs): Promise<NamedBytes[]> {
  const read = async (file: File): Promise<NamedBytes> => {
    checkBytes(file.name, file.size);
    const content = await file.arrayBuffer().catch(() => {
      throw new FieldError(
        field,
        `Cannot read ${file.name}: it is a folder, or has changed or moved. Choose it again.`,
      );
    });
    return { name: file.name, bytes: new Uint8Array(content) };
  };
  return blaming(field, () => Promise.all((files[field.name] ?? []).map(({ file }) => read(file))));
}

/** The values of the fields that are filled in, as their flags would give them. */
export async function valuesOf<Values>(fields: readonly Field[], { typed }: Inputs): Promise<Values> {
  const values: Record<string, unknown> = {};
  for (const field of fields) {
    const { name, placeholder, parse = (text: string) => (placeholder ? text : true) } = field;
    for (const use of usesOf(field, typed[name])) values[name] = await blaming(field, () => parse(use, values[name]));
  }
  return values as Values;
}

export async function settingsOf(inputs: Inputs): Promise<PortfolioSettings> {
  const typed: Record<string, unknown> = {};
  for (const field of SETTING_FIELDS) {
    const uses = usesOf(field, inputs.typed[field.name]);
    if (uses.length === 0) continue;
    typed[field.name] = await blaming(field, () =>
      settingFromText(field.name, field.repeatable ? uses : uses[0], {
        isFile: (text) => text === inputs.files[field.name]?.[0].file.name,
        readValues: async () => readAssetValues((await filesOf(field, inputs))[0]),
      }),
    );
  }
  const [groups] = await filesOf(FILES.groups, inputs);
  const settings = await blaming(FILES.groups, () => withGroupsFile(typed, groups));
  checkTiming(settings);
  return settings;
}
