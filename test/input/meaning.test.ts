import { describe, expect, it } from 'vitest';
import type { ReadOptions } from '../../src/input/read-data.js';
import { expectReturns, read, weekdays } from './files.js';

/** Sixty irregular numbers between -1 and 1. */
const NOISE = Array.from({ length: 60 }, (_, at) => Math.sin(1 + 7 * at * at));
const RETURNS = NOISE.map((value) => 0.02 * value);

function pricesOf(returns: number[], start: number) {
  let price = start;
  return returns.map((value) => (price *= 1 + value));
}

function readColumns(columns: Record<string, (number | string)[]>, options?: ReadOptions) {
  const values = Object.values(columns);
  const rows = weekdays(values[0].length).map((date, row) => [date, ...values.map((column) => column[row])].join());
  return read([['date', ...Object.keys(columns)].join(), ...rows].join('\n'), options);
}

describe('what the numbers mean', () => {
  it.each([
    ['returns as fractions', RETURNS],
    ['returns in percent', RETURNS.map((value) => 100 * value)],
    ['returns in percent', RETURNS.map((value) => `${100 * value}%`)],
    ['gross returns as fractions', RETURNS.map((value) => 1 + value)],
  ])('%s', async (meaning, column) => {
    const table = await readColumns({ A: column });
    expect(table).toMatchObject({
      values: 'returns',
      lastPrices: null,
      summary: expect.stringContaining(`read as ${meaning}`),
    });
    expectReturns(table.returns[0], RETURNS);
  });

  it.each([0.5, 1, 100, 1e6])('takes a random walk from %d for prices', async (start) => {
    const table = await readColumns({ A: pricesOf(RETURNS, start) });
    expect(table.values).toBe('prices');
    expectReturns(table.returns[0], RETURNS.slice(1));
  });

  it('reads logarithms when the header or the user says so', async () => {
    const logs = RETURNS.map(Math.log1p);
    expectReturns((await readColumns({ log_return: logs })).returns[0], RETURNS);
    expectReturns((await readColumns({ A: logs }, { values: 'log-returns' })).returns[0], RETURNS);
  });

  it('reads small signed numbers as returns, whatever the headers say', async () => {
    expect(await readColumns({ Close: RETURNS })).toMatchObject({
      values: 'returns',
      warnings: [expect.stringContaining('read as returns')],
    });
    expect((await readColumns({ Low: RETURNS, Mid: RETURNS, High: RETURNS })).assets).toEqual(['Low', 'Mid', 'High']);
  });

  it('warns when fractions imply more volatility than stocks have', async () => {
    const { warnings } = await readColumns({ A: NOISE.map((value) => 0.06 * value) });
    expect(warnings).toEqual([expect.stringContaining('--units percent')]);
  });

  it('takes a smooth riskless rate beside returns for returns', async () => {
    const table = await readColumns({
      A: RETURNS.map((value) => 100 * value),
      RF: NOISE.map((_, at) => 0.02 + at / 1e4),
    });
    expect(table.returns[1][0]).toBeCloseTo(0.0002, 12);
  });

  it.each([
    [
      { A: pricesOf(RETURNS, 100), B: RETURNS.toReversed() },
      /mixes.*prices \("A"\) and returns \("B"\).*--skip-assets/,
    ],
    [{ A: [1.01, 0.99, 1.02, 1.01] }, /--values prices or --values gross-returns/],
    [{ A: [0.01, 0.03, 0.002, 0.02] }, /--values prices or --values returns/],
    [{ A: NOISE.map((value) => 0.14 * value) }, /--units fraction or --units percent/],
    [{ Close: RETURNS.map((value) => 90 * value) }, /--values returns/],
  ])('asks when the numbers could mean two things (case %#)', async (columns, message) => {
    await expect(readColumns(columns)).rejects.toThrow(message);
  });

  it('obeys the user, but says when the numbers look otherwise', async () => {
    const prices = await readColumns({ A: pricesOf(RETURNS, 100) }, { values: 'returns' });
    expect(prices.warnings[0]).toMatch(/look like prices/);
    expectReturns(
      (await readColumns({ A: RETURNS }, { units: 'percent' })).returns[0],
      RETURNS.map((value) => value / 100),
    );
  });

  it('judges only the assets that are asked for', async () => {
    const columns = { ALPHA: pricesOf(RETURNS, 100), B: RETURNS };
    expect(await readColumns(columns, { skipAssets: ['B'] })).toMatchObject({ assets: ['ALPHA'], values: 'prices' });
    expect(await readColumns(columns, { onlyAssets: ['B'] })).toMatchObject({ assets: ['B'], values: 'returns' });
    await expect(readColumns(columns, { onlyAssets: ['ALHPA'] })).rejects.toThrow('Did you mean "ALPHA"?');
  });
});

