import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { fitModel } from '../../src/returns/fit/fit.js';
import { parseModel, serializeModel } from '../../src/returns/models/model-file.js';
import { nextMean, nextVariance } from '../../src/returns/models/model.js';
import { simulateMarket } from '../../src/returns/simulate.js';

// Files of version 1 must load for ever: do not change this one.
const text = readFileSync(new URL('fixtures/model-v1.json', import.meta.url), 'utf8');
const saved = JSON.parse(text);
const close = (values) => values.map((value) => expect.closeTo(value, 12));

test('a file of version 1 means what it did', () => {
  const model = parseModel(text);
  expect(model).toEqual(saved);
  expect(nextMean(model)).toEqual(close([1.011, 1.0015]));
  expect(nextVariance(model)).toEqual(close([0.05 ** 2, 0.005 ** 2]));
});

test('the least file has no factors and no optional fields, and unknown fields are ignored', () => {
  const factors = { current: [], persistence: [], shockStd: [] };
  const least = { ...saved, excluded: undefined, lastPrices: undefined, loadings: [[], []], factors };
  expect(parseModel(JSON.stringify({ ...least, comment: 'mine' }))).toEqual(least);
});

test.each([{}, { dynamics: 'ar1' }, { factors: 0 }, { pure: true }, { kind: 'bootstrap' }])(
  'a model fitted with %j reads back exactly',
  (options) => {
    const { model } = fitModel(simulateMarket({ assets: 6, weeks: 60 }), options);
    expect(parseModel(serializeModel(model))).toEqual(model);
  },
);

test.each([
  [{ format: 'dsafolio-plan' }, /format is "dsafolio-plan"/],
  [{ version: 4 }, /version is 4.*Upgrade/],
  [{ version: 3, evidenceYears: 0 }, /evidenceYears is 0/],
  [{ version: '1' }, /version is "1"/],
  [{ kind: 'garch' }, /kind is "garch"/],
  [{ assets: [] }, /assets is empty/],
  [{ assets: ['A', 'A'] }, /assets\[1\] repeats "A"/],
  [{ periodsPerYear: 0 }, /periodsPerYear is 0/],
  [{ intercept: [1] }, /intercept has length 1\. Give 2/],
  [{ intercept: [1, null] }, /intercept\[1\] is null/],
  [{ intercept: [0.006, 0.002] }, /Give gross returns/],
  [{ loadings: [[1], [1, 2]] }, /loadings\[1\] has length 2/],
  [{ loadings: [[1], [1e300]] }, /loadings\[1\]\[0\]/],
  [{ residualStd: [0.1, -0.1] }, /residualStd\[1\] is -0.1/],
  [{ residualStd: undefined }, /residualStd is missing/],
  [{ factors: { ...saved.factors, persistence: [1.5] } }, /persistence\[0\] is 1.5/],
  [{ kind: 'bootstrap', deviations: [] }, /deviations is empty/],
  [{ kind: 'bootstrap', deviations: [[0.1, 0]] }, /deviations of Stocks average 0.100/],
])('refuses %j, naming the file and the field', (change, message) => {
  const parse = () => parseModel({ ...saved, ...change }, 'my.json');
  expect(parse).toThrow(InputError);
  expect(parse).toThrow(new RegExp(`^my.json: .*${message.source}`));
});

test('broken JSON is refused with its line', () => {
  expect(() => parseModel(text.replace('12,', '12'), 'my.json')).toThrow(/my.json, line 7 is not valid JSON/);
  expect(() => parseModel('[]')).toThrow(/the top level is a list/);
});
