import { expect, test } from 'vitest';
import { Ledger } from '../../src/portfolio/problem/ledger.js';
import { definePortfolio } from '../../src/portfolio/problem/problem.js';
import { Walk, type Policy } from '../../src/portfolio/walk/walk.js';
import { independentModel } from './models.js';
import { UNITS } from '../../src/portfolio/tax/lots.js';

const settings = { cost: 0.01, cashRate: { perPeriod: 0.1 } };
const ledger = new Ledger(definePortfolio(independentModel([1.01], [0.1]), { wealth: 1 }, settings));
const rows = [0, 0.4, -0.6].map((excess) => ({ excess: { data: [excess] } }));
const path = { first: rows[0], flows: [5, -2], next: (_row: unknown, period: number) => rows[period + 1] };
const blank = () => ({ holdings: new Float64Array(1), cash: 0 });
const buyAndSpend = { decide: () => ({ trades: [10], spending: 4 }) };
const lots = [{ asset: 'A', value: 1, cost: 0.5 }];
const taxed = { taxRate: 0.2, washSaleDays: 0, asOf: '2026-06-15' };
const { book } = definePortfolio(independentModel([1.01], [0.1]), { holdings: [1], lots }, taxed);
book!.setLots(0, book!.lots[0].with(UNITS, 100));
const start = { holdings: Float64Array.of(100), cash: 0, book };

test('a walk pays for trades, spending and tax, as worked by hand, and leaves its start alone', () => {
  const seen: number[] = [];
  const walk = new Walk(ledger, blank(), path, { passed: ({ wealth }) => void seen.push(wealth) });
  const sellAndSpend = { decide: () => ({ trades: [-30], spending: 4 }) };
  // The sales gain 15 and 20. Cash: (29.7 - 4 - 3) · 1.1 + 5 = 29.97, then (29.97 + 29.7 - 4 - 4) · 1.1 - 2 = 54.837.
  // The holding: 70 · 1.5 = 105, then 75 · 0.5 = 37.5.
  walk.begin(start).follow(sellAndSpend);
  walk.begin(start).follow(sellAndSpend);
  [134.97, 92.337, 134.97, 92.337].forEach((wealth, k) => expect(seen[k]).toBeCloseTo(wealth, 10));
});

test('an observer can end a walk, and a policy may make it wait', async () => {
  const walk = new Walk(ledger, blank(), path, { traded: ({ period }) => period === 1 });
  await walk.begin({ ...blank(), cash: 100 }).followAwaiting(async () => buyAndSpend.decide());
  expect([walk.period, walk.position.holdings[0]]).toEqual([1, 25]);
});

test("a repeated walk asks for today's move once, and a move that was changed after its entry is entered anew", () => {
  const asked: number[] = [];
  const policy: Policy<(typeof rows)[0]> = {
    decide: (period, _, position) => {
      asked.push(period);
      return { trades: [-30], spending: 4, entered: ledger.enter(position.book!, [-60], false) };
    },
  };
  const walk = new Walk(ledger, blank(), path);
  for (let again = 0; again < 3; again++) {
    walk.repeat(start, policy);
    // As in the first test.
    expect(walk.wealth).toBeCloseTo(92.337, 10);
  }
  expect(asked).toEqual([0, 1, 1, 1]);
});