describe('gaps', () => {
  it('keeps every history through listings, holidays and delistings', async () => {
    const table = await readColumns({
      Late: ['', 'NA', '#N/A N/A', 10, 11],
      Holiday: [100, 110, '.', 121, 121],
      Gone: [50, 51, 61.2, 0, -99.99],
      Never: ['', '', '', '', ''],
    });
    expect(table).toMatchObject({ assets: ['Late', 'Holiday', 'Gone'], lastPrices: [11, 121, 61.2] });
    expect(table.warnings).toEqual([expect.stringContaining('left out "Never"')]);
    expectReturns(table.returns[0], [NaN, NaN, NaN, 0.1]);
    expectReturns(table.returns[1], [0.1, NaN, 0.1, 0]);
    expectReturns(table.returns[2], [0.02, 0.2, NaN, NaN]);
  });

  it('does not drop an asset whose history begins with words', async () => {
    const columns = {
      A: pricesOf(RETURNS, 100),
      B: pricesOf(RETURNS, 50).map((price, row) => (row < 40 ? 'not listed' : price)),
    };
    await expect(readColumns(columns)).rejects.toThrow('--missing "not listed"');
    expectReturns((await readColumns(columns, { missing: ['not listed'] })).returns[1].slice(40), RETURNS.slice(41));
    expect((await readColumns(columns, { skipAssets: ['B'] })).assets).toEqual(['A']);
  });

  it('drops rows without any value', async () => {
    const table = await readColumns({ A: [100, '.', 110, '.'] });
    expect(table.dates).toEqual(['2024-01-03']);
    expectReturns(table.returns[0], [0.1]);
  });

  it('takes no return across a missing month unless asked to', async () => {
    const text = 'date,A,B\n202401,100,5\n202402,,5\n202403,110,5\n202404,121,5';
    expectReturns((await read(text)).returns[0], [NaN, NaN, 0.1]);
    expectReturns((await read(text, { maxGap: 1 })).returns[0], [NaN, 0.1, 0.1]);
  });

  it('takes codes among returns for missing, and a zero for a return', async () => {
    const table = await read('date,A,B\n202401,-99.99,1.5\n202402,0,-999\n202403,-2.5,3\n202404,4,-6');
    expectReturns(table.returns[0], [NaN, 0, -0.025, 0.04]);
    expectReturns(table.returns[1], [0.015, NaN, 0.03, -0.06]);
  });

  it('reports a negative price and a loss of more than everything', async () => {
    const prices = await readColumns({ A: pricesOf(RETURNS, 20).with(30, -37) });
    expect(prices.warnings).toEqual([expect.stringMatching(/1 negative price.*"A" on 2024-02-12/)]);
    const returns = await readColumns({ A: RETURNS.with(30, -3), B: RETURNS });
    expectReturns(returns.returns[0], RETURNS.with(30, NaN));
    expect(returns.warnings).toEqual([expect.stringMatching(/1 return below -100%/)]);
  });
});

describe('outliers', () => {
  const prices = pricesOf(
    NOISE.map(() => 0.01),
    100,
  );

  it('names the asset and date of a slipped decimal point and of an unadjusted split', async () => {
    const table = await readColumns({
      Slip: prices.with(10, prices[10] * 100),
      Split: prices.map((price, row) => (row < 20 ? price : price / 2)),
      Wild: pricesOf(
        NOISE.map((value) => Math.expm1(0.7 * value)),
        100,
      ),
    });
    expect(table.warnings).toEqual([
      expect.stringMatching(/^"Slip" returns \+10,000% on 2024-01-15, -99% on 2024-01-16/),
      expect.stringMatching(/^"Split" returns -\d\d% on 2024-01-29/),
    ]);
  });

  it('counts the rest when there are many', async () => {
    const table = await readColumns(Object.fromEntries(NOISE.map((_, at) => [`S${at}`, prices.with(59, 9000)])));
    expect(table.outliers).toHaveLength(60);
    expect(table.warnings).toHaveLength(6);
    expect(table.warnings[5]).toMatch(/^55 more assets/);
  });
});

describe('resampling', () => {
  it('takes the last price of each week, holiday or not', async () => {
    const table = await readColumns(
      { A: [90, 90, 90, 90, 100, 95, 95, 95, 110, '', 99], B: [5, 5, 5, 5, 5, 5, 5, 5, 5, 6, 6] },
      { resample: 'weekly' },
    );
    expect(table).toMatchObject({ dates: ['2024-01-12'], periodsPerYear: 52, lastPrices: [99, 6] });
    expectReturns(table.returns[0], [0.1]);
    expect(table.summary).toContain('the part period after 2024-01-12 left out');
  });

  it('compounds returns', async () => {
    const table = await readColumns({ A: RETURNS }, { resample: 'monthly' });
    expect(table.dates).toEqual(['2024-01-31', '2024-02-29']);
    // January 2024 has 23 weekdays.
    expect(table.returns[0][0]).toBeCloseTo(pricesOf(RETURNS, 1)[22] - 1, 12);
  });

  it('refuses to make periods up', async () => {
    await expect(read('date,A\n202401,100\n202402,110', { resample: 'weekly' })).rejects.toThrow(/too few/);
    await expect(read('A\n100\n110', { resample: 'weekly' })).rejects.toThrow(/no dates/);
  });
});
