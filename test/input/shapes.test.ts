import { describe, expect, it } from 'vitest';
import { expectReturns, read, weekdays } from './files.js';

// Every file here is made up. Its first asset goes 100, 110, 99 (+10%, -10%) and its second 50, 51, 61.2 (+2%, +20%).
const FIRST = [0.1, -0.1];
const SECOND = [0.02, 0.2];
const DATES = ['2024-01-16', '2024-01-17'];
const ROWS = '2024-01-15,100,50\n2024-01-16,110,51\n2024-01-17,99,61.2\n';
const CLOSE_VOLUME = '2024-01-15,100,7,50,8\n2024-01-16,110,9,51,3\n2024-01-17,99,4,61.2,5\n';

describe('two dated assets', () => {
  it.each([
    ['a plain table', `date,A,B\n${ROWS}`],
    ['an empty corner', `,A,B\n${ROWS}`],
    ['titles and footers', `Prices, as of 2024\n2024-02-01\n\nSource: us\ndate,A,B\n\n${ROWS}\nCopyright 2024, us\n`],
    ['a title right above the header', `Closing prices, daily, in dollars, all markets\ndate,A,B\n${ROWS}`],
    ['a title padded by a spreadsheet', `Report,,\n,,\ndate,A,B\n${ROWS},,\n,,\n`],
    ['settings above', `Rows,3\nAssets,2\nVersion,1\n\ndate,A,B\n${ROWS}`],
    ['a row of units', `date,A,B\n,USD,EUR\n${ROWS}`],
    ['a sep= line', `sep=;\ndate;A;B\n${ROWS.replaceAll(',', ';')}`],
    ['trailing delimiters', `date,A,B,\n${ROWS.replaceAll('\n', ',\n')}`],
    ['trailing delimiters on the data alone', `date,A,B\n${ROWS.replaceAll('\n', ',\n')}`],
    ['an empty first column', `,date,A,B\n${ROWS.replace(/^2/gm, ',2')}`],
    ['dates last', 'A,B,date\n100,50,2024-01-15\n110,51,2024-01-16\n99,61.2,2024-01-17'],
    ['rows out of order', 'date,A,B\n2024-01-16,110,51\n2024-01-17,99,61.2\n2024-01-15,100,50'],
    ['a pandas index', ',date,A,B\n0,2024-01-15,100,50\n1,2024-01-16,110,51\n2,2024-01-17,99,61.2'],
    [
      'two pandas indexes',
      ',Unnamed: 0,date,A,B\n0,7,2024-01-15,100,50\n1,9,2024-01-16,110,51\n2,12,2024-01-17,99,61.2',
    ],
    [
      'R row names',
      '"","X","date","A","B"\n"1",1,2024-01-15,100,50\n"2",2,2024-01-16,110,51\n"3",3,2024-01-17,99,61.2',
    ],
    ['write.table', `"A" "B"\n${ROWS.replaceAll(',', ' ')}`],
    [
      'write.table with a date column',
      '"date","A","B"\n"1",2024-01-15,100,50\n"2",2024-01-16,110,51\n"3",2024-01-17,99,61.2',
    ],
    ['aligned text', 'Some title\n\nA      B\n20240115  100.0   50.0\n20240116  110.0   51.0\n20240117   99.0   61.2'],
    ['a weekday column', 'date,day,A,B\n2024-01-15,Mon,100,50\n2024-01-16,Tue,110,51\n2024-01-17,Wed,99,61.2'],
    ['year, month and day apart', 'Year,Month,Day,A,B\n2024,1,15,100,50\n2024,1,16,110,51\n2024,1,17,99,61.2'],
    [
      'a year beside the date',
      'date,year,A,B\n2024-01-15,2024,100,50\n2024-01-16,2024,110,51\n2024-01-17,2024,99,61.2',
    ],
    ['a header repeated by concatenation', `date,A,B\n${ROWS.replace('\n', '\ndate,A,B\n')}`],
    ['whole lines in quotes', `date,A,B\n${ROWS}`.replace(/.+/g, '"$&"')],
    ['whole lines before empty cells', `date,A,B\n${ROWS}`.replace(/.+/g, '$&;;')],
    ['notes beside the table', 'date,A,B,,,\n2024-01-15,100,50,,,\n2024-01-16,110,51,,Mean,103\n2024-01-17,99,61.2,,,'],
    ['a header as a comment', `# date A B\n${ROWS.replaceAll(',', ' ')}`],
    ['a volume beside the names', `date,A,B,Volume\n${ROWS.replaceAll('\n', ',700\n')}`],
    ['a repeated row', `date,A,B\n${ROWS}2024-01-17,99,61.2`],
    [
      'a request table',
      `Start,2024-01-15,\nEnd,2024-01-17,\nFrequency,D,\nName,A,B\nCode,902242(P),130042(P)\nCURRENCY,U$,E\n${ROWS}`,
    ],
    ['tickers over fields', `Ticker,A,A,B,B\nPrice,Close,Volume,Close,Volume\nDate,,,,\n${CLOSE_VOLUME}`],
    ['the same without row names', `,A,A,B,B\n,Close,Volume,Close,Volume\nDate,,,,\n${CLOSE_VOLUME}`],
    [
      'fields over tickers',
      `Price,Close,Close,Volume,Volume\nTicker,A,B,A,B\nDate,,,,\n${ROWS.replaceAll('\n', ',7,8\n')}`,
    ],
    [
      'merged fields over tickers',
      `Attributes,Close,,Volume,\nSymbols,A,B,A,B\nDate,,,,\n${ROWS.replaceAll('\n', ',7,8\n')}`,
    ],
    ['one field over tickers', `Price,Close,Close.1\nTicker,A,B\nDate,,\n${ROWS}`],
    [
      'merged tickers over two rows of fields',
      `Start Date,1/15/2024\nEnd Date,\n,\n,A,,B,\n,Last Price,Volume,Last Price,Volume\nDates,PX_LAST,PX_VOLUME,PX_LAST,PX_VOLUME\n${CLOSE_VOLUME}`,
    ],
    ['name.field', `Index,A.Close,A.Volume,B.Close,B.Volume\n${CLOSE_VOLUME}`],
    ['field_name', `Date,Adj Close_A,Volume_A,Adj Close_B,Volume_B\n${CLOSE_VOLUME}`],
    ['tuples', `Date,"('Close', 'A')","('Volume', 'A')","('Close', 'B')","('Volume', 'B')"\n${CLOSE_VOLUME}`],
    ['one suffix', `Index,A.Adjusted,B.Adjusted\n${ROWS}`],
    ['names beside their volumes', `Date,A,A Volume,B,B Volume\n${CLOSE_VOLUME}`],
    [
      'dates for each asset',
      'A,,,B,\nDate,PX_LAST,,Date,PX_LAST\n2024-01-15,100,,2024-01-17,61.2\n2024-01-16,110,,2024-01-16,51\n2024-01-17,99,,2024-01-15,50',
    ],
    ['one asset a row', 'ticker,2024-01-15,2024-01-16,2024-01-17\nA,100,110,99\nB,50,51,61.2'],
    ['one asset a row, with a sector', 'ticker,sector,20240115,20240116,20240117\nA,Oil,100,110,99\nB,Oil,50,51,61.2'],
    [
      'a long table by date',
      'date,ticker,open,close\n2024-01-15,A,1,100\n2024-01-15,B,1,50\n2024-01-16,A,1,110\n2024-01-16,B,1,51\n2024-01-17,A,1,99\n2024-01-17,B,1,61.2',
    ],
    [
      'a long table with unknown headers',
      'when,what,level_x\n2024-01-15,A,100\n2024-01-16,A,110\n2024-01-17,A,99\n2024-01-15,B,50\n2024-01-16,B,51\n2024-01-17,B,61.2',
    ],
    [
      'a long table without a header',
      'A,2024-01-15,100\nA,2024-01-16,110\nA,2024-01-17,99\nB,2024-01-15,50\nB,2024-01-16,51\nB,2024-01-17,61.2',
    ],
    [
      'a long table with a row id',
      'id,date,name,price\n1,2024-01-15,A,100\n2,2024-01-16,A,110\n3,2024-01-17,A,99\n4,2024-01-15,B,50\n5,2024-01-16,B,51\n6,2024-01-17,B,61.2',
    ],
  ])('%s', async (_, text) => {
    const table = await read(text);
    expect(table).toMatchObject({ assets: ['A', 'B'], dates: DATES, values: 'prices', lastPrices: [99, 61.2] });
    expectReturns(table.returns[0], FIRST);
    expectReturns(table.returns[1], SECOND);
  });

  it.each([
    ['LOW,OPEN'],
    ['Low Vol,High Yield'],
    ['Small Value,Large Value'],
    ['Small Value,Small Growth'],
    ['Mid Cap,Mid Growth'],
    ['7203,6758'],
    ['T,X'],
    ['NA,DAY'],
    ['NAV,IBM'],
    ['A - TOT RETURN IND,B - TOT RETURN IND'],
    ['USD,EUR'],
  ])('takes %s for names', async (names) => {
    expect((await read(`date,${names}\n${ROWS}`)).assets).toEqual(names.split(','));
    expect((await read(`date,${names}\n${ROWS.replaceAll('-', '')}`)).assets).toEqual(names.split(','));
  });

  it('names the columns of a file without a header', async () => {
    expect(await read(ROWS)).toMatchObject({ assets: ['Asset 1', 'Asset 2'], dates: DATES });
  });

  it('numbers repeated names, and keeps constant and identical columns', async () => {
    const table = await read('date,A,A,C\n2024-01-15,100,100,1\n2024-01-16,110,110,1\n2024-01-17,99,99,1');
    expect(table.assets).toEqual(['A', 'A (2)', 'C']);
    expectReturns(table.returns[1], FIRST);
    expectReturns(table.returns[2], [0, 0]);
  });

  it('reads the first of stacked tables, says so, and reads another on request', async () => {
    const text = `Gross\ndate,A,B\n${ROWS}\nNet\ndate,A,B\n2024-01-15,10,1\n2024-01-16,12,2\n2024-01-17,15,3\n\nYearly\n,A,B\n2022,1,2\n2023,2,4`;
    const table = await read(text);
    expectReturns(table.returns[0], FIRST);
    expect(table.warnings).toEqual([expect.stringMatching(/line 7: another table.*--table 2/)]);
    expectReturns((await read(text, { table: 2 })).returns[0], [0.2, 0.25]);
    expect(await read(text, { table: 3, values: 'prices' })).toMatchObject({ dates: ['2023'], periodsPerYear: 1 });
    await expect(read(text, { table: 4 })).rejects.toThrow(/only 3 tables/);
  });

  it('says when a footer holds numbers', async () => {
    const table = await read(`date,A,B\n${ROWS}Average,103,54`);
    expect(table.dates).toEqual(DATES);
    expect(table.warnings).toEqual([expect.stringMatching(/line 5.*footer/)]);
  });

  it('says when the first row has lost its date', async () => {
    const table = await read(`date,A,B\n#NAME?,90.5,40.5\n${ROWS}`);
    expect(table).toMatchObject({ assets: ['A', 'B'], warnings: [expect.stringMatching(/line 3.*no date/)] });
  });

  it('reads many assets that each have their own dates', async () => {
    const table = await read(`
      Date;A;Date;B;Date;C
      15.01.2024;100,0;16.01.2024;1.050,0;17.01.2024;8
      16.01.2024;110,0;17.01.2024;1.260,0;16.01.2024;10
      17.01.2024;99,0;;;15.01.2024;#N/A`);
    expect(table).toMatchObject({ assets: ['A', 'B', 'C'], dates: DATES, lastPrices: [99, 1260, 8], warnings: [] });
    expectReturns(table.returns[2], [NaN, -0.2]);
  });

  it('keeps each asset on its own dates', async () => {
    const table = await read(
      'Date,A,Date,B\n2024-01-15,100,2024-01-16,50\n2024-01-16,110,2024-01-17,51\n2024-01-17,99,,',
    );
    expectReturns(table.returns[1], [NaN, 0.02]);
  });
});

