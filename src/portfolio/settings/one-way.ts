import { setting, type Form, type Setting } from './forms.js';

/** Resolves to 0 for the assets named, and infinity for the rest. */
const assetList: Form<readonly string[], Float64Array | null> = {
  placeholder: 'A,B',
  repeatable: true,
  schema: (z) => z.array(z.string()),
  fromText: (text) => text.split(',').map((asset) => asset.trim()),
  resolve: (field, assets = [], { index, assetCount }) => {
    const named = [assets].flat().flatMap((asset) => index.find(field, asset) ?? []);
    const limits = new Float64Array(assetCount).fill(Infinity);
    for (const i of named) limits[i] = 0;
    return named.length > 0 ? limits : null;
  },
};

type OneWay = Setting<readonly string[], Float64Array | null>;

export const neverSell: OneWay = setting('limits', assetList, 'assets that may be bought, but not sold', {
  terms: (values) => (values ? [{ shape: 'asset-limit', name: 'never sell', on: 'sellLimit', values }] : []),
});

export const neverBuy: OneWay = setting('limits', assetList, 'assets that may be sold, but not bought', {
  // A free first split is no trade, so there the asset is ruled out by its weight.
  termsOnModel: (values, { freeSplit }) =>
    values ? [{ shape: 'asset-limit', name: 'never buy', on: freeSplit ? 'maxWeight' : 'buyLimit', values }] : [],
});
