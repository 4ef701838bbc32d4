import { listSome } from '../../text/wording.js';
import type { AssetLimit } from '../terms/term.js';
import { setting, type Form, type Setting } from './forms.js';

/** Resolves to 0 for the assets named, and infinity for the rest. */
const assetList: Form<readonly string[], Float64Array | null> = {
  placeholder: 'A,B',
  repeatable: true,
  schema: (z) => z.array(z.string()),
  fromText: (text) => text.split(',').map((asset) => asset.trim()),
  resolve: (field, assets = [], { index, assetCount }) => {
    const named = index.findAll(field, [assets].flat());
    const limits = new Float64Array(assetCount).fill(Infinity);
    for (const i of named) limits[i] = 0;
    return named.length > 0 ? limits : null;
  },
};

type OneWay = Setting<readonly string[], Float64Array | null>;

function ban(name: string, on: AssetLimit['on'], values: Float64Array | null, assets: readonly string[]): AssetLimit[] {
  if (!values) return [];
  return [
    { shape: 'asset-limit', name, on, values, label: `${name} ${listSome(assets.filter((_, i) => values[i] === 0))}` },
  ];
}

export const neverSell: OneWay = setting('limits', assetList, 'assets that may be bought, but not sold; * for all', {
  terms: (values, { index }) => ban('never sell', 'sellLimit', values, index.assets),
});

export const neverBuy: OneWay = setting('limits', assetList, 'assets that may be sold, but not bought; * for all', {
  // A free first split is no trade, so there the asset is ruled out by its weight.
  termsOnModel: (values, { freeSplit, model }) =>
    ban('never buy', freeSplit ? 'maxWeight' : 'buyLimit', values, model.assets),
});
