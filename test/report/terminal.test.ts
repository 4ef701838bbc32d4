import { expect, it } from 'vitest';
import { foldWarnings } from '../../src/cli/io/fold-warnings.js';
import { allocate } from '../../src/portfolio/allocation/allocate.js';
import type { Allocation } from '../../src/portfolio/allocation/result.js';
import { listTrades } from '../../src/portfolio/orders/trade-list.js';
import { allocationText } from '../../src/report/allocation/text.js';
import { ordersTable } from '../../src/report/allocation/trade-list.js';
import { gapInWords } from '../../src/report/allocation/words.js';
import { factorModel } from '../portfolio/models.js';

it('folds repeats of one kind of warning, and names the others', () => {
  const advice = 'Check for a data error.';
  expect(
    foldWarnings([
      `"A" returns -68% in period 9. ${advice}`,
      'Cash-like: "D".',
      `"B" returns -47% in period 2, +58% in period 7. ${advice}`,
      `"C" returns -54% in period 4. ${advice}`,
      '13 more assets with such returns.',
    ]),
  ).toEqual([
    `"A" returns -68% in period 9. ${advice} Likewise "B", "C" (--json has each). 13 more assets with such returns.`,
    'Cash-like: "D".',
  ]);
  expect(foldWarnings(['a', 'b', 'c'].map((file) => `${file}.csv: "Close" is read.`))).toEqual([
    'a.csv: "Close" is read. Likewise b.csv, c.csv (--json has each).',
  ]);
});

it('keeps warnings that say different things', () => {
  const warnings = ['a.csv: left out "A".', 'a.csv: added up "A".', 'a.csv: took "A" as missing.'];
  expect(foldWarnings(warnings)).toEqual(warnings);
});

it('states the bound in money and percent, rounded up', () => {
  const words = (basisPoints: number) =>
    gapInWords({
      gap: { value: 0, basisPoints },
      wealth: 200_000,
      plan: { trades: Array(60).fill([]) },
      forecast: { periodsPerYear: 12 },
    } as unknown as Allocation);
  // 24.1 basis points of 200,000 are 482, and 0.0482% for each of 5 years.
  expect(words(24.1)).toContain('at most 490 (0.25% of wealth, or 0.049% a year)');
  expect(words(0)).toContain('at most 0.01 (under 0.01% of wealth)');
});

it('shows the largest of many orders, and all of them on request', async () => {
  const model = factorModel(1, 30, 2);
  const start = { holdings: model.assets.map((_, i) => 100 + i), cash: 0 };
  const allocation = await allocate(model, start, { stages: 2, maxWeight: 0.01 }, { samples: 4 });
  const list = listTrades(allocation, model);
  const sold = (text: string) => text.match(/^\S+(?= +sell)/gm);
  const [brief, full] = [false, true].map((all) => allocationText(allocation, list, all));
  expect(sold(full)).toHaveLength(30);
  expect(sold(brief)).toEqual(sold(full)!.slice(0, 10));
  expect(brief).toContain('... and 20 smaller orders; --all shows them.');
  expect(full).not.toContain('--all');
});

it('shortens a derived count of shares alike in short and full tables, and no count that a broker gives', () => {
  const orders = [1000 / 38, 0.12345678].map((shares) => ({
    asset: 'A',
    action: 'sell',
    shares: -shares,
    price: 38,
    value: -1000,
    cost: 0,
    sharesAfter: 0,
    valueAfter: 0,
  }));
  for (const all of [false, true]) {
    const table = ordersTable({ orders, unit: 'shares' } as never, 1000, all);
    expect(table.map((row) => row[2])).toEqual(['Shares', 'about 26.316', '0.12345678']);
  }
});
