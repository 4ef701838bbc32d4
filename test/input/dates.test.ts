import { describe, expect, it } from 'vitest';
import type { ReadOptions } from '../../src/input/read-data.js';
import { read, weekdays } from './files.js';

function readDates(dates: string[], options?: ReadOptions) {
  return read(`date;A\n${dates.map((date, row) => `${date};${row % 2 ? -0.01 : 0.002 * (row + 1)}`).join('\n')}`, {
    values: 'returns',
    units: 'fraction',
    ...options,
  });
}

describe('dates', () => {
  it.each([
    ...[
      '2024-03-25',
      '2024/3/25',
      '20240325',
      '25.03.2024',
      '25/3/24',
      '3/25/24',
      '03-25-2024',
      '25-Mar-24',
      '25MAR2024',
    ],
    ...[
      'Mar 25 2024',
      'Monday, March 25, 2024',
      '25th March 2024',
      '25. März 2024',
      '25 de marzo de 2024',
      '25 mars 2024',
    ],
    ...[
      '2024-03-25T23:30:00.000Z',
      '2024-03-25 00:00:00+09:00',
      '3/25/2024 4:00:00 PM',
      '45376',
      '45376.0',
      '1711324800000',
    ],
    ...[
      '25.03.2024 16.00.00',
      '20240325 16:00:00 US/Eastern',
      'Mon Mar 25 2024 00:00:00 GMT+0100 (Central European Time)',
    ],
    ...['25032024', '3252024', '1711324800000000000'],
  ])('reads %s', async (text) => {
    expect((await readDates([text])).dates).toEqual(['2024-03-25']);
  });

  it.each([
    '202403',
    '2024-03',
    '2024M03',
    '03/2024',
    'Mar 2024',
    'Mar-24',
    "Mrz '24",
    '2024Q1',
    'Q1 2024',
    '2024.03',
    '2024.167',
  ])('reads the month %s', async (text) => {
    expect((await readDates([text])).dates).toEqual(['2024-03']);
  });

  it('reads six digits as a day where they cannot be months, and 2024.1 among months as October', async () => {
    const days = weekdays(30);
    expect((await readDates(days.map((day) => day.slice(2).replaceAll('-', '')))).dates).toEqual(days);
    expect((await readDates(['2024.09', '2024.1', '2024.11'])).dates).toEqual(['2024-09', '2024-10', '2024-11']);
  });

  it('dates a numbered week by its Friday', async () => {
    expect((await readDates(['2024-W13'])).dates).toEqual(['2024-03-29']);
  });

  it('decides the order from the whole column', async () => {
    expect((await readDates(['11/01/2024', '12/01/2024', '15/01/2024'])).dates![0]).toBe('2024-01-11');
    expect((await readDates(['01/11/2024', '01/12/2024', '01/15/2024'])).dates![0]).toBe('2024-01-11');
  });

  it('takes first days of the month for months, in either order', async () => {
    const months = Array.from({ length: 15 }, (_, at) => [(at % 12) + 1, 2020 + Math.floor(at / 12)]);
    for (const dates of [
      months.map(([month, year]) => `01/${month}/${year}`),
      months.map(([month, year]) => `${month}/01/${year}`),
    ]) {
      const table = await readDates(dates);
      expect([table.dates![1], table.periodsPerYear]).toEqual(['2020-02-01', 12]);
    }
  });

  it('asks when both orders make sense', async () => {
    const dates = ['01/02/2024', '01/03/2024', '01/04/2024'];
    await expect(readDates(dates)).rejects.toThrow(/line 2, column 1.*--date-order dmy or --date-order mdy/);
    expect((await readDates(dates, { dateOrder: 'dmy' })).periodsPerYear).toBe(12);
    expect((await readDates(dates, { dateOrder: 'mdy' })).periodsPerYear).toBe(252);
  });

  it('refuses a column that mixes orders', async () => {
    await expect(readDates(['13/01/2024', '14/01/2024', '01/15/2024'])).rejects.toThrow(/line 4.*not a real date/);
  });

  it('carries two-digit years across a century, in either direction', async () => {
    const years = Array.from({ length: 95 }, (_, at) => `12/31/${String(1926 + at).slice(2)}`);
    for (const dates of [years, years.toReversed()]) {
      const table = await readDates(dates);
      expect([table.dates![0], table.dates!.at(-1)]).toEqual(['1926-12-31', '2020-12-31']);
    }
  });

  const every = (days: number, count: number) =>
    Array.from({ length: count }, (_, at) =>
      new Date(Date.UTC(2020, 0, 3 + Math.round(days * at))).toISOString().slice(0, 10),
    );
  it.each([
    [weekdays(30), 252],
    [every(1, 30), 365],
    [every(7, 30), 52],
    [every(14, 30), 26],
    [every(30.4, 30), 12],
    [every(91.3, 30), 4],
    [every(365.25, 5), 1],
  ])('finds the frequency (case %#)', async (dates, periodsPerYear) => {
    expect((await readDates(dates)).periodsPerYear).toBe(periodsPerYear);
  });

  it('warns of a break in the calendar', async () => {
    const { warnings } = await readDates([...weekdays(10), ...weekdays(10, '2024-06-03')]);
    expect(warnings).toEqual([expect.stringContaining('between 2024-01-12 and 2024-06-03')]);
  });
});

it('takes dates a month apart for monthly when half of the gaps are longer', async () => {
  const table = await read('date,A\n2024-01-31,100\n2024-02-29,110\n2024-04-30,99');
  expect(table.periodsPerYear).toBe(12);
});
