import { InputError } from '../../errors.js';
import { sum } from '../../numeric/statistics.js';
import { listNames, listSome } from '../../text/wording.js';
import { numberFromText, setting, weightRange, type Form } from './forms.js';
import { ANY, checked, type AssetIndex } from './per-asset.js';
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
  const find = (asset: string): number | number[] =>
    asset === '*' ? [...assets.keys()] : (positions.get(asset) ?? positions.get(keyOf(asset)) ?? []);
  return (listed) => [...new Set(listed.flatMap(find))];
}

function listedUnder(name: string, entries: readonly GroupLimit[]): string[] {
  return entries.flatMap((entry) => (keyOf(entry.name) === keyOf(name) && entry.assets) || []);
}

function namesOf(entries: readonly GroupLimit[]): string[] {
  return [...new Set(entries.flatMap((entry) => (entry.assets ? entry.name : [])))];
}

function membersOf({ name, assets }: GroupLimit, entries: readonly GroupLimit[], index: AssetIndex): number[] {
  if (assets) return index.findAll(`group "${name}"`, assets);
  const listed = listedUnder(name, entries);
  if (listed.length === 0) {
    const known = namesOf(entries);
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

/** Spreads each group's weight over its members: as they are held, which trades least, or equally if none is. */
export function spreadGroups(
  field: string,
  weights: Readonly<Record<string, number>>,
  entries: readonly GroupLimit[],
  index: AssetIndex,
  held: Float64Array | null,
): Record<string, number> {
  const [groups, owners] = [namesOf(entries), new Map<string, string>()];
  const partsOf = (name: string, weight: number): [string, number][] => {
    if (name === '*' || index.assets.includes(name) || index.isIgnored(name) || index.isCash(name))
      return [[name, weight]];
    if (!groups.some((group) => keyOf(group) === keyOf(name))) {
      if (groups.length === 0 || finder(index.assets)([name]).length > 0) return [[name, weight]];
      throw new InputError(
        `${field} names "${name}", which is neither an asset nor a group. The groups are ${listNames(groups, 20)}.`,
      );
    }
    const members = membersOf({ name }, entries, index);
    if (members.length === 0 && weight !== 0)
      throw new InputError(`${field} names "${name}", but the model leaves out all of that group. Drop it there.`);
    const sizes = members.map((i) => Math.max(0, held?.[i] ?? 0));
    const [total, whole] = [sum(sizes), checked(`${field} of ${name}`, weight, ANY)];
    return members.map((i, k) => [index.assets[i], whole * (total > 0 ? sizes[k] / total : 1 / members.length)]);
  };
  const parts = Object.entries(weights).flatMap(([name, weight]) =>
    partsOf(name, weight).map((part) => {
      const other = owners.get(part[0]);
      if (other !== undefined)
        throw new InputError(
          `${field} counts ${part[0]} twice, under "${other}" and "${name}". Name parts that do not overlap.`,
        );
      owners.set(part[0], name);
      return part;
    }),
  );
  return Object.fromEntries(parts);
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
    if (refers && !isLimit(range)) throw new InputError(`group "${range.name}" sets no limit. Give it a min or a max.`);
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
      for (const i of membersOf(entry, entries, context.index)) members[i] = 1;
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
