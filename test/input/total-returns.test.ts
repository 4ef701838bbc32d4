import { describe, expect, it } from 'vitest';
import { readData } from '../../src/input/read-data.js';
import { expectReturns, file, read, weekdays } from './files.js';

// Every file here is made up. A pays 2 on its fourth day, so that its price falls by 2 and its holder loses nothing.
const DAYS = weekdays(6);
const A = { price: [100, 110, 99, 97, 106.7, 117.37], index: [970, 1067, 960.3, 960.3, 1056.33, 1161.963] };
const B = { price: [50, 51, 61.2, 30.6, 45.9, 36.72], index: [500, 510, 612, 306, 459, 367.2] };
const TOTAL_A = [0.1, -0.1, 0, 0.1, 0.1];
const TOTAL_B = [0.02, 0.2, -0.5, 0.5, -0.2];
const BARE_A = [0.1, -0.1, 97 / 99 - 1, 0.1, 0.1];
const percent = (returns: number[]) => ['', ...returns.map((value) => +(100 * value).toFixed(6))];
const [PERCENT_A, PERCENT_B] = [percent(TOTAL_A), percent(TOTAL_B)];
const valueOf = ({ price }: typeof A) => price.map((value) => 30 * value);

type Column = (string | number)[];
const rows = (...columns: Column[]) =>
  DAYS.map((day, at) => [day, ...columns.map((cells) => cells[at])].join()).join('\n');
const every = (text: string | number) => DAYS.map(() => text);
const PAIRS = rows(A.price, A.index, B.price, B.index);
const TRIPLES = rows(A.price, valueOf(A), A.index, B.price, valueOf(B), B.index);
const long = (header: string, a: Column[], b: Column[]) =>
  `${header}\n${rows(every('A'), ...a)}\n${rows(every('B'), ...b)}`;
const stacked = (price: string, index: string) =>
  long('date,ticker,field,value', [every(price), A.price], [every(price), B.price]) +
  long('', [every(index), A.index], [every(index), B.index]);
const INDEX = 'TOT_RETURN_INDEX_GROSS_DVDS';
const DAILY = 'DAY_TO_DAY_TOT_RETURN_GROSS_DVDS';

