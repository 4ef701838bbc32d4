import { InputError } from '../../errors.js';
import { sum } from '../../numeric/statistics.js';
import { formatPercent } from '../../text/numbers.js';
import { each, type Form } from './forms.js';
import { ANY, isList, type PerAsset } from './per-asset.js';

export const MIX_NAMES = ['equal-weight', 'min-risk', 'max-sharpe', 'risk-parity'] as const;
export type MixName = (typeof MIX_NAMES)[number];

/** Published weights are rounded, so their sum may miss 1 by this much. */
const ROUNDING = 0.005;
const weights = each(ANY, 0);

/** A portfolio: one of `names`, or weights that add up to 1, of which `cash` may be one. Resolves to null if absent. */
export function mix<const Name extends string>(
  ...names: Name[]
): Form<Name | Exclude<PerAsset, number>, Name | Float64Array | null> {
  const isName = (text: unknown): text is Name => names.includes(text as Name);
  const refusal = (field: string, value: unknown): InputError =>
    new InputError(`${field}: "${value}" is not ${names.join(', ')}, weights such as A=60%,B=40%, or a file of them.`);
  return {
    placeholder: 'mix',
    schema: (z) => z.union([z.enum(names), z.array(z.number()), z.record(z.string(), z.number())]),
    fromText: (text, source) => {
      if (isName(text)) return text;
      if (!source.isFile(text) && !text.includes('=')) throw refusal(source.flag, text);
      return weights.fromText(text, source) as Record<string, number> | Promise<Record<string, number>>;
    },
    mapAssets: (value, change) => (isName(value) ? value : (change(value) as Record<string, number>)),
    resolve: (field, value, context) => {
      if (value === undefined || isName(value)) return value ?? null;
      if (typeof value !== 'object' || value === null) throw refusal(field, value);
      const isCash = (name: string): boolean => context.index.isCash(name);
      const entries = isList(value) ? [] : Object.entries(value);
      const missing = entries.find(([name, weight]) => weight !== 0 && context.index.isIgnored(name));
      if (missing) throw new InputError(`${field} names "${missing[0]}", which the model leaves out. Drop it there.`);
      const invested = isList(value) ? value : Object.fromEntries(entries.filter(([name]) => !isCash(name)));
      const shares = weights.resolve(field, invested, context);
      const total = sum(shares) + sum(entries.filter(([name]) => isCash(name)).map(([, weight]) => weight));
      if (Math.abs(total - 1) <= ROUNDING) return shares.map((share) => share / total);
      const remedy = Math.abs(total - 100) < 1 ? 'Write 60% or 0.6, not 60.' : 'Name any rest as cash.';
      throw new InputError(`The weights of ${field} add up to ${formatPercent(total)}, not 100%. ${remedy}`);
    },
  };
}
