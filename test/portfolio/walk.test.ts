import { expect, test } from 'vitest';
import { Ledger, type Book } from '../../src/portfolio/problem/ledger.js';
import { definePortfolio } from '../../src/portfolio/problem/problem.js';
import { Walk } from '../../src/portfolio/walk/walk.js';
import { independentModel } from './models.js';

const settings = { cost: 0.01, cashRate: { perPeriod: 0.1 } };
const ledger = new Ledger(definePortfolio(independentModel([1.01], [0.1]), { wealth: 1 }, settings));
const rows = [0, 0.4, -0.6].map((excess) => ({ excess: { data: [excess] } }));
const path = { first: rows[0], flows: [5, -2], next: (_row: unknown, period: number) => rows[period + 1] };
const blank = () => ({ holdings: new Float64Array(1), cash: 0 });
const buyAndSpend = { decide: () => ({ trades: [10], spending: 4 }) };

/** Charges more for each trade than for the one before, and 1 for each period. */
const counter = (trades = 0): Book => ({ trade: () => ++trades, advance: () => 1, copy: () => counter(trades) });

test('a walk pays for trades, spending and what its book charges, as worked by hand', () => {
  const seen: number[] = [];
  const walk = new Walk(ledger, blank(), path, { passed: ({ wealth }) => void seen.push(wealth) });
  const start = { ...blank(), cash: 100, book: counter() };
  walk.begin(start).follow(buyAndSpend);
  // Cash: (100 - 10.1 - 4 - 1) · 1.1 + 5 - 1 = 97.39, then (97.39 - 10.1 - 4 - 2) · 1.1 - 2 - 1 = 86.419.
  // The holding: 10 · 1.5 = 15, then 25 · 0.5 = 12.5.
  walk.begin(start).follow(buyAndSpend);
  [112.39, 98.919, 112.39, 98.919].forEach((wealth, k) => expect(seen[k]).toBeCloseTo(wealth, 10));
});

test('an observer can end a walk, and a policy may make it wait', async () => {
  const walk = new Walk(ledger, blank(), path, { traded: ({ period }) => period === 1 });
  await walk.begin({ ...blank(), cash: 100 }).followAwaiting(async () => buyAndSpend.decide());
  expect([walk.period, walk.position.holdings[0]]).toEqual([1, 25]);
});
