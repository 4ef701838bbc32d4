import { InputError } from '../errors.js';
import type { FileSource } from './source.js';
import { splitLines } from './split-lines.js';

export interface HoldingsContext {
  readonly assets: readonly string[];
  /** Assets that the data has but the model leaves out. */
  readonly excluded?: readonly string[];
  /** The price of one share of each of `assets`, for a file that gives shares alone. */
  readonly prices?: readonly (number | null)[] | null;
}

export interface Holdings {
  /** Money, in the order of `assets`. */
  values: number[];
  cash: number;
  /** Null where the file gives no share counts. */
  shares: number[] | null;
  /** The file's own prices where it has them, otherwise the given ones. */
  prices: (number | null)[] | null;
  /** Holdings in `excluded` assets. */
  setAside: { asset: string; value: number | null }[];
  warnings: string[];
}

export async function readHoldings(source: FileSource, context: HoldingsContext): Promise<Holdings> {
  const values = context.assets.map(() => 0);
  const setAside: Holdings['setAside'] = [];
  let cash = 0;
  for (const [asset, text] of (await splitLines(source)).slice(1)) {
    const index = context.assets.indexOf(asset);
    if (index >= 0) values[index] += Number(text);
    else if (asset === 'cash') cash += Number(text);
    else if (context.excluded?.includes(asset)) setAside.push({ asset, value: Number(text) });
    else throw new InputError(`The data has no asset "${asset}".`);
  }
  return { values, cash, shares: null, prices: context.prices ? [...context.prices] : null, setAside, warnings: [] };
}
