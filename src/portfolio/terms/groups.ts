import { InputError } from '../../errors.js';
import { numberFromText, setting, weightRange, type Form } from '../settings/forms.js';
import { checked } from '../settings/per-asset.js';
import { rangeRows, type LimitRow } from './term.js';

/** Limits on the summed weight of some assets. Groups may overlap. */
export interface GroupLimit {
  readonly name: string;
  readonly assets: readonly string[];
  readonly min?: number;
  readonly max?: number;
}

/** Splits `name:min:max:rest`, where either limit may be blank. */
export function splitRange(flag: string, text: string, example: string): [Omit<GroupLimit, 'assets'>, string] {
  const [, name, min, max, rest] = /^([^:]+):([^:]*):([^:]*):(.+)$/.exec(text) ?? [];
  if (rest === undefined)
    throw new InputError(`${flag}: "${text}" is not name:min:max:assets. Write it like ${example}.`);
  return [
    { name, ...(min && { min: numberFromText(flag, min) }), ...(max && { max: numberFromText(flag, max) }) },
    rest,
  ];
}

const form: Form<readonly GroupLimit[], LimitRow[]> = {
  placeholder: 'name:min:max:A,B',
  repeatable: true,
  schema: (z) => {
    const limit = z.number().optional();
    return z.array(z.strictObject({ name: z.string(), assets: z.array(z.string()).min(1), min: limit, max: limit }));
  },
  fromText: (text, { flag }) => {
    const [range, members] = splitRange(flag, text, 'tech::30%:A,B');
    return [{ ...range, assets: members.split(',').map((asset) => asset.trim()) }];
  },
  resolve: (_field, groups, context) =>
    (groups ?? []).flatMap(({ name, assets, min, max }) => {
      const subject = `group "${name}"`;
      if (min === undefined && max === undefined)
        throw new InputError(`${subject} sets no limit. Give it a min or a max.`);
      const members = new Float64Array(context.assetCount);
      for (const i of assets.flatMap((asset) => context.index.find(subject, asset) ?? [])) members[i] = 1;
      const limit = (side: string, value: number | undefined, absent: number): number =>
        value === undefined ? absent : checked(`${side} of ${subject}`, value, weightRange(context));
      return rangeRows(subject, members, limit('min', min, -Infinity), limit('max', max, Infinity));
    }),
};

export const groups = setting('limits', form, 'limits on a group, such as tech::30%:A,B; repeatable', {
  flag: 'group',
  terms: (rows) => rows,
});
