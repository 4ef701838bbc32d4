import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { cleanText, rowTexts } from '../../src/input/cells/grid.js';
import { isMissing, parseNumber } from '../../src/input/cells/numbers.js';
import { readData } from '../../src/input/read-data.js';
import { TextGrid } from '../../src/input/cells/text-grid.js';
import { expectReturns, read } from './files.js';

describe('the tokeniser', () => {
  it('splits text as csv-parse does', async () => {
    const cell = fc.string({ unit: fc.constantFrom('a', '1', 'é', ',', ';', '"', '\n', '\r', ' ') });
    const rows = fc.array(fc.array(cell, { minLength: 2, maxLength: 5 }), { minLength: 1, maxLength: 6 });
    const property = fc.asyncProperty(
      rows,
      fc.constantFrom(',', ';', '\t'),
      fc.constantFrom('\n', '\r\n', '\r'),
      async (table, delimiter, end) => {
        const write = (text: string) => (/[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
        const text = table.map((cells) => cells.map(write).join(delimiter) + end).join('');
        const expected: string[][] = parse(text, { delimiter, record_delimiter: end, relax_column_count: true });
        const grid = await TextGrid.open('test', Buffer.from(text), delimiter);
        expect(Array.from({ length: grid.rowCount }, (_, row) => rowTexts(grid, row))).toEqual(
          expected.map((cells) => cells.map(cleanText)),
        );
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it.each([
    [' "a" , "b"\t,c', ',', [['a', 'b', 'c']]],
    [
      '"A" shares,5" pipe,"x,y"\r\n1,2',
      ',',
      [
        ['"A" shares', '5" pipe', 'x,y'],
        ['1', '2'],
      ],
    ],
    ['"two\nlines";1\nplain;2\r"3"\n""', ';', [['two lines', '1'], ['plain', '2'], ['3'], ['']]],
    ['  "a b"   ""  3', ' ', [['a b', '', '3']]],
    ['"a"\t\t"b"', '\t', [['a', '', 'b']]],
  ])('splits %j', async (text, delimiter, rows) => {
    const grid = await TextGrid.open('test', Buffer.from(text), delimiter);
    expect(Array.from({ length: grid.rowCount }, (_, row) => rowTexts(grid, row))).toEqual(rows);
  });

  it('reads decimals to the same bits as Number', async () => {
    const digits = (least: number) =>
      fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: least, maxLength: 19, size: 'max' });
    const property = fc.asyncProperty(fc.constantFrom('', '-'), digits(1), digits(0), async (sign, whole, fraction) => {
      const grid = await TextGrid.open(
        'test',
        Buffer.from(`${sign}${whole}.${fraction};${sign}${whole},${fraction}`),
        ';',
      );
      grid.seek(0);
      const expected = Number(`${sign}${whole}.${fraction}`);
      expect([grid.plainNumber(0, 'point'), grid.plainNumber(1, 'comma')]).toEqual([expected, expected]);
    });
    await fc.assert(property, { seed: 2, numRuns: 1000 });
  });
});

describe('numbers', () => {
  it.each([
    ['1,234.5', 'point', 1234.5],
    ['12,34,567', 'point', 1234567],
    ["1'234.50", 'point', 1234.5],
    ['1.234,5', 'comma', 1234.5],
    ['1 234,5 €', 'comma', 1234.5],
    ['($1,234.50)', 'point', -1234.5],
    ['-$3', 'point', -3],
    ['$-3', 'point', -3],
    ['3,5-', 'comma', -3.5],
    ['−2.5%', 'point', -0.025],
    ['(2.5)%', 'point', -0.025],
    ['USD 12', 'point', 12],
    ['1.2e-7', 'point', 1.2e-7],
    ['1,2E-07', 'comma', 1.2e-7],
    ...['1,5', '0,123', '1.2.3', '(3', '12abc', '0x10', '1e999', '1 2', '--3', '$'].map((text) => [text, 'point', NaN]),
  ] as [string, 'point' | 'comma', number][])('%s with a %s', (text, mark, value) => {
    expect(parseNumber(text, mark)).toBe(value);
  });

  it('knows the marks for a missing value', () => {
    const marks = [
      '',
      '.',
      '-',
      'NA',
      'N/A',
      'n.a.',
      'NaN',
      'null',
      '#N/A N/A',
      '#DIV/0!',
      '#NV',
      'C',
      '$$ER: 4540,NO DATA',
    ];
    expect(marks.filter((text) => !isMissing(text))).toEqual([]);
    expect(['0', 'abc', '1x'].filter(isMissing)).toEqual([]);
  });

  it('settles the decimal mark by any cell that reads one way only', async () => {
    const comma = await read('date,A\n2024-01-15,"1,000"\n2024-01-16,"1,500"\n2024-01-17,"2,25"', { values: 'prices' });
    expect(comma).toMatchObject({ lastPrices: [2.25], warnings: [] });
    expectReturns(comma.returns[0], [0.5, 0.5]);
  });

  it('warns when no cell does, and takes the mark that is given', async () => {
    const text = 'date;A\n2024-01-15;990\n2024-01-16;1.010\n2024-01-17;1.020';
    expect(await read(text)).toMatchObject({
      lastPrices: [1020],
      warnings: [expect.stringContaining('--decimal point')],
    });
    expect((await read(text, { decimal: 'point', values: 'prices' })).lastPrices).toEqual([1.02]);
  });
});

describe('encodings', () => {
  const text = 'date;Nestlé’s €\n2024-01-15;100\n2024-01-16;110\n';
  const utf32 = (content: string) => Buffer.from(Uint32Array.from(content, (letter) => letter.charCodeAt(0)).buffer);
  it.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16 LE', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16 BE', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['UTF-16 without a mark', Buffer.from(text, 'utf16le')],
    ['UTF-32', utf32(`\ufeff${text}`)],
    ['Windows-1252', Buffer.from(text.replace('’', '\x92').replace('€', '\x80'), 'latin1')],
    ['gzip', gzipSync(text)],
    ['zip', zipSync({ 'prices.CSV': Buffer.from(text), '__MACOSX/._prices.CSV': Buffer.from('x') })],
  ])('%s', async (_, bytes) => {
    expect(await readData(bytes)).toMatchObject({ assets: ['Nestlé’s €'], lastPrices: [110] });
  });

  it('takes another code page on request', async () => {
    const bytes = Buffer.from('date;\xa3\xf3d\x9f\n2024-01-15;100\n2024-01-16;110\n', 'latin1');
    expect((await readData(bytes, { encoding: 'windows-1250' })).assets).toEqual(['Łódź']);
  });
});

describe('broken files', () => {
  const rows = (middle: string) => `date,A,B\n2024-01-15,100,50\n${middle}\n2024-01-17,99,61\n2024-01-18,98,60`;
  it.each([
    [rows('2024-01-16,110,oops'), /test.csv, line 3, column 3: "oops" is not a number.*--missing/],
    [rows('2024-01-16,1.1.0,51'), /line 3, column 2: "1.1.0"/],
    [rows('2024-02-30,110,51'), /line 3, column 1: "2024-02-30" is not a real date/],
    [rows('yesterday,110,51'), /line 3, column 1: "yesterday" is not a date/],
    [rows(',110,51'), /line 3, column 1: the row has values but no date/],
    [rows('2024-01-16,1,110.5,51'), /line 3, column 4: the row has 4 cells/],
    [rows('2024-01-16,"110,51'), /line 3, column 2: a quote opens/],
    [rows('"2024-01-16",110,"51\n"2024-01-19",1,2'), /line 3, column 3: a quote opens/],
    ['date,"A\nfund"\n2024-01-15,1\n2024-01-16,"oops"\n2024-01-17,2', /line 4, column 2: "oops"/],
    [`${rows('')}\n2024-01-1x,97,59`, /line 6, column 1/],
    ['date,A,B\n2024-01-1x,100,50\n2024-01-16,110,51\n2024-01-17,99,61', /line 2, column 1/],
    ['date,A,B\n2024-01-15,oops,50\n2024-01-16,110,51\n2024-01-17,99,61', /line 2, column 2/],
    ['date A B\n2024-01-15 100 50\n2024-01-16     51\n2024-01-17 99 61', /line 3: the row has 2 cells under 3 headers/],
    ['date,A\nfirst,100\nsecond,110', /line 2, column 1.*--date-column none/],
    ['date,A\n2024-01-15,1.5\n2024-01-15,2.5\n2024-01-16,3.5\n2024-01-16,4.5', /line 3, column 2.*--id-column/],
    ['date,A\n2024-01-15,100', /gives no return/],
    ['date\n2024-01-15\n2024-01-16', /no column of prices/],
    ['date,A,B', /no rows of numbers/],
    ['date,A\n2024-01-15,NA\n2024-01-16,NA', /no asset with any/],
    [' \n', /is empty/],
    ['<!DOCTYPE html><p>Sign in', /web page/],
    ['{"format": "dsafolio-model"}', /is JSON/],
    ['\0\x01\x02\0\0\x03', /not a text file/],
    ['PK\x03\x04data.csv', /damaged zip/],
  ])('%j', async (text, message) => {
    await expect(read(text)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  });

  it('takes further marks for a missing value', async () => {
    const table = await read(rows('2024-01-16,-1,halted'), { missing: ['Halted', '-1'] });
    expect(table).toMatchObject({ dates: ['2024-01-17', '2024-01-18'], warnings: [] });
  });

  it('warns of a file that is cut short', async () => {
    expect((await read(`${rows('')}\n2024-01-19,9`)).warnings[0]).toMatch(/line 6: the row has fewer cells/);
  });

  it('refuses more assets or cells than the limits', async () => {
    const line = (first: string, assets: number) => first + ',1'.repeat(assets);
    await expect(read(`${line('2024-01-15', 15_001)}\n${line('2024-01-16', 15_001)}`)).rejects.toThrow(/15,000 assets/);
    const tall = `${line('2024-01-15', 10_000)}\n${line('2024-01-16', 10_000)}\n${'2024-01-17\n'.repeat(5000)}`;
    await expect(read(tall)).rejects.toThrow(/50,000,000 cells/);
    await expect(read(`A\n${'1.5\n'.repeat(1_000_001)}`)).rejects.toThrow(/1,000,000 periods/);
  });

  it('names a file that is not there, and an option that is not valid', async () => {
    await expect(readData('no/such.csv')).rejects.toThrow('Cannot read no/such.csv: there is no such file.');
    await expect(read(rows(''), { values: 'price' as 'prices' })).rejects.toThrow(/values must be one of prices/);
  });
});

it('long lines that begin with quotes read as they would without them', async () => {
  const prices = (row: number) => Array.from({ length: 150 }, (_, i) => (100 + ((i * 7 + row * row) % 13)).toFixed(2));
  const read = (quote: string, name: string) =>
    readData(
      new TextEncoder().encode(
        [
          [name, ...prices(0).map((_, i) => `Asset${i}`)],
          ...[1, 2, 3, 4].map((month) => [`${quote}2024-0${month}-15${quote}`, ...prices(month)]),
        ].join('\r\n'),
      ),
    );
  const { assets, dates, returns } = await read('', 'Date');
  expect(await read('"', '"Date,\nof close"')).toMatchObject({ assets, dates, returns });
});
