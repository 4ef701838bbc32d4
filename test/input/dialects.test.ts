import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readData } from '../../src/input/read-data.js';
import { expectReturns, weekdays } from './files.js';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const DATE_STYLES: Record<string, (y: string, m: string, d: string) => string> = {
  iso: (y, m, d) => `${y}-${m}-${d}`,
  stamp: (y, m, d) => `${y}-${m}-${d} 00:00:00+00:00`,
  compact: (y, m, d) => y + m + d,
  us: (y, m, d) => `${+m}/${+d}/${y}`,
  usShort: (y, m, d) => `${m}/${d}/${y.slice(2)}`,
  uk: (y, m, d) => `${d}/${m}/${y}`,
  german: (y, m, d) => `${d}.${m}.${y.slice(2)}`,
  named: (y, m, d) => `${MONTHS[+m - 1]} ${+d}, ${y}`,
  excelNamed: (y, m, d) => `${d}-${MONTHS[+m - 1]}-${y.slice(2)}`,
  serial: (y, m, d) => String(Date.UTC(+y, +m - 1, +d) / 86_400_000 + 25_569),
};
const NAMES = ['AAA', 'Nestlé', 'B, Inc.', 'The "C" fund', 'BRK.B'];

const dialects = fc.record({
  seed: fc.integer({ min: 1, max: 2 ** 30 }),
  assets: fc.integer({ min: 1, max: NAMES.length }),
  start: fc.constantFrom('1987-10-01', '1999-12-06', '2020-02-03'),
  layout: fc.constantFrom('wide', 'long', 'fields', 'transposed'),
  meaning: fc.constantFrom('prices', 'fraction', 'percent', 'percent sign', 'gross'),
  dates: fc.constantFrom(...Object.keys(DATE_STYLES)),
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  decimal: fc.constantFrom('.', ','),
  currency: fc.constantFrom('', '$', '€'),
  missing: fc.constantFrom('', 'NA', '.', '#N/A N/A', '-99.99', 'null'),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  encoding: fc.constantFrom('utf8', 'utf8 marked', 'utf16', 'windows'),
  ...Object.fromEntries(
    ['groups', 'brackets', 'quotesAll', 'newestFirst', 'title', 'footer', 'index'].map((name) => [name, fc.boolean()]),
  ),
});

function write(dialect, days: string[], columns: number[][]) {
  const { meaning, decimal, layout } = dialect;
  const number = (value: number) => {
    if (Number.isNaN(value)) return dialect.missing === '-99.99' ? `-99${decimal}99` : dialect.missing;
    const scaled = meaning.startsWith('percent') ? 100 * value : meaning === 'gross' ? 1 + value : value;
    const [whole, fraction] = Math.abs(scaled).toFixed(8).split('.');
    const grouped = dialect.groups ? whole.replace(/\B(?=(\d{3})+$)/g, decimal === '.' ? ',' : '.') : whole;
    const text = `${meaning === 'prices' ? dialect.currency : ''}${grouped}${decimal}${fraction}${meaning === 'percent sign' ? '%' : ''}`;
    return scaled >= 0 ? text : dialect.brackets ? `(${text})` : `-${text}`;
  };
  const order = dialect.newestFirst ? [...days.keys()].reverse() : [...days.keys()];
  const date = (row: number) => DATE_STYLES[dialect.dates](...(days[row].split('-') as [string, string, string]));
  const names = NAMES.slice(0, columns.length);
  const field = meaning === 'prices' ? 'Close' : 'Return';
  let rows = [['Date', ...names], ...order.map((row) => [date(row), ...columns.map((values) => number(values[row]))])];
  if (layout === 'long') {
    rows = [
      ['Date', 'Ticker', field],
      ...names.flatMap((name, asset) => order.map((row) => [date(row), name, number(columns[asset][row])])),
    ];
  } else if (layout === 'fields') {
    const paired = rows.map(([first, ...cells], row) => [
      first,
      ...cells.flatMap((cell) => [cell, row === 0 ? cell : '1200']),
    ]);
    rows = [['Ticker', ...paired[0].slice(1)], ['Date', ...names.flatMap(() => [field, 'Volume'])], ...paired.slice(1)];
  } else if (layout === 'transposed' && dialect.dates !== 'serial') {
    rows = rows[0].map((_, column) => rows.map((cells) => cells[column]));
  }
  if (dialect.index && ['wide', 'long'].includes(layout))
    rows = rows.map((cells, row) => [row === 0 ? '' : String(row), ...cells]);
  const quoted = (cell: string) =>
    dialect.quotesAll || cell.includes(dialect.delimiter) || cell.includes('"')
      ? `"${cell.replaceAll('"', '""')}"`
      : cell;
  const lines = rows.map((cells) => cells.map(quoted).join(dialect.delimiter));
  const text = [
    ...(dialect.title ? ['Simulated data, made in 2024', ''] : []),
    ...lines,
    ...(dialect.footer ? ['', 'Source: a test; no warranty'] : []),
  ].join(dialect.lineEnd);
  if (dialect.encoding === 'windows') return Buffer.from(text.replaceAll('€', '\x80'), 'latin1');
  return dialect.encoding === 'utf8'
    ? Buffer.from(text)
    : Buffer.from(`\ufeff${text}`, dialect.encoding === 'utf16' ? 'utf16le' : 'utf8');
}

