import { InputError } from '../../errors.js';
import type { Term } from '../terms/term.js';
import type { Context } from './forms.js';
import { isList } from './per-asset.js';
import { ENTRIES, SETTINGS, type PortfolioSettings, type ResolvedSettings } from './table.js';

/** Checks every setting and fills in the defaults. A misspelt limit must not be passed over in silence. */
export function resolveSettings(given: PortfolioSettings, context: Context): ResolvedSettings & { terms: Term[] } {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(SETTINGS, name));
  if (unknown !== undefined)
    throw new InputError(`"${unknown}" is not a setting. They are ${Object.keys(SETTINGS).join(', ')}.`);
  const resolved: Record<string, unknown> = {};
  const terms = ENTRIES.flatMap(([name, entry]) => {
    resolved[name] = entry.form.resolve(name, given[name], context, entry.fallback && resolved[entry.fallback]);
    return entry.terms?.(resolved[name], context) ?? [];
  });
  return { ...(resolved as ResolvedSettings), terms };
}

/** `overrides` on top of `base`. A general cost also replaces the separate costs that lie beneath it. */
export function overridden(base: PortfolioSettings, overrides: PortfolioSettings): PortfolioSettings {
  const { buyCost, sellCost, ...rest } = base;
  const kept = overrides.cost === undefined ? { buyCost, sellCost } : {};
  return Object.fromEntries(Object.entries({ ...rest, ...kept, ...overrides }).filter(([, one]) => one !== undefined));
}

/** Turns lists in the order of `assets` into values by name, which suit any model of those assets. */
export function byAssetName(settings: PortfolioSettings, assets: readonly string[]): PortfolioSettings {
  const changed = ENTRIES.filter(([name, { form }]) => form.mapAssets && settings[name]).map(([name, { form }]) => [
    name,
    form.mapAssets!(settings[name], (each) =>
      isList(each) && each.length === assets.length ? Object.fromEntries(assets.map((one, i) => [one, each[i]])) : each,
    ),
  ]);
  return { ...settings, ...Object.fromEntries(changed) };
}
