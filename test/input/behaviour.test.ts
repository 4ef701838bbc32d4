import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { rowTexts } from '../../src/input/cells/grid.js';
import { openFile } from '../../src/input/files/open-file.js';
import { arrowZones } from '../../src/input/files/parquet-times.js';
import { readData } from '../../src/input/read-data.js';
import { expectReturns, file, weekdays, workbook } from './files.js';

const MONTHS = Array.from({ length: 48 }, (_, t) => new Date(Date.UTC(2015, t + 1, 0)).toISOString().slice(0, 10));
const price = (t: number) => 100 + t + 6 * Math.sin(t * t);
const table = (columns: Record<string, (t: number) => number>, dates = MONTHS, name?: string) =>
  file(
    [
      ['Date', ...Object.keys(columns)],
      ...dates.map((date, t) => [date, ...Object.values(columns).map((at) => at(t))]),
    ].join('\n'),
    name,
  );

describe('an asset behaves like one', () => {
  it.each<[string, (t: number) => number, boolean]>([
    ['dgs10', (t) => price(t + 5) / 40, false],
    ['Bund yield (%)', (t) => price(t + 5) / 40, false],
    ['CPI', (t) => 200 + t / 3, false],
    ['Real Earnings', (t) => 80 + t, false],
    ['CPI', (t) => price(3 * t), true],
    ['CAPE', (t) => price(3 * t), true],
    ['High Yield', (t) => price(t + 5) / 20, true],
    ['Exchange rate', (t) => price(t + 5) / 80, true],
  ])('%s (case %#)', async (name, values, isAsset) => {
    const source = table({ A: price, [name]: values });
    expect((await readData(source)).assets).toEqual(isAsset ? ['A', name] : ['A']);
    expect((await readData(source, { keepAssets: [name] })).assets).toEqual(['A', name]);
  });

  it('says why a file of yields leaves nothing', async () => {
    await expect(readData(table({ DGS10: (t) => 2 + t / 100 }))).rejects.toThrow(/yield or a rate, from 2 to 2.47/);
  });

  it('ends a dead stock, but not bills that earn nothing', async () => {
    const source = table({ A: price, Dead: (t) => price(Math.min(t, 20)), Bills: (t) => 100 + Math.min(t, 20) });
    const counts = async (keepAssets: string[]) =>
      (await readData(source, { keepAssets })).returns.map((values) => values.filter(Number.isFinite).length);
    expect(await counts([])).toEqual([47, 20, 47]);
    expect(await counts(['Dead'])).toEqual([47, 47, 47]);
  });

  it('warns of steps and of smoothness under any name', async () => {
    const { warnings } = await readData(table({ X: (t) => price(t - (t % 12)), Y: (t) => 50 + Math.sin(t / 3) }));
    expect(warnings.join()).toMatch(/"X" is unchanged in 94%.*"Y" has/);
  });

  it.each([
    ['X(RI)', 'X(WC02999)', 'X(NEW1)', 'X(NEW2)'],
    ['X - TOT RETURN IND', 'X - INVENTORIES', 'X - CASH', 'X - EMPLOYEES'],
  ])('reads one asset from %s and its accounts', async (index, ...fields) => {
    const columns = { [index]: price, ...Object.fromEntries(fields.map((name) => [name, (t: number) => 900 + t])) };
    expect((await readData(table(columns))).assets).toEqual(['X']);
  });

  it('passes over settings above, growth beside and averages below', async () => {
    let level = 100;
    const rows = MONTHS.map((_, t) => `${1970 + t},${Math.sin(t * t) / 5},${(level *= 1 + Math.sin(t * t) / 5)}`);
    const text = [
      'Start,,1990',
      'Sum,,812.4',
      'Rate,,0.05',
      '',
      'Year,A,Grown',
      ...rows,
      '',
      'Average',
      '1970-2017,0.01,',
    ];
    expect((await readData(file(text.join('\n')))).assets).toEqual(['A']);
  });
});

it("joins an exchange's daily files, keeping a bond apart from the share", async () => {
  const days = weekdays(3).map((day, t) => {
    const rows = [`ACME,${t ? 'EQ' : 'BE'},${[100, 110, 99][t]}`, `ACME,N1,${1000 + t}`, `BOLT,EQ,${50 + t}`];
    return file(['SYMBOL,SERIES,CLOSE,TIMESTAMP', ...rows.map((row) => `${row},${day}`)].join('\n'), `${day}.csv`);
  });
  const { assets, returns } = await readData(days);
  expect(assets).toEqual(['ACME', 'ACME N1', 'BOLT']);
  expectReturns(returns[0], [0.1, -0.1]);
});

it.each([
  ['BTC-USD', 'Low High Open Close Volume', 7, 700],
  ['BTC-USD', 'Close Volume', 7.5, 750],
  ['bitcoin', 'Price market_cap total_volume', 7, 7],
])("values a coin's volume by its vendor: %s, %s", async (name, headers, volume, money) => {
  const columns = headers.split(' ').map((header) => [header, () => (/volume/i.test(header) ? volume : 100)]);
  const { volumes } = await readData(table(Object.fromEntries(columns), weekdays(9), `${name}.csv`));
  expect(volumes![0][3]).toBeCloseTo(money);
});

it('finds a zone without a region, and takes no column for one', () => {
  expect(arrowZones(btoa('\x03\0\0\0MET\0\x03\0\0\0CET\0'), ['MET'])).toEqual(['CET']);
});

describe('a workbook shows what a spreadsheet would', () => {
  const book = workbook({
    Old: [['old', 1]],
    New: [
      ['Tech', 'A', 0.08125],
      [null, 'B', 7],
    ],
  });
  const formula = '<f>1+1</f><v>0</v>';
  it.each<[string, string[], string[]]>([
    ['percent', ['"0"/><xf', '"10"/><xf'], ['Tech,A,8.1250%', ',B,700%']],
    [
      'merged labels',
      ['</sheetData>', '$&<mergeCell ref="A1:A2"/><mergeCell ref="C1:C2"/>'],
      ['Tech,A,0.08125', 'Tech,B,7'],
    ],
    ['inline text with a value', ['<is>', '<v>x</v><is>'], ['Tech,A,0.08125', ',B,7']],
    ['a formula that gives 0', ['<v>7</v>', formula], ['Tech,A,0.08125', ',B,0']],
    [
      'no results',
      ['<v>7</v>', formula, '</sheets>', '$&<calcPr fullCalcOnLoad="1"/>'],
      ['Tech,A,0.08125', ',B,=1+1 (never calculated)'],
    ],
  ])('%s, outside xl/ and after a hidden sheet', async (_, edits, expected) => {
    const parts = {
      '_rels/.rels': strToU8(
        '<Relationships><Relationship Type="a/officeDocument" Target="/b/workbook.xml"/></Relationships>',
      ),
    };
    for (const [path, bytes] of Object.entries(unzipSync(book.bytes))) {
      let xml = strFromU8(bytes).replace('name="Old"', '$& state="hidden"');
      for (let at = 0; at < edits.length; at += 2) xml = xml.replace(edits[at], edits[at + 1]);
      Object.assign(parts, { [path.replace('xl/', 'b/')]: strToU8(xml) });
    }
    const [{ grid }] = await openFile({ name: 'book.xlsx', bytes: zipSync(parts) }, {});
    expect([0, 1].map((row) => rowTexts(grid, row).join())).toEqual(expected);
  });
});