it('reads back a table written in any dialect', async () => {
  const property = fc.asyncProperty(dialects, async (dialect) => {
    let state = dialect.seed;
    const uniform = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
    const days = weekdays(60, dialect.start);
    // Every asset but the first lists late and stops early.
    const isListed = (asset: number, row: number) => row >= 7 * asset && row < days.length - 2 * asset;
    const returns = NAMES.slice(0, dialect.assets).map((_, asset) =>
      days.map((_, row) => (isListed(asset, row) ? 0.06 * (uniform() - 0.5) : NaN)),
    );
    const isPrices = dialect.meaning === 'prices';
    const prices = returns.map((values, asset) => {
      let price = 990 / 3 ** asset;
      return values.map((value) => (Number.isNaN(value) ? NaN : (price *= 1 + value)));
    });

    const table = await readData(write(dialect, days, isPrices ? prices : returns));
    expect(table).toMatchObject({
      assets: NAMES.slice(0, dialect.assets),
      dates: days.slice(isPrices ? 1 : 0),
      values: isPrices ? 'prices' : 'returns',
      periodsPerYear: 252,
      warnings: [],
    });
    returns.forEach((values, asset) =>
      expectReturns(table.returns[asset], isPrices ? values.with(7 * asset, NaN).slice(1) : values, 7),
    );
  });
  await fc.assert(property, { seed: 3, numRuns: 400 });
});

it('answers a damaged file with a table of valid returns or an InputError', async () => {
  const whole =
    'Title\nTicker,A,A,B,B\nDate,Close,Volume,Close,Volume\n2024-01-15,100,7,50,8\n2024-01-16,110,9,51,3\n2024-01-17,99,4,61.2,5\n';
  const edits = fc.array(
    fc.tuple(fc.nat(whole.length), fc.nat(30), fc.constantFrom('', ',', '\n', '"', ';', '-', '0', 'x', ' ', '%')),
    { maxLength: 5 },
  );
  const property = fc.asyncProperty(edits, async (changes) => {
    const text = changes.reduce(
      (result, [at, length, added]) => result.slice(0, at) + added + result.slice(at + length),
      whole,
    );
    const outcome = await readData(Buffer.from(text)).catch((error: Error) => error);
    if (outcome instanceof Error) return void expect(outcome.name, outcome.stack).toBe('InputError');
    expect(outcome.periodsPerYear).toBeGreaterThan(0);
    expect(
      outcome.returns.flatMap((values) => [...values]).filter((value) => value < -1 || value === Infinity),
    ).toEqual([]);
  });
  await fc.assert(property, { seed: 4, numRuns: 1000 });
});