describe('one asset with several fields', () => {
  it.each([
    [
      'Date,Open,High,Low,Close,Volume,Dividends,Stock Splits\n2024-01-15 00:00:00-05:00,1,1,1,100,5,0,0\n2024-01-16 00:00:00-05:00,1,1,1,110,5,0,0\n2024-01-17 00:00:00-05:00,1,1,1,99,5,0,0',
    ],
    [
      'Date,Close/Last,Volume,Open,High,Low\n01/17/2024,$99.00,5,$1,$1,$1\n01/16/2024,$110.00,N/A,$1,$1,$1\n01/15/2024,$100.00,5,$1,$1,$1',
    ],
    [
      '"Datum","Zuletzt","Eröffn.","Hoch","Tief","Vol.","+/- %"\n"17.01.2024","99,00","1,0","1,0","1,0","5,2M","-10,00%"\n"16.01.2024","110,00","1,0","1,0","1,0","","10,00%"\n"15.01.2024","100,00","1,0","1,0","1,0","1,1K","0,50%"',
    ],
    [
      '"Date","Dernier","Ouv."," Plus Haut","Plus Bas","Vol.","Variation %"\n15/01/2024,100,1,1,1,,1%\n16/01/2024,110,1,1,1,,1%\n17/01/2024,99,1,1,1,,1%',
    ],
    [
      'Datum;Erster;Hoch;Tief;Schlusskurs;Stuecke;Volumen\n15.01.24;1;1;1;100,0;1.234;9.000\n16.01.24;1;1;1;110,0;;\n17.01.24;1;1;1;99,0;;',
    ],
    [
      'Data,Otwarcie,Najwyższy,Najniższy,Zamknięcie,Wolumen\n2024-01-15,1,1,1,100,5\n2024-01-16,1,1,1,110,5\n2024-01-17,1,1,1,99,5',
    ],
    [
      '<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>\nXYZ,D,20240115,000000,1,1,1,100,5,0\nXYZ,D,20240116,000000,1,1,1,110,5,0\nXYZ,D,20240117,000000,1,1,1,99,5,0',
    ],
    [
      'Price,Close,High,Low,Open,Volume\nTicker,XYZ,XYZ,XYZ,XYZ,XYZ\nDate,,,,,\n2024-01-15,100,1,1,1,5\n2024-01-16,110,1,1,1,5\n2024-01-17,99,1,1,1,5',
    ],
    [
      'Security,XYZ\nStart Date,1/15/2024 0:00\nPeriod,D\nCurrency,USD\n\nDate,PX_LAST,PX_VOLUME\n1/17/2024,99,5\n1/16/2024,110,5\n1/15/2024,100,5',
    ],
    ['timestamp,1. open,2. high,3. low,4. close\n1705276800,1,1,1,100\n1705363200,1,1,1,110\n1705449600,1,1,1,99'],
    ['Date,Close,Adj Close\n2024-01-15,100,\n2024-01-16,110,\n2024-01-17,99,'],
    ['Date,Last,Close\n2024-01-15,1,100\n2024-01-16,2,110\n2024-01-17,3,99'],
    [
      'As Of,NAV per Share,Ex-Dividends,Shares Outstanding\n2024-01-15,100,--,7\n2024-01-16,110,--,8\n2024-01-17,99,--,9',
    ],
    ['Date,Value\n45306,100\n45307,110\n45308,99'],
    [
      'Date,Time,Close\n2024-01-15,16:00,100\n2024-01-16,09:30,104\n2024-01-16,16:00,110\n2024-01-17,9:30,108\n2024-01-17,16:00,99',
    ],
    [
      'Date,Open,High,Low,Close*,Adj Close**,Volume\n"Jan 17, 2024",1,1,1,99,99,5\n"Jan 16, 2024",0.24 Dividend,,,,,\n"Jan 16, 2024",1,1,1,110,110,5\n"Jan 15, 2024",1,1,1,100,100,5',
    ],
  ])('%s', async (text) => {
    const table = await read(text, {}, 'downloads/XYZ.csv');
    expect(table).toMatchObject({ assets: ['XYZ'], dates: DATES, lastPrices: [99], warnings: [] });
    expectReturns(table.returns[0], FIRST);
  });

  const SPLIT = 'Date,Open,Close,Adj Close,SMA\n2024-01-15,1,200,50,3\n2024-01-16,1,220,55,3\n2024-01-17,1,231,49.5,3';

  it('takes returns from the adjusted close and the price from the traded one', async () => {
    const table = await read(SPLIT);
    expectReturns(table.returns[0], FIRST);
    expect(table.lastPrices).toEqual([231]);
    expect(table.warnings).toEqual([expect.stringMatching(/"SMA".*--layout wide/)]);
  });

  it('reads another field, or every column, on request', async () => {
    expectReturns((await read(SPLIT, { valueColumn: 'close' })).returns[0], [0.1, 0.05]);
    expectReturns((await read(SPLIT, { valueColumn: 3 })).returns[0], [0.1, 0.05]);
    expect((await read(SPLIT, { layout: 'wide' })).assets).toHaveLength(4);
    await expect(read(SPLIT, { valueColumn: 'Last' })).rejects.toThrow(/--value-column one of "Open", "Close"/);
  });

  it.each([
    ['^GSPC.csv', '^GSPC'],
    ['BRK-B (1).csv', 'BRK-B'],
    ['S&P 500 Historical Data.csv', 'S&P 500'],
    ['prices_MSFT.csv.gz', 'MSFT'],
    ['fund_EUR.csv', 'fund_EUR'],
    ['GLD US Equity (Gold).xlsx', 'GLD'],
  ])('names the asset in %s', async (path, name) => {
    expect((await read(SPLIT, {}, path)).assets).toEqual([name]);
  });
});

