import { expect, it } from 'vitest';
import { readGroups } from '../../src/input/lists/read-groups.js';
import { readData } from '../../src/input/read-data.js';
import { AssetIndex } from '../../src/portfolio/settings/per-asset.js';
import { overridden, resolveSettings } from '../../src/portfolio/settings/resolve.js';
import { fitModel } from '../../src/returns/fit/fit.js';
import { parseModel, serializeModel } from '../../src/returns/models/model-file.js';
import { pastAt } from '../../src/studies/backtest/setup.js';
import { file, weekdays, workbook } from './files.js';

const days = weekdays(260);
const price = (t: number) => 50 + ((t * 7) % 11);
// 1,000 in money a day at first, and then 5,000.
const shares = (t: number) => (t < 130 ? 1000 : 5000) / price(t);
const csv = (header: string, row: (t: number) => string, name?: string, step = 1) =>
  file([header, ...days.flatMap((day, t) => (t % step ? [] : `${day},${row(t)}`))].join('\n'), name);
const yahoo = (name: string, step = 1) =>
  csv('Date,Close,Adj Close,Volume', (t) => `${price(t)},${price(t) / 2},${shares(t)}`, name, step);
const bare = () => csv('Date,B', (t) => `${price(3 * t)}`);

it.each([
  ['joined files', () => [bare(), yahoo('A.csv')], {}, [null, 5000]],
  ['resampled files', () => [yahoo('A.csv'), bare()], { resample: 'monthly' }, [5000, null]],
  ['weekly totals', () => yahoo('A.csv', 5), {}, [(5000 * 52) / 252]],
  ['a long table', () => csv('date,ticker,close,volume', (t) => `A,${price(t)},${shares(t)}`), {}, [5000]],
  ['a coin', () => csv('Date,Close,Volume', (t) => `${price(t)},700`, 'BTC-USD.csv'), {}, [700]],
  [
    'two header rows',
    () =>
      csv(
        'Price,Close,Close,Volume,Volume\nTicker,A,B,A,B\nDate,,,,',
        (t) => `${price(t)},${price(3 * t)},${shares(t)},0`,
      ),
    {},
    [5000, null],
  ],
] as const)('keeps the daily volume of %s in the model file', async (_, sources, options, expected) => {
  const table = await readData(sources(), options);
  expect(table.summary).toContain('with volumes');
  const model = parseModel(JSON.parse(serializeModel(fitModel(table, { minHistory: 3 }).model)));
  expect(model.dailyVolume).toEqual(expected.map((money) => money && expect.closeTo(money, 6)));
});

it("shows a backtest's fit only its own window's volumes", async () => {
  const past = pastAt({ table: await readData(yahoo('A.csv')), window: 100 } as never, 20);
  expect(fitModel(past).model.dailyVolume![0]).toBeCloseTo(1000, 6);
});

const members = [
  { name: 'Tech', assets: ['A', 'B'] },
  { name: 'US', assets: ['A'] },
];

it.each([
  file('A,Tech\nB,tech\nA,US'),
  file('My list\n\nName;GICS Sector;Ticker;Weight;Country\nAcme;Tech;A;3;US\nBolt;Tech;B;4;n/a'),
  workbook({
    Notes: [['none']],
    List: [
      ['Group', 'Asset'],
      ['Tech', 'A'],
      ['Tech', 'B'],
      ['US', 'A'],
    ],
  }),
])('reads groups from $name', async (source) => {
  expect(await readGroups(source)).toEqual(members);
});

it('limits a group by name, though it lists assets that the data lacks', () => {
  const rows = (groups) => resolveSettings({ groups }, new AssetIndex(['a', 'C'], new Set()), 1, 12).groups;
  expect(rows([...members, { name: 'tech', max: 0.3 }])).toEqual(rows([{ name: 'tech', assets: ['a'], max: 0.3 }]));
  expect(() => rows([...members, { name: 'oil', max: 0.3 }])).toThrow(/no group "oil".*Tech/);
  expect(() =>
    rows([
      { name: 'x', assets: ['Z'] },
      { name: 'x', max: 0.3 },
    ]),
  ).toThrow('No asset of group "x"');
});

it("keeps a settings file's group limits when members are given", () => {
  const limit = { name: 'Tech', max: 0.3 };
  expect(overridden({ groups: [limit] }, { groups: members }).groups).toEqual([limit, ...members]);
});
