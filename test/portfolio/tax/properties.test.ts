// Random lives through the ledger, beside plain sums of what was paid and received.
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/numeric/random.js';
import { Ledger, wealthOf, type Position } from '../../../src/portfolio/problem/ledger.js';
import { definePortfolio } from '../../../src/portfolio/problem/problem.js';
import type { PortfolioSettings } from '../../../src/portfolio/settings/table.js';
import { yearOf } from '../../../src/portfolio/tax/days.js';
import type { LotRule } from '../../../src/portfolio/tax/rules.js';
import { independentModel } from '../models.js';
import { sum } from './account.js';
import { PER_LOT, unpacked } from '../../../src/portfolio/tax/lots.js';

const MODEL = independentModel([1, 1, 1], [0.1, 0.1, 0.1]);
const [PERIODS, SEEDS, COST, INTEREST, INCOME_RATE] = [40, 6, 0.002, 0.001, 0.3];
const YIELDS = [0, 0.002, 0.01];

/** An account of wealth 1, with dates from a day to three months apart, so that wash sales come and go. */
function open(seed: number, lotRule: LotRule, mostLots: number, extra: PortfolioSettings = {}) {
  const random = new Random(seed, 22);
  const lots = MODEL.assets.flatMap((asset) =>
    ['2019-03-01', '2025-02-01', '2025-11-20'].map((acquired) => ({
      ...{ asset, acquired, value: 0.1, cost: 0.2 * random.uniform() },
    })),
  );
  const portfolio = definePortfolio(
    MODEL,
    { holdings: [0.3, 0.3, 0.3], cash: 0.1, lots },
    {
      ...{ taxRate: 0.2, shortTermRate: 0.35, lotRule, asOf: '2025-12-01', cost: COST, stages: PERIODS + 2 },
      ...{ yield: { perPeriod: YIELDS }, incomeTaxRate: INCOME_RATE, cashRate: { perPeriod: INTEREST } },
      ...{ washSaleDays: seed % 3 ? 30 : 0, sameAsset: seed % 2 ? [['A', 'B']] : [], taxAtHorizon: 'forgive' },
      ...extra,
    },
  );
  const { rules } = portfolio.book!;
  let day = rules.days[0];
  const days = rules.days.map((_, t) => (day += t === 0 ? 0 : [1, 7, 30, 90][random.integer(4)]));
  const book = portfolio.book!.copy({ ...rules, days, mostLots });
  // So much cash that none is ever borrowed.
  const position: Position = { holdings: Float64Array.from(portfolio.held!), cash: 20, book };
  return {
    ...{ position, book, ledger: new Ledger(portfolio), cost: sum(lots.map(({ cost }) => cost)) },
    drawTrades: (held: Float64Array) =>
      held.map((money) => [0, -money, -money * random.uniform(), 0.2 * random.uniform(), 0.02][random.integer(5)]),
    drawReturns: () => YIELDS.map(() => Math.expm1(0.1 * random.normal())),
  };
}

/** Trades at random, sells everything at the end, and adds up what happened. */
function live(...given: Parameters<typeof open>) {
  const { position, book, ledger, cost, drawTrades, drawReturns } = open(...given);
  const { holdings } = position;
  const totals = { realised: 0, proceeds: 0, paid: cost, tax: 0, worstMiss: 0, mostLots: 0 };
  const check = (a: number, b: number) => (totals.worstMiss = Math.max(totals.worstMiss, Math.abs(a - b)));
  const checkLots = () =>
    book.lots
      .map(unpacked)
      .forEach((lots, i) => check(book.prices[i] * sum(lots.map(({ units }) => units)), holdings[i]));
  for (let t = 0; t <= PERIODS; t++) {
    const trades = t < PERIODS ? drawTrades(holdings) : holdings.map((money) => -money);
    const [wealth, owed] = [wealthOf(position), book.taxOnAll()];
    const { tax, renewed = [] } = ledger.enter(book, trades, true);
    const costs = ledger.trade(position, trades, 0, true);
    check(costs, COST * (sum(trades.map(Math.abs)) + 2 * sum(renewed)));
    check(wealthOf(position), wealth - costs - tax);
    if (t === PERIODS) check(tax, owed);
    checkLots();
    totals.tax += tax;
    for (const money of trades) totals[money < 0 ? 'proceeds' : 'paid'] += Math.abs(money);

    const [excess, rate] = [drawReturns(), INTEREST * (1 - INCOME_RATE)];
    const income = sum(holdings.map((money, i) => money * YIELDS[i]));
    const grown = position.cash * (1 + rate) + sum(holdings.map((money, i) => money * (1 + rate + excess[i])));
    const [year, gains] = [yearOf(book.day), book.year.gains];
    ledger.advance(position, excess);
    check(wealthOf(position), grown - INCOME_RATE * income);
    checkLots();
    totals.paid += (1 - INCOME_RATE) * income;
    totals.mostLots = Math.max(totals.mostLots, ...book.lots.map(({ length }) => length / PER_LOT));
    if (yearOf(book.day) > year || t === PERIODS) totals.realised += gains;
  }
  return totals;
}