describe('a security database', () => {
  const CRSP = `
    PERMNO,date,SHRCD,TICKER,COMNAM,PRC,VOL,RET,RETX,vwretd
    10001,20230131,11,OLD,"ONE, INC",-20.5,7,C,C,0.01
    10001,20230228,11,OLD,"ONE, INC",21,7,0.05,0.04,0.02
    10001,20230331,11,NEW,"ONE, INC",-19,7,-0.1,-0.1,-0.01
    10001,20230331,11,NEW,"ONE, INC",-19,7,-0.1,-0.1,-0.01
    10002,20230131,11,,TWO,,,,,0.01
    10002,20230228,11,TWO,TWO,8,7,-66.0,-66.0,0.02
    10002,20230331,11,TWO,TWO,9,7,0.125,0.125,-0.01`;

  it('prefers RET, joins rows by the permanent number, and names them by the latest ticker', async () => {
    const table = await read(CRSP);
    expect(table).toMatchObject({
      assets: ['NEW', 'TWO'],
      values: 'returns',
      lastPrices: [19, 9],
      periodsPerYear: 12,
      warnings: [],
    });
    expectReturns(table.returns[0], [0.05, -0.1]);
    expectReturns(table.returns[1], [NaN, 0.125]);
  });

  it('reads quoted prices without their sign, by the identifier that is asked for', async () => {
    const table = await read(CRSP, { valueColumn: 'PRC', idColumn: 'permno' });
    expect(table.assets).toEqual(['10001', '10002']);
    expectReturns(table.returns[0], [21 / 20.5 - 1, 19 / 21 - 1]);
  });

  it('applies the running factors for splits and dividends to a price', async () => {
    const table = await read(
      'gvkey,datadate,ajexdi,prccd,trfd\n1,20240115,2,200,\n1,20240116,2,200,1.1\n1,20240117,1,90,1.1',
    );
    expectReturns(table.returns[0], FIRST);
    expect(table.lastPrices).toEqual([90]);
  });

  it('keeps two securities with one ticker apart', async () => {
    expect((await read(CRSP.replaceAll(',TWO,TWO', ',NEW,TWO'))).assets).toEqual(['NEW (10001)', 'NEW (10002)']);
  });

  it('warns of names that differ only in spelling', async () => {
    const { warnings } = await read(`date,ticker,close\n${ROWS.replace(/,.*/g, ',AB,5')}2024-01-18,ab,5`);
    expect(warnings).toEqual([expect.stringContaining('"AB" and "ab" are read as two assets')]);
  });

  it('does not take the undated rows of several assets for one history', async () => {
    await expect(read('ticker,close\nAA,100\nAA,110\nBB,50\nBB,51')).rejects.toThrow(/line 4, column 1.*no dates/);
  });

  it('asks which column to read when no header says', async () => {
    const text = 'date,ticker,p,q\n2024-01-15,A,1,2\n2024-01-15,B,1,2\n2024-01-16,A,1,2\n2024-01-16,B,1,2';
    await expect(read(text)).rejects.toThrow(/--value-column one of "p", "q"/);
  });
});

