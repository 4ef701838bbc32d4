import { InputError } from '../../errors.js';
import { listNames, listSome } from '../../text/wording.js';
import { numberFromText, setting, weightRange, type Context, type Form } from './forms.js';
import { checked } from './per-asset.js';
import { rangeRows, type LimitRow } from '../terms/term.js';

/**
 * Limits on the summed weight of some assets. Groups may overlap. An entry without limits only lists members, which
 * need not all be in the data. An entry without assets limits the group that others list under its name.
 */
export interface GroupLimit {
  readonly name: string;
  readonly assets?: readonly string[];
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

const EXPECTED = 'expected a list of {name, assets} for members, and of {name, min, max} for limits';

const keyOf = (name: string): string => name.normalize('NFKC').trim().toLowerCase().replace(/\.$/, '');
const isLimit = ({ min, max }: GroupLimit): boolean => min !== undefined || max !== undefined;

/** Finds the listed assets, in any case of letters, and passes over the rest. */
function finder(assets: readonly string[]): (listed: readonly string[]) => number[] {
  const positions = new Map([
    ...assets.map((asset, i) => [keyOf(asset), i] as const),
    ...assets.map((asset, i) => [asset, i] as const),
  ]);
  return (listed) => [...new Set(listed.flatMap((asset) => positions.get(asset) ?? positions.get(keyOf(asset)) ?? []))];
}

function listedUnder(name: string, entries: readonly GroupLimit[]): string[] {
  return entries.flatMap((entry) => (keyOf(entry.name) === keyOf(name) && entry.assets) || []);
}

function membersOf({ name, assets }: GroupLimit, entries: readonly GroupLimit[], { index }: Context): number[] {
  if (assets) return assets.flatMap((asset) => index.find(`group "${name}"`, asset) ?? []);
  const listed = listedUnder(name, entries);
  if (listed.length === 0) {
    const known = [...new Set(entries.flatMap((entry) => (entry.assets ? entry.name : [])))];
    throw new InputError(
      `There is no group "${name}". ` +
        (known.length > 0
          ? `The groups are ${listNames(known, 20)}.`
          : `List its assets, as in ${name}::30%:A,B, or give --groups a file of asset and group.`),
    );
  }
  const members = finder(index.assets)(listed);
  if (members.length > 0 || listed.some((asset) => index.isIgnored(asset))) return members;
  throw new InputError(
    `No asset of group "${name}" is in the data. It lists ${listSome(listed)}, and the data has ${listSome(index.assets)}.`,
  );
}

/** Members and limits replace their own kind only, so that a file of members drops no limit. */
export function overriddenGroups(base: readonly GroupLimit[], overrides: readonly GroupLimit[]): GroupLimit[] {
  const replaced = new Set(overrides.map(isLimit));
  return [...base.filter((entry) => !replaced.has(isLimit(entry))), ...overrides];
}

export interface GroupWeight {
  readonly name: string;
  /** A share of the wealth after today's costs. */
  readonly weight: number;
}

interface Holder {
  readonly assets: readonly string[];
  readonly holdings: readonly number[];
  readonly cash: number;
  readonly settings: { readonly groups?: readonly GroupLimit[] };
}

/** The weight of each group that has an asset in the plan, the largest first. */
export function groupWeights({ assets, holdings, cash, settings }: Holder): GroupWeight[] {
  const find = finder(assets);
  const wealth = holdings.reduce((total, value) => total + value, cash);
  return (settings.groups ?? [])
    .map(({ name, assets: listed = [] }) => ({ name, members: find(listed) }))
    .filter(({ members }) => members.length > 0)
    .map(({ name, members }) => ({ name, weight: members.reduce((total, i) => total + holdings[i], 0) / wealth }))
    .sort((a, b) => b.weight - a.weight);
}

/** An asset that a list of members leaves out may be misspelt there, and would then escape its group's limit. */
export function ungroupedWarnings({ assets, settings: { groups: entries = [] } }: Holder): string[] {
  if (entries.every(isLimit)) return [];
  const grouped = new Set(finder(assets)(entries.flatMap((entry) => entry.assets ?? [])));
  const rest = assets.filter((_, i) => !grouped.has(i));
  return rest.length > 0 ? [`In no group, and so under no group's limit: ${listSome(rest)}.`] : [];
}

const form: Form<readonly GroupLimit[], LimitRow[]> = {
  placeholder: 'name:min:max[:A,B]',
  repeatable: true,
  schema: (z) => {
    const limit = z.number().optional();
    const assets = z.array(z.string()).min(1).optional();
    return z.array(z.strictObject({ name: z.string(), assets, min: limit, max: limit }), { error: EXPECTED });
  },
  fromText: (text, { flag }) => {
    const refers = text.split(':').length === 3;
    const [range, members] = splitRange(flag, refers ? `${text}:*` : text, 'tech::30%:A,B');
    if (!isLimit(range)) throw new InputError(`group "${range.name}" sets no limit. Give it a min or a max.`);
    return [refers ? range : { ...range, assets: members.split(',').map((asset) => asset.trim()) }];
  },
  resolve: (field, groups, context) => {
    const entries = groups ?? [];
    if (!Array.isArray(groups ?? [])) throw new InputError(`${field}: ${EXPECTED}.`);
    return entries.flatMap((entry) => {
      const { name, assets, min, max } = entry;
      const subject = `group "${name}"`;
      if (!isLimit(entry)) {
        if (assets) return [];
        throw new InputError(`${subject} sets no limit. Give it a min or a max.`);
      }
      const members = new Float64Array(context.assetCount);
      for (const i of membersOf(entry, entries, context)) members[i] = 1;
      const limit = (side: string, value: number | undefined, absent: number): number =>
        value === undefined ? absent : checked(`${side} of ${subject}`, value, weightRange(context));
      return rangeRows(subject, members, limit('min', min, -Infinity), limit('max', max, Infinity));
    });
  },
};

export const groups = setting('limits', form, 'limits on a group, such as tech::30%:A,B; repeatable', {
  flag: 'group',
  terms: (rows) => rows,
});
