import { describe, expect, it } from 'vitest';
import { readData, type DataSource } from '../../src/input/read-data.js';
import { expectReturns, file, weekdays, workbook } from './files.js';

const DAYS = ['2024-01-15', '2024-01-16', '2024-01-17'];
const ROWS = [
  [100, 50],
  [110, 51],
  [99, 61.2],
];

describe('several files', () => {
  it('joins them by date, each in its own dialect and meaning', async () => {
    const table = await readData([
      file('Date,Open,Close\n2024-01-15,1,100\n2024-01-16,1,110\n2024-01-18,1,99', 'A.csv'),
      file('Datum;B\n18.01.2024;-2,0%\n17.01.2024;1,5%'),
    ]);
    expect(table).toMatchObject({
      assets: ['A', 'B'],
      dates: ['2024-01-16', '2024-01-17', '2024-01-18'],
      lastPrices: [99, NaN],
    });
    expectReturns(table.returns[0], [0.1, NaN, -0.1]);
    expectReturns(table.returns[1], [NaN, 0.015, -0.02]);
  });

  it('makes one history of parts that agree, and two assets of those that do not', async () => {
    const early = file('date,A\n2024-01-15,100\n2024-01-16,110');
    const joined = await readData([file('date,A\n2024-01-16,110\n2024-01-17,99'), early]);
    expect(joined.lastPrices).toEqual([99]);
    expectReturns(joined.returns[0], [0.1, -0.1]);
    expect((await readData([early, file('date,A\n2024-01-16,7\n2024-01-17,8')])).assets).toEqual(['A', 'A (2)']);
  });

  it('matches months that are dated differently', async () => {
    const table = await readData([
      file('date,A\n2024-01-01,100\n2024-02-01,110\n2024-03-01,99'),
      file('date,B\n202401,50\n202402,51\n202403,61.2'),
    ]);
    expect(table).toMatchObject({ dates: ['2024-02-29', '2024-03-31'], periodsPerYear: 12 });
    expectReturns(table.returns[0], [0.1, -0.1]);
    expectReturns(table.returns[1], [0.02, 0.2]);
  });

  it('brings daily data down to the frequency of monthly data', async () => {
    const daily = file(
      `date,A\n${weekdays(60)
        .map((date, row) => `${date},${100 + row}`)
        .join('\n')}`,
    );
    const table = await readData([daily, file('date,B\n202401,50\n202402,51\n202403,61.2', 'b.csv')]);
    expectReturns(table.returns[0], [143 / 122 - 1, NaN]);
    expect(table.warnings).toEqual([expect.stringContaining('b.csv is monthly')]);
  });

  it('joins a coin’s weekend to Monday, beside an asset that trades on weekdays', async () => {
    const coin = file(`date,COIN\n${Array.from({ length: 28 }, (_, at) => `2024-1-${at + 1},${100 + at}`).join('\n')}`);
    const stock = file(
      `date,A\n${weekdays(20)
        .map((date) => `${date},5`)
        .join('\n')}`,
    );
    const table = await readData([coin, stock]);
    expect(table).toMatchObject({ periodsPerYear: 252, warnings: [], lastPrices: [127, 5] });
    expect(table.dates).toEqual(weekdays(20).slice(1));
    expect(table.returns[0][4]).toBeCloseTo(107 / 104 - 1, 12);
  });

  it('refuses to guess how undated rows line up', async () => {
    await expect(readData([file('A\n100\n110\n99'), file('B\n50\n51')])).rejects.toThrow(/has no dates/);
  });
});