describe('price bars under unknown headers', () => {
  const closes = Array.from({ length: 41 }, (_, at) => 100 + 4 * Math.sin(at * at));
  const days = weekdays(40);
  const bars = days.map((day, at) => {
    const [open, close] = [closes[at] + 0.3 * Math.cos(at), closes[at + 1]];
    return { day, open, close, high: Math.max(open, close) + 1, low: Math.min(open, close) - 1 };
  });

  it.each([
    ['no header', bars.map((bar) => [bar.day, bar.open, bar.high, bar.low, bar.close, 7000])],
    [
      'the close first and newest first',
      [
        ['Tarih', 'Şimdi', 'Açılış', 'Yüksek', 'Düşük'],
        ...bars.toReversed().map((bar) => [bar.day, bar.close, bar.open, bar.high, bar.low]),
      ],
    ],
  ])('finds the close with %s', async (_, rows) => {
    const table = await read(rows.join('\n'));
    expect(table).toMatchObject({
      assets: ['test'],
      lastPrices: [closes[40]],
      warnings: [expect.stringContaining('--layout wide')],
    });
    expect((await read(rows.join('\n'), { layout: 'wide' })).assets.length).toBeGreaterThan(3);
  });

  it('leaves four assets alone though one is always dearest and one cheapest', async () => {
    const rows = days.map((day, at) => [day, closes[at], 200 + at, 50 + at / 9, 100 + 4 * Math.cos(at * at)]);
    expect((await read(rows.join('\n'))).assets).toHaveLength(4);
  });
});

