import { gzipSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';
import type { SchemaElement } from 'hyparquet';
import { describe, expect, it } from 'vitest';
import { readData } from '../../../src/input/read-data.js';
import { expectReturns } from '../files.js';

const DAYS = ['2024-07-15', '2024-07-16', '2024-07-17'];
type Column = [Omit<SchemaElement, 'repetition_type'>, unknown[]];

const prices = (name: string, values: (number | null)[] = [100, 110, 99]): Column => [{ name, type: 'DOUBLE' }, values];
const instants = (name: string, offset = 'Z'): Column => [
  { name, type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MILLIS' } },
  DAYS.map((day) => BigInt(Date.parse(`${day}T00:00${offset}`))),
];

function parquet(columns: Column[], notes: Record<string, string> = {}, settings = {}) {
  const fields = columns.map(([field]) => ({ ...field, repetition_type: 'OPTIONAL' as const }));
  return new Uint8Array(
    parquetWriteBuffer({
      columnData: columns.map(([{ name }, data]) => ({ name, data })),
      schema: [{ name: 'root', num_children: columns.length }, ...fields],
      kvMetadata: Object.entries(notes).map(([key, value]) => ({ key, value })),
      ...settings,
    }),
  );
}
const pandas = (notes: object) => ({ pandas: JSON.stringify(notes) });

describe('Parquet', () => {
  it.each([{}, { rowGroupSize: 2 }, { codec: 'GZIP', compressors: { GZIP: gzipSync } }])(
    'reads dates, gaps and integers, with %j',
    async (settings) => {
      const counts: Column = [{ name: 'B', type: 'INT64' }, [50n, 40n, 60n]];
      const table = await readData(parquet([instants('date'), prices('A', [null, 110, 99]), counts], {}, settings));
      expect(table).toMatchObject({ assets: ['A', 'B'], dates: DAYS.slice(1) });
      expectReturns(table.returns[0], [NaN, -0.1]);
      expectReturns(table.returns[1], [-0.2, 0.5]);
    },
  );

  it.each([
    ['Asia/Tokyo', '+09:00'],
    ['Europe/London', '+01:00'],
    ['+05:30', '+05:30'],
  ])('keeps the days of %s, as pandas or Arrow notes it', async (timezone, offset) => {
    const index = '__index_level_0__';
    const byPandas = pandas({ index_columns: [index], columns: [{ field_name: index, metadata: { timezone } }] });
    const byArrow = { 'ARROW:schema': btoa(`\x07\0\0\0EUR/USD\0\x0a\0\0\0${timezone}\0`) };
    const reading = { assets: ['A'], dates: DAYS.slice(1), lastPrices: [99] };
    expect(await readData(parquet([prices('A'), instants(index, offset)], byPandas))).toMatchObject(reading);
    expect(await readData(parquet([instants('date', offset), prices('A')], byArrow))).toMatchObject(reading);
  });

  it('reads two levels of columns', async () => {
    const columns = ['A', 'B'].flatMap((asset) => [
      prices(`('Close', '${asset}')`),
      prices(`('Volume', '${asset}')`, [7000, 9000, 8000]),
    ]);
    const notes = pandas({ index_columns: ['Date'], column_indexes: [{}, {}] });
    const table = await readData(parquet([...columns, instants('Date')], notes));
    expect(table).toMatchObject({ assets: ['A', 'B'], lastPrices: [99, 99], dates: DAYS.slice(1) });
  });

  it('reads monthly periods, and refuses those that it does not know', async () => {
    // January 2024 is 54 × 12 months after January 1970.
    const columns: Column[] = [[{ name: 'month', type: 'INT64' }, [648n, 649n, 650n]], prices('A')];
    const read = (type: string) =>
      readData(parquet(columns, pandas({ columns: [{ field_name: 'month', numpy_type: type }] })));
    expect((await read('period[M]')).dates).toEqual(['2024-02', '2024-03']);
    await expect(read('period[W-SUN]')).rejects.toThrow(/"month" holds periods/);
  });

  it('refuses a file that is cut short, and takes text that opens with PAR1 for text', async () => {
    await expect(readData(parquet([prices('A')]).subarray(0, -9))).rejects.toThrow(/Cannot open the Parquet file/);
    expect((await readData(Buffer.from('PAR1,B\n100,50\n110,52\n99,51\n'))).assets).toEqual(['PAR1', 'B']);
  });
});