describe('workbooks', () => {
  const prices = [['Title'], [], ['Name', 'A', 'B'], ...ROWS.map((row, at) => [new Date(DAYS[at]), ...row])];
  const single = (column: number) => [['Date', 'Close'], ...ROWS.map((row, at) => [new Date(DAYS[at]), row[column]])];

  it('reads the sheet with the most assets, says so, and reads another on request', async () => {
    const book = workbook({ Notes: [['Made up']], Rate: single(0), Prices: prices });
    expect(await readData(book)).toMatchObject({
      assets: ['A', 'B'],
      dates: DAYS.slice(1),
      warnings: [expect.stringMatching(/not "Rate".*--sheet/)],
    });
    expect((await readData(book, { sheet: 'rate' })).assets).toEqual(['book']);
    expect((await readData(book, { sheet: 3 })).warnings).toEqual([]);
    await expect(readData(book, { sheet: 'Other' })).rejects.toThrow(/--sheet one of "Notes", "Rate", "Prices"/);
  });

  it('joins sheets that each hold one asset', async () => {
    expect(await readData(workbook({ A: single(0), B: single(1) }))).toMatchObject({
      assets: ['A', 'B'],
      lastPrices: [99, 61.2],
    });
  });

  it('reports a fault in the main sheet in place of reading a lesser one', async () => {
    const book = workbook({ Rate: single(0), Prices: [...prices, [new Date('2024-01-18'), 'oops', 60]] });
    await expect(readData(book)).rejects.toThrow(/sheet "Prices", row 7, column 2: "oops"/);
  });

  it('reads error cells, numbers kept as text, and a table away from the corner', async () => {
    const table = await readData(
      workbook({
        Sheet1: [
          [],
          [null, 'Date', 'A', 'B'],
          [null, 45306, '100,0', '#N/A'],
          [null, 45307, '110,0', 1.5],
          [null, 45308, 99, 1.53],
        ],
      }),
    );
    expect(table.dates).toEqual(DAYS.slice(1));
    expectReturns(table.returns[0], [0.1, -0.1]);
    expectReturns(table.returns[1], [NaN, 0.02]);
  });

  it('splits lines that landed whole in the first column', async () => {
    const book = workbook({ Sheet1: [['date,A,B'], ...ROWS.map((row, at) => [[DAYS[at], ...row].join()])] });
    expect((await readData(book)).lastPrices).toEqual([99, 61.2]);
  });
});

describe('data in memory', () => {
  const dated = ROWS.map((row, at) => [DAYS[at], ...row]);
  it.each<[string, DataSource, string[], boolean]>([
    ['rows under a header', [['date', 'A', 'B'], ...dated], ['A', 'B'], true],
    ['bare rows', ROWS, ['Asset 1', 'Asset 2'], false],
    ['typed rows', ROWS.map((row) => Float64Array.from(row)), ['Asset 1', 'Asset 2'], false],
    ['one series', [100, 110, 99], ['Asset 1'], false],
    ['records', ROWS.map(([A, B], at) => ({ date: new Date(2024, 0, 15 + at), A, B })), ['A', 'B'], true],
    ['a frame indexed by date', { columns: ['A', 'B'], index: DAYS, values: ROWS }, ['A', 'B'], true],
    ['a frame with a date column', { columns: ['date', 'A', 'B'], index: [2, 0, 1], values: dated }, ['A', 'B'], true],
    ['a frame with numbered columns', { columns: [0, 1], index: [0, 1, 2], values: ROWS }, ['0', '1'], false],
  ])('reads %s', async (_, source, assets, hasDates) => {
    const table = await readData(source);
    expect(table).toMatchObject({ assets, dates: hasDates ? DAYS.slice(1) : null });
    expectReturns(table.returns[0], [0.1, -0.1]);
  });

  it('keeps a first row that begins with a gap', async () => {
    const table = await readData([
      [NaN, 50],
      [110, 51],
      [99, 61.2],
    ]);
    expectReturns(table.returns[0], [NaN, -0.1]);
    expectReturns(table.returns[1], [0.02, 0.2]);
  });

  it('refuses what is not data', async () => {
    await expect(readData([])).rejects.toThrow(/No data/);
    await expect(readData(42 as never)).rejects.toThrow(/must be a path/);
  });
});