it('reads a year a row as one monthly series', async () => {
  const year = (number: number) => [number, ...Array.from({ length: 12 }, (_, at) => `${at - 5}%`), '9%'].join();
  const table = await read(`Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,YTD\n${year(2023)}\n${year(2022)}`);
  expect(table).toMatchObject({
    assets: ['test'],
    periodsPerYear: 12,
    warnings: [expect.stringContaining('not "YTD"')],
  });
  expect([table.dates![0], table.dates![23], table.returns[0][13]]).toEqual(['2022-01', '2023-12', -0.04]);
});

describe('tables without dates', () => {
  it.each([
    ['week,A,B\n0,100,50\n1,110,51\n2,99,61.2', 52],
    ['Month,A,B\n3,99,61.2\n2,110,51\n1,100,50', 12],
    ['week,A,B\n202401,100,50\n202402,110,51\n202403,99,61.2', 52],
    ['month,asset,price\n1,A,100\n1,B,50\n2,A,110\n2,B,51\n3,A,99\n3,B,61.2', 12],
    [',A,B\n0,100,50\n1,110,51\n2,99,61.2', null],
    ['A,B\n100,50\n110,51\n99,61.2', null],
    ['Index,A,B\nT1,100,50\nT2,110,51\nT3,99,61.2', null],
    ['"A" "B"\n"1" 100 50\n"2" 110 51\n"3" 99 61.2', null],
  ])('%s', async (text, periodsPerYear) => {
    const table = await read(text);
    expect(table).toMatchObject({ assets: ['A', 'B'], dates: null, periodsPerYear: periodsPerYear ?? 252 });
    expect(table.warnings).toEqual(periodsPerYear ? [] : [expect.stringContaining('--periods-per-year')]);
    expectReturns(table.returns[0], FIRST);
    expectReturns(table.returns[1], SECOND);
  });

  it('takes the frequency that is given', async () => {
    expect(await read('A,B\n100,50\n110,51', { periodsPerYear: 4 })).toMatchObject({ periodsPerYear: 4, warnings: [] });
  });

  it('reads numbered columns, and a single column with decimal commas', async () => {
    expect((await read(',0,1\n0,100,50\n1,110,51\n2,99,61.2')).assets).toEqual(['0', '1']);
    const table = await read('My fund\n100,0\n110,0\n99,0');
    expect(table.assets).toEqual(['My fund']);
    expectReturns(table.returns[0], FIRST);
  });

  it('does not mistake rising whole prices for a counter or for dates', async () => {
    expect((await read('A,B\n100,5\n101,6\n102,7')).assets).toEqual(['A', 'B']);
    expect((await read('BTC,B\n45000,5\n45100,6\n45300,7')).assets).toEqual(['BTC', 'B']);
  });
});
