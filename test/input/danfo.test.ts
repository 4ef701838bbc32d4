import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fitModel, readData } from '../../src/index.js';
import { expectReturns, weekdays } from './files.js';

// .ci/danfo installs Danfo and names its folder. It is not part of the default install.
const folder = process.env.DANFO_FOLDER;
const danfo = folder && createRequire(join(folder, 'index.js'))('danfojs');

const DAYS = ['2024-01-15', '2024-01-16', '2024-01-17'];
const PRICES = { A: [100, 110, 99], B: [50, 51, 61.2] };

describe.runIf(folder)('real Danfo frames', () => {
  it.each([
    ['a date column', () => new danfo.DataFrame({ date: DAYS, ...PRICES })],
    ['a date index', () => new danfo.DataFrame(PRICES, { index: DAYS })],
    [
      'an index set later',
      () => new danfo.DataFrame({ date: DAYS, ...PRICES }).setIndex({ column: 'date', drop: true }),
    ],
    ['records', () => new danfo.DataFrame(DAYS.map((date, at) => ({ date, A: PRICES.A[at], B: PRICES.B[at] })))],
    ['rows sorted by price', () => new danfo.DataFrame({ date: DAYS, ...PRICES }).sortValues('A')],
    ['little memory', () => new danfo.DataFrame(PRICES, { index: DAYS, config: { lowMemoryMode: true } })],
    [
      'a long table',
      () => new danfo.DataFrame({ date: [...DAYS, ...DAYS], ticker: [...'AAABBB'], close: [...PRICES.A, ...PRICES.B] }),
    ],
  ])('reads %s', async (_, frame) => {
    const table = await readData(frame());
    expect(table).toMatchObject({ assets: ['A', 'B'], dates: DAYS.slice(1), lastPrices: [99, 61.2], warnings: [] });
    expectReturns(table.returns[0], [0.1, -0.1]);
    expectReturns(table.returns[1], [0.02, 0.2]);
  });

  it('reads gaps and a frame without dates', async () => {
    const table = await readData(new danfo.DataFrame({ A: [NaN, 110, 99], B: [50, 51, null] }), { periodsPerYear: 52 });
    expect(table).toMatchObject({ assets: ['A', 'B'], dates: null, periodsPerYear: 52 });
    expectReturns(table.returns[0], [NaN, -0.1]);
    expectReturns(table.returns[1], [0.02, NaN]);
  });

  it('joins series by date', async () => {
    const frame = new danfo.DataFrame(PRICES, { index: DAYS });
    const table = await readData([frame.column('A'), frame.column('B').tail(2)]);
    expect(table.assets).toEqual(['A', 'B']);
    expectReturns(table.returns[1], [NaN, 0.2]);
  });

  it('fits the same model as from a file, and leaves the frame as it was', async () => {
    const days = weekdays(80);
    const rows = days.map((_, at) => [0.02 * Math.sin(at * at), 0.01 * Math.cos(3 * at * at)]);
    const frame = new danfo.DataFrame(structuredClone(rows), { columns: ['A', 'B'], index: days });
    const file = Buffer.from(['date,A,B', ...rows.map((row, at) => [days[at], ...row])].join('\n'));
    expect(fitModel(await readData(frame)).model).toEqual(fitModel(await readData(file)).model);
    expect(frame.values).toEqual(rows);
  });
});
