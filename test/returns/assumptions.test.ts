import { expect, test } from 'vitest';
import { fitModel, parseModel, readAssumptions, readData, serializeModel } from '../../src/index.js';
import { definePortfolio } from '../../src/portfolio/problem/problem.js';
import { compound, nextMean, nextVariance, selectModel, type FactorModel } from '../../src/returns/models/model.js';

const bytes = (text: string): Uint8Array => new TextEncoder().encode(text.replaceAll('|', '\n'));
const HEAD = 'Asset,Return,Volatility,A,B|';
const triple = (ab: number, ac: number, bc: number): Uint8Array =>
  bytes(`Asset,Return,Risk,A,B,C|A,5%,9%,1|B,5%,9%,${ab},1|C,5%,9%,${ac},${bc},1`);

test.each([
  `${HEAD}A,6.5%,17%,1,0.2|B,2%,6%,0.2,1`,
  `${HEAD}A,0.065,0.17,1,0.2|B,0.02,0.06,,1`,
  'Our outlook||CLASS;STD. DEV. (%);ARITHMETIC RETURN (%);Compound return;b;a|Equity|A;17;6,5;5,1;;1|B;6;2;1,8;1;0,2|Source: us',
  'Group,Name,Expected return,Risk,1,2|Equity,A,6.5,17,1|Debt,B,2,6,0.2,1',
])('twelve months compound to the figures of %s', async (text) => {
  const { model } = await readAssumptions(bytes(text));
  expect(model).toMatchObject({ assets: ['A', 'B'], periodsPerYear: 12, evidenceYears: 30 });
  const year = compound(parseModel(serializeModel(model)), 1) as FactorModel;
  expect(nextMean(year)).toEqual([expect.closeTo(1.065, 12), expect.closeTo(1.02, 12)]);
  expect(nextVariance(year)).toEqual([expect.closeTo(0.17 ** 2, 12), expect.closeTo(0.06 ** 2, 12)]);
  expect((year.loadings[0][0] * year.loadings[1][0] * year.factors.shockStd[0] ** 2) / (0.17 * 0.06)).toBeCloseTo(
    0.2,
    2,
  );
  await expect(readData(bytes(text))).rejects.toThrow(/holds assumptions/);
});

test('a compound return is the median of a lognormal year', async () => {
  // exp(0.05 + 0.2 Z) has median e^0.05, mean e^0.07, and deviation e^0.07 √(e^0.04 - 1).
  const row = `A,${Math.expm1(0.05)},${Math.exp(0.07) * Math.sqrt(Math.expm1(0.04))}`;
  const { model } = await readAssumptions(bytes(`Asset,Geometric return,Volatility|${row}`));
  expect(nextMean(model)[0] ** 12).toBeCloseTo(Math.exp(0.07), 12);
});

test.each([
  [`${HEAD}A,6.5,17,1,0.2|B,0.02,6,0.2,1`, /return of "B", 0.02, could be a fraction/],
  [`${HEAD}A,6%,17%,1,0.2|B,0.5,6%,0.2,1`, /return of "B", 0.5, could be a fraction/],
  [`${HEAD}A,6%,17%,1,0.2|B,2%,6%,0.5,1`, /"A" with "B" is 0.2 here and 0.5/],
  [`${HEAD}A,6%,17%,1|B,2%,6%,1.2,1`, /"B" with "A" is 1.2/],
  [`${HEAD}A,6%,17%,1|B,2%,6%,,1`, /"A" with "B" is missing/],
  [`${HEAD}A,6%,-17%,1|B,2%,6%,0,1`, /volatility of "A" cannot be/],
  ['Asset,Return,A,B|A,6%,1|B,2%,0,1', /column headed "volatility"/],
  ['Return,Volatility,A,Asset|6%,17%,1,A', /name in the first column/],
])('refuses %s', (text, message) => expect(readAssumptions(bytes(text))).rejects.toThrow(message));

test('repairs correlations that rounding made impossible, and no others', async () => {
  // With 0.9 and 0.9, the third is at least 2 · 0.81 - 1 = 0.62.
  expect((await readAssumptions(triple(0.9, 0.9, 0.61))).warnings).toEqual([expect.stringMatching(/rounding/)]);
  await expect(readAssumptions(triple(0.9, 0.9, 0.5))).rejects.toThrow(/cannot all hold.*"A"/);
});

test.each([
  'Date,MU,SD|2020-01-31,10,20|2020-02-29,11,21|2020-03-31,12,19',
  'Ticker,Date,Return,Volatility|A,2020-01-31,0.01,0.2|A,2020-02-29,0.02,0.2|A,2020-03-31,-0.01,0.2',
])('history stays history: %s', async (text) => {
  await expect(readAssumptions(bytes(text))).rejects.toThrow(/has no table of assets/);
  expect((await readData(bytes(text))).dates).not.toBeNull();
});

test('a fit says how many years its means rest on, and plans keep that', async () => {
  const table = await readData('data/simulated-funds.csv', { resample: 'monthly' });
  const years = table.returns[0].length / 12;
  const { model } = fitModel(table, { priorYears: 20 });
  expect(parseModel(serializeModel(model))).toMatchObject({ version: 3, evidenceYears: years + 20 });
  expect(parseModel({ ...model, version: 2 })).not.toHaveProperty('evidenceYears');
  expect(fitModel(table, { shrink: false, kind: 'bootstrap' }).model.evidenceYears).toBe(years);
  expect(fitModel(table, { pure: true }).model).not.toHaveProperty('evidenceYears');
  const few = selectModel(model, (all) => all.slice(0, 2));
  const settings = { horizon: '2y', rebalance: 'yearly', target: { [few.assets[0]]: 1 } } as const;
  expect(definePortfolio(few, { wealth: 1 }, settings).forecastModel.evidenceYears).toBe(years + 20);
});