describe.each(
  (['best', 'fifo', 'average'] as const).flatMap((rule) => [[rule, Infinity] as const, [rule, 2] as const]),
)('under %s, with at most %d lots', (lotRule, mostLots) => {
  const seeds = [...Array(SEEDS).keys()];

  it('money is conserved, lots add up to holdings, and gains are proceeds less all that was paid in', () => {
    for (const seed of seeds) {
      const totals = live(seed, lotRule, mostLots);
      expect(totals.worstMiss, `seed ${seed}`).toBeLessThan(1e-9);
      expect(totals.realised, `seed ${seed}`).toBeCloseTo(totals.proceeds - totals.paid, 9);
      expect(totals.mostLots).toBeLessThanOrEqual(mostLots);
    }
  });

  it('at one rate with losses credited, the tax of a life is that rate of its gains', () => {
    for (const seed of seeds) {
      const { tax, proceeds, paid } = live(seed, lotRule, mostLots, { shortTermRate: 0.2, losses: 'credit' });
      expect(tax, `seed ${seed}`).toBeCloseTo(0.2 * (proceeds - paid), 9);
    }
  });

  it('what is owed follows every trade and every period', () => {
    const { position, book, ledger, drawTrades, drawReturns } = open(1, lotRule, mostLots, { taxAtHorizon: 'sell' });
    for (let t = 0; t < 15; t++) {
      expect(book.owed).toBe(book.taxOnAll());
      ledger.trade(position, drawTrades(position.holdings), 0, true);
      expect(book.owed).toBe(book.taxOnAll());
      ledger.advance(position, drawReturns());
    }
  });

  it('a copy starts out equal, and then leaves its original alone', () => {
    for (const seed of seeds.slice(0, 3)) {
      const { position, book, ledger, drawTrades, drawReturns } = open(seed, lotRule, mostLots);
      book.elsewhere = book.lots.map((lots) => lots.slice(-PER_LOT));
      const state = ({ book }: Position) => JSON.stringify({ ...book, rules: null });
      for (let t = 0; t < 15; t++) {
        const [before, trades, excess] = [state(position), drawTrades(position.holdings), drawReturns()];
        const copy = { holdings: position.holdings.slice(), cash: position.cash, book: book.copy() };
        for (const one of [copy, position]) {
          expect(state(one)).toBe(before);
          ledger.trade(one, trades, 0, true);
          ledger.advance(one, excess);
        }
        expect(state(copy)).toBe(state(position));
      }
    }
  });

  it("a year's tax does not depend on the order of a day's sales", () => {
    for (const seed of seeds) {
      const year = { allowance: 0.01, incomeOffset: 0.01, sameAsset: [] };
      const { position, book, ledger, drawTrades, drawReturns } = open(seed, lotRule, mostLots, year);
      for (let t = 0; t < 15; t++) {
        const sales = drawTrades(position.holdings).map((money) => Math.min(0, money));
        const taxIn = (...order: number[]) => {
          const copy = book.copy();
          return sum(order.map((i) => copy.trade(sales.map((money, j) => (i === j ? money : 0)))));
        };
        const atOnce = book.copy().trade(sales);
        expect(Math.abs(taxIn(0, 1, 2) - atOnce) + Math.abs(taxIn(2, 1, 0) - atOnce)).toBeLessThan(1e-12);
        ledger.trade(position, drawTrades(position.holdings));
        ledger.advance(position, drawReturns());
      }
    }
  });
});
