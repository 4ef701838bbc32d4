import { expect, it } from 'vitest';
import { readData } from '../../src/input/read-data.js';
import { expectReturns, read, weekdays, workbook } from './files.js';

/** Thirty days of whole prices, far apart from column to column. */
const prices = (header: string) =>
  [
    header,
    ...weekdays(30).map((day, row) =>
      [
        day,
        ...header
          .split('\n')[0]
          .split(',')
          .slice(1)
          .map((_, column) => 100 * 2 ** column + ((row * 3) % 7)),
      ].join(),
    ),
  ].join('\n');

it.each([
  'LOW,OPEN,RET,MAX',
  'LOW,NAV,AAPL',
  'Low,Mid,High',
  'Low Beta,Mid Beta,High Beta',
  'US Total Return,US Low Vol,US High Yield',
  'Index,Fund',
  'Stock,Price Index',
])('reads %s as assets', async (names) => {
  expect((await read(prices(`Date,${names}`))).assets).toEqual(names.split(','));
});

it.each([
  ['Price,Close,Close,Volume,Volume\nTicker,LOW,NAV,LOW,NAV\nDate,,,,', ['LOW', 'NAV'], 0.03],
  ['Datum,Bid,Ask,Stängningskurs,Genomsnitt,Volym,Omsättning,Avslut', ['test'], 3 / 400],
  ['Date,Open,Close Adjusted for splits only.,Adj Close Adjusted for splits and dividends.', ['test'], 3 / 400],
])('finds the fields in %j', async (header, assets, first) => {
  const table = await read(prices(header));
  expect(table.assets).toEqual(assets);
  expect(table.returns[0][0]).toBeCloseTo(first, 10);
});

it('takes short capitals for fields where the numbers are one asset’s', async () => {
  const table = await read('DATE;OPEN;HIGH;LOW;LAST\n2024-01-01;9,5;10,5;9,1;10\n2024-01-02;10,2;11,5;10,1;11');
  expectReturns(table.returns[0], [0.1]);
});

it('fills in blank names only where each name is written once', async () => {
  const text = 'ticker,date,close\nAA,2024-01-01,10\n,2024-01-02,11\nBB,2024-01-01,20\n,2024-01-02,19';
  const { assets, returns } = await read(text);
  expect(assets).toEqual(['AA', 'BB']);
  expectReturns([returns[0][0], returns[1][0]], [0.1, -0.05]);
  await expect(read(`${text}\nAA,2024-01-03,12`)).rejects.toThrow(/line 3, column 1: the row names no asset/);
});

it('reads a month and a two-digit year, but not a day without its year', async () => {
  const table = await read('Month,A\n02/20,12\n01/20,11\n12/19,10');
  expect(table.dates).toEqual(['2020-01', '2020-02']);
  expect((await read('Day,A\n01/20,10\n01/21,11\n01/22,12')).dates).toBeNull();
});

it('refuses cumulative returns', async () => {
  const text = ['Date,A', ...weekdays(30).map((day, row) => `${day},${row - 8 + (row % 3)}%`)].join('\n');
  await expect(read(text)).rejects.toThrow(/cumulative returns.*--values returns/);
  expect((await read(text, { values: 'returns' })).returns[0][0]).toBe(-0.08);
});

it('keeps the units of a file when only its riskless rate is read', async () => {
  const text = 'Month,Stocks,Bills\n202401,-4.1,0.04\n202402,3.2,0.05\n202403,-2.5,0.03';
  const table = await read(text, { onlyAssets: ['Bills'], values: 'returns' });
  expectReturns(table.returns[0], [0.0004, 0.0005, 0.0003]);
});

it('prefers the sheet of adjusted closes to those of other fields', async () => {
  const sheet = (last) => [
    ['Date', 'A', 'B'],
    ['2024-01-01', 10, 10],
    ['2024-01-02', last, last],
  ];
  const table = await readData(workbook({ Volume: sheet(14), Close: sheet(12), 'Adj Close': sheet(11) }));
  expectReturns(table.returns[0], [0.1]);
});
