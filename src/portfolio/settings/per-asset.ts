import { InputError } from '../../errors.js';

/** One value for every asset, a list in the order of the assets, or values by name with `"*"` for the rest. */
export type PerAsset = number | readonly number[] | Readonly<Record<string, number>>;

export function isList(each: PerAsset): each is readonly number[] {
  return Array.isArray(each) || ArrayBuffer.isView(each);
}

/** The values a setting may take; `expected` completes "must be …". */
export interface Range {
  readonly expected: string;
  readonly accepts: (value: number) => boolean;
}

export const ANY: Range = { expected: 'a number', accepts: () => true };
export const POSITIVE: Range = { expected: 'above 0', accepts: (value) => value > 0 };
export const NON_NEGATIVE: Range = { expected: '0 or more', accepts: (value) => value >= 0 };
export const SHARE: Range = { expected: 'from 0 to 1', accepts: (x) => x >= 0 && x <= 1 };

export function wholeRange(least: number, most: number = Infinity): Range {
  return {
    expected: `a whole number ${most < Infinity ? `from ${least} to ${most}` : `of ${least} or more`}`,
    accepts: (value) => Number.isInteger(value) && value >= least && value <= most,
  };
}

export function checked(field: string, value: unknown, range: Range): number {
  if (typeof value === 'number' && Number.isFinite(value) && range.accepts(value)) return value;
  throw new InputError(
    `${field} must be ${range.expected}, not ${typeof value === 'number' ? value : JSON.stringify(value)}.`,
  );
}

/** Turns settings that name assets into vectors in the model's order. */
export class AssetIndex {
  private readonly positions: Map<string, number>;

  /** @param ignored Names that are known but not modelled: settings about them are passed over. */
  constructor(
    readonly assets: readonly string[],
    private readonly ignored: ReadonlySet<string>,
  ) {
    this.positions = new Map(assets.map((asset, i) => [asset, i]));
  }

  isIgnored(asset: string): boolean {
    return this.ignored.has(asset);
  }

  /** The position of an asset, or undefined for an ignored one. */
  find(field: string, asset: string): number | undefined {
    const position = this.positions.get(asset);
    if (position !== undefined || this.ignored.has(asset)) return position;
    const near = this.assets.find((name) => name.trim().toLowerCase() === asset.trim().toLowerCase());
    const remedy =
      near === undefined ? `Its assets begin ${this.assets.slice(0, 5).join(', ')}.` : `Did you mean "${near}"?`;
    throw new InputError(`${field} names "${asset}", which is not in the model. ${remedy}`);
  }

  /** The positions of a list of assets, in which `*` stands for all. */
  findAll(field: string, assets: readonly string[]): number[] {
    return assets.flatMap((asset) => (asset === '*' ? [...this.assets.keys()] : (this.find(field, asset) ?? [])));
  }

  /** Whether a weight by this name is that of cash. An asset's name wins. */
  isCash(name: string): boolean {
    return /^cash$/i.test(name) && !this.positions.has(name);
  }

  /** One value per asset; `fallback` serves the assets that `given` leaves out. */
  expand(field: string, given: PerAsset | undefined, fallback: number | Float64Array, range: Range): Float64Array {
    const count = this.assets.length;
    const values = typeof fallback === 'number' ? new Float64Array(count).fill(fallback) : fallback.slice();
    if (given === undefined) return values;
    if (typeof given !== 'object' || given === null) return values.fill(checked(field, given, range));
    if (isList(given)) {
      if (given.length !== count) {
        throw new InputError(
          `${field} lists ${given.length} values for ${count} assets. Give one each, or name the assets.`,
        );
      }
      return values.map((_, i) => checked(`${field} of ${this.assets[i]}`, given[i], range));
    }
    const { '*': rest, ...named } = given;
    if (rest !== undefined) values.fill(checked(field, rest, range));
    for (const [asset, value] of Object.entries(named)) {
      const position = this.find(field, asset);
      if (position !== undefined) values[position] = checked(`${field} of ${asset}`, value, range);
    }
    return values;
  }
}