describe('a total return beside a price', () => {
  it.each([
    ['tickers over fields', `,A,,B,\nDates,PX_LAST,${INDEX},PX_LAST,${INDEX}\n${PAIRS}`],
    [
      'returns in percent',
      `,A,,B,\nDates,${DAILY},PX_LAST,${DAILY},PX_LAST\n${rows(PERCENT_A, A.price, PERCENT_B, B.price)}`,
    ],
    [
      'the same as fractions',
      `,A,,B,\nDates,${DAILY},PX_LAST,${DAILY},PX_LAST\n${rows(['', ...TOTAL_A], A.price, ['', ...TOTAL_B], B.price)}`,
    ],
    [
      'a return for one and an index for the other',
      `,A,,B,\nDates,${DAILY},PX_LAST,${INDEX},PX_LAST\n${rows(PERCENT_A, A.price, B.index, B.price)}`,
    ],
    ['compound names', `Date,A PX_LAST,A ${INDEX},B PX_LAST,B ${INDEX}\n${PAIRS}`],
    ['a level called a return', `Date,A Close,A Total Return,B Close,B Total Return\n${PAIRS}`],
    [
      'a return that somebody computed',
      `Date,A_close,A_return,B_close,B_return\n${rows(A.price, PERCENT_A, B.price, PERCENT_B)}`,
    ],
    ['a long table', long(`date,ticker,PX_LAST,${INDEX}`, [A.price, A.index], [B.price, B.index])],
    [
      'net before gross',
      long(
        `date,ticker,PX_LAST,TOT_RETURN_INDEX_NET_DVDS,${INDEX}`,
        [A.price, A.price, A.index],
        [B.price, B.price, B.index],
      ),
    ],
    ['a row for each field', stacked('PX_LAST', INDEX)],
    ['a row for each code', stacked('P', 'RI')],
    ['a change in percent', long('trade_date,ts_code,close,pct_chg', [A.price, PERCENT_A], [B.price, PERCENT_B])],
    ['Chinese headers', long('日期,股票代码,收盘,涨跌幅', [A.price, PERCENT_A], [B.price, PERCENT_B])],
    [
      'a reference price',
      long('trade_date,ts_code,close,pre_close', [A.price, ['', 100, 110, 97, 97, 106.7]], [B.price, ['', ...B.price]]),
    ],
    [
      'codes in a long table',
      long('Date,Instrument,P,MV,RI', [A.price, valueOf(A), A.index], [B.price, valueOf(B), B.index]),
    ],
    [
      'codes under names',
      `Instrument,A,A,A,B,B,B\nField,P,MV,RI,P,MV,RI\nCurrency,E,E,E,E,E,E\nDates,,,,,,\n${TRIPLES}`,
    ],
    ['codes in brackets', `Code,A(P),A(MV),A(RI)~U$,B(P),B(MV),B(RI)~U$\n${TRIPLES}`],
    ['codes as suffixes', `Date,A_P,A_MV,A_RI,B_P,B_MV,B_RI\n${TRIPLES}`],
    [
      'names over codes',
      `Name,A,A - MARKET VALUE,A - TOT RETURN IND,B,B - MARKET VALUE,B - TOT RETURN IND\nCode,11(P),11(MV),11(RI),U:X,U:X(MV),U:X(RI)\n${TRIPLES}`,
    ],
    [
      'names without codes',
      `Name,A,A - MARKET VALUE,A - TOT RETURN IND,B,B - MARKET VALUE,B - TOT RETURN IND\n${TRIPLES}`,
    ],
    ['a field a row', `Name,Datatype,${DAYS}\nA,P,${A.price}\nA,RI,${A.index}\nB,P,${B.price}\nB,RI,${B.index}`],
  ])('%s', async (_, text) => {
    const table = await read(text);
    expect(table).toMatchObject({ assets: ['A', 'B'], dates: DAYS.slice(1), lastPrices: [117.37, 36.72] });
    expectReturns(table.returns[0], TOTAL_A);
    expectReturns(table.returns[1], TOTAL_B);
    expect(table.summary).toContain('dividends included');
    expect(table.warnings).toEqual([]);
  });

  it('reads P, MV and RI as one asset only if they move together', async () => {
    const table = await read(`Date,P,MV,RI\n${rows(A.price, valueOf(A), A.index)}`);
    expect(table).toMatchObject({ assets: ['test'], lastPrices: [117.37] });
    expectReturns(table.returns[0], TOTAL_A);
    expect((await read(`Date,P,RI\n${rows(A.price, B.price)}`)).assets).toEqual(['P', 'RI']);
    expect((await read(`Date,P,VO\n${rows(A.price, B.price)}`)).assets).toEqual(['P', 'VO']);
    expect((await read(`Date,RI.PA,MV.PA\n${rows(A.price, B.price)}`)).assets).toEqual(['RI.PA', 'MV.PA']);
  });

  it('multiplies a price by its running factor, in a wide table too', async () => {
    const table = await read(`date,close,adj_factor\n${rows(A.price, [97, 97, 97, 99, '', 99])}`);
    expectReturns(table.returns[0], TOTAL_A);
    expect(table).toMatchObject({ lastPrices: [117.37], summary: expect.stringContaining('by "adj_factor"') });
  });

  it('does not adjust twice a price whose reference shows that it is adjusted', async () => {
    const table = await read(`date,close,pre_close,adj_factor\n${rows(A.index, ['', ...A.index], [1, 1, 1, 2, 2, 2])}`);
    expectReturns(table.returns[0], TOTAL_A);
  });

  it('joins files of one day each by their reference prices', async () => {
    const before = [100, 100, 110, 97, 97, 106.7];
    const files = DAYS.map((day, at) =>
      file(`trade_date,close,pre_close\n${day},${A.price[at]},${before[at]}`, 'A.csv'),
    );
    expectReturns((await readData(files)).returns[0], [0, ...TOTAL_A]);
  });

  it('keeps the price where a rounded change adds nothing', async () => {
    const table = await read(`date,close,pct_change\n${rows(A.price, ['', 10, -10, -2.02, 10, 10])}`);
    expectReturns(table.returns[0], BARE_A);
    expect(table.summary).not.toContain('dividends');
  });

  it('does not take a day for the month where rows were sampled', async () => {
    const table = await read(
      'date,close,pre_close,pct_chg\n2024-01-31,100,99,1.01\n2024-02-29,110,111,-0.9\n2024-03-29,99,98,1.02',
    );
    expectReturns(table.returns[0], [0.1, -0.1]);
    expect(table.warnings).toEqual([expect.stringMatching(/"pre_close" does not follow.*dividends/)]);
  });

  it('takes the units of tiny returns from the price, or else from the header', async () => {
    const small = [0.01, 0.02, -0.01, 0.01, -0.02, 0.01];
    let level = 100;
    const prices = small.map((value) => (level *= 1 + value / 100));
    const fractions = small.map((value) => value / 100);
    expectReturns((await read(`Date,PX_LAST,RET\n${rows(prices, small)}`)).returns[0], fractions);
    expectReturns((await read(`Date,${DAILY}\n${rows(small)}`)).returns[0], fractions);
  });

  it('drops a holiday that the index fills in, and values volumes at the price', async () => {
    const table = await read(`Date,PX_LAST,PX_VOLUME,${INDEX}\n${rows(A.price.with(3, NaN), every(10), A.index)}`);
    expect(table.dates).toEqual(DAYS.slice(1).toSpliced(2, 1));
    expectReturns(table.volumes![0], [1100, 990, 1067, 1173.7]);
  });

  it('keeps the price where the index only wavers about it', async () => {
    const index = A.price.map((price, at) => price + [0, 1, -1, 1, -1, 0][at]);
    const table = await read(`Date,PX_LAST,${INDEX}\n${rows(A.price, index)}`);
    expectReturns(table.returns[0], BARE_A);
    expect(table.summary).toContain('"PX_LAST" where that shows no dividends');
  });

  it('matches fields that have their own dates', async () => {
    const lines = DAYS.map((day, at) => [day, A.index[at], DAYS[5 - at], A.price[5 - at]].join());
    const table = await read(`Date,${INDEX},Date,PX_LAST\n${lines.join('\n')}`);
    expect(table.lastPrices).toEqual([117.37]);
    expectReturns(table.returns[0], TOTAL_A);
  });

  it.each([
    [
      'an empty column',
      `,A,,B,\nDates,${DAILY},PX_LAST,${DAILY},PX_LAST\n${rows(PERCENT_A, A.price, every('#N/A'), B.price)}`,
    ],
    ['no column', `,A,,B\nDates,${DAILY},PX_LAST,PX_LAST\n${rows(PERCENT_A, A.price, B.price)}`],
  ])('falls back on the price of an asset with %s, and says so', async (_, text) => {
    const table = await read(text);
    expectReturns(table.returns[0], TOTAL_A);
    expectReturns(table.returns[1], TOTAL_B);
    expect(table.warnings).toEqual([expect.stringMatching(/"B".*without.*dividends/)]);
  });

  it('reads the bare price on request', async () => {
    const text = `Date,PX_LAST,${DAILY}\n${rows(A.price, PERCENT_A)}`;
    expectReturns((await read(text, { valueColumn: 'PX_LAST' })).returns[0], BARE_A);
    const table = await read(text, { values: 'prices' });
    expectReturns(table.returns[0], BARE_A);
    expect(table.warnings).toEqual([expect.stringContaining('leaves out the dividends')]);
  });

  it('says that amounts paid are not added', async () => {
    const table = await read(`Date,NAV per Share,Ex-Dividends\n${rows(A.price, ['--', '--', '--', 2, '--', '--'])}`);
    expectReturns(table.returns[0], BARE_A);
    expect(table.warnings).toEqual([expect.stringContaining('"Ex-Dividends" is not added')]);
  });

  it('has no price to trade at in an index alone', async () => {
    expect((await read(`Code,A(RI),B(RI)\n${rows(A.index, B.index)}`)).lastPrices).toBeNull();
  });
});
