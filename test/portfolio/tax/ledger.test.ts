// The ledger against published examples. A test that names no source is worked by hand from the rule above it.
import { isoDate } from '../../../src/input/cells/dates.js';
import { describe, expect, it } from 'vitest';
import type { Sale } from '../../../src/portfolio/tax/lots.js';
import { dayOf } from '../../../src/portfolio/tax/days.js';
import { packed, pooled, unpacked } from '../../../src/portfolio/tax/lots.js';
import { A, Account, B, cents } from './account.js';

const US = { taxRate: 0.15, shortTermRate: 0.35, incomeOffset: 3000 };
const shift = (date: string, days: number) => isoDate(dayOf(date) + days);

describe('holding periods', () => {
  it.each([
    // J.K. Lasser's Your Income Tax 2013, section 5.9.
    ['2012-09-19', '2013-09-20'],
    // NASPP, "Tax Holding Periods and Leap Year": a year that spans 29 February has a day more.
    ['2015-01-15', '2016-01-16'],
    ['2016-01-15', '2017-01-16'],
    // Fairmark, "Don't Sell on Leap Day".
    ['2015-02-28', '2016-03-01'],
    // Counting starts on the day after the purchase.
    ['2024-02-29', '2025-03-01'],
    ['2024-02-28', '2025-03-01'],
    ['2025-12-31', '2027-01-01'],
  ])('a purchase on %s is long-term from %s, and no sooner', (bought, first) => {
    const account = new Account(US);
    account.on(bought, 10).trade(200);
    account.on(shift(first, -1), 20).trade(-100);
    expect(cents(account.paid)).toBe(350);
    expect(cents(account.book.taxOnAll())).toBe(350);
    expect(cents(account.book.taxOnAll(true))).toBe(150);
    account.on(first).trade(-100);
    expect(cents(account.paid)).toBe(350 + 150);
  });
});

describe('a year (26 USC 1211(b) and 1212(b))', () => {
  /** Realises these gains in 2025, from lots that cost 20,000. */
  function year(short: number, long: number, settings = {}): Account {
    const account = new Account({ ...US, ...settings });
    account.on('2020-01-10', 1, 20_000).trade(0, 1);
    account.on('2025-01-10', 20_000).trade(1);
    account.on('2025-06-10', 20_000 + short, 20_000 + long).trade(-1, -1);
    return account;
  }

  it.each([
    // Short-term and long-term gains, the tax, and the short-term and long-term losses that carry over.
    [1000, 2000, 350 + 300, 0, 0],
    [5000, -3000, 0.35 * 2000, 0, 0],
    [-3000, 5000, 0.15 * 2000, 0, 0],
    [-500, -1500, -0.35 * 2000, 0, 0],
    [-9000, 2000, -1050, 4000, 0],
    [2000, -9000, -1050, 0, 4000],
    // 1212(b)(2): what offsets income counts as a short-term gain.
    [-1000, -6000, -1050, 0, 4000],
    [-5000, -6000, -1050, 2000, 6000],
  ])('short %d and long %d pay %d, and carry %d and %d', (short, long, tax, carriedShort, carriedLong) => {
    const account = year(short, long);
    expect(cents(account.paid)).toBe(cents(tax));
    const { year: next } = account.on('2026-01-01').book;
    expect([next.short, next.long, next.gains].map((money) => cents(-money))).toEqual([carriedShort, carriedLong, 0]);
  });

  it('offsets 3,000 of income in each year until the loss is used up', () => {
    const account = year(0, -10_000);
    expect(cents(account.on('2025-12-31').paid)).toBe(-1050);
    expect(cents(account.on('2027-03-01').paid)).toBe(-3150);
    expect(cents(account.on('2035-03-01').paid)).toBe(-3500);
  });

  it('sets a carried loss against gains of its own term first', () => {
    const account = year(-7000, 0);
    account.trade(0, 0, 1);
    account.on('2026-07-01', 100).trade(1);
    account.on('2026-09-01', 4100, 1, 5001).trade(-1, 0, -1);
    // The 4,000 that is left cancels the short-term gain, and the long-term gain of 5,000 is taxed.
    expect(cents(account.paid)).toBe(-1050 + 750);
  });

  it('refunds a credited loss at once, and carries nothing', () => {
    const account = year(-1000, -6000, { losses: 'credit' });
    expect(cents(account.on('2030-01-01').paid)).toBe(-350 - 900);
    expect(account.book.year).toEqual({ short: 0, long: 0, gains: 0 });
  });

  it('spends an allowance once, on the dearer gains first', () => {
    expect(cents(year(1000, 5000, { allowance: 3000 }).paid)).toBe(0.15 * 3000);
    expect(cents(year(4000, 5000, { allowance: 3000 }).paid)).toBe(350 + 750);
  });

  it('gives a new allowance each year, and saves none up', () => {
    const account = new Account({ allowance: 3000 });
    account.on('2020-01-10', 1).trade(20_000);
    account.on('2025-06-01', 2).trade(-2000);
    account.on('2025-12-31').trade(-2000);
    expect(cents(account.paid)).toBe(200);
    account.on('2026-01-01').trade(-3000);
    expect(cents(account.paid)).toBe(200);
  });

  it('counts the gains and losses of an asset with a lower rate in part', () => {
    const rates = { taxRate: { B: 0.175, '*': 0.25 }, shortTermRate: { B: 0.175, '*': 0.25 } };
    expect(cents(year(1000, 1000, rates).paid)).toBe(250 + 175);
    expect(cents(year(1000, -1000, rates).paid)).toBe(75);
    expect(cents(year(0, 2000, { ...rates, allowance: 1000 }).paid)).toBe(0.25 * (0.7 * 2000 - 1000));
  });
});

describe('wash sales', () => {
  /** Buys 100 shares at 10 and sells them at 7.50. */
  function afterLoss(settings = {}): Account {
    const account = new Account({ ...US, ...settings });
    account.on('2025-01-10', 10, 10).trade(100);
    account.on('2025-06-10', 7.5, 7.5).trade(-100);
    return account;
  }

  it('1,000 sold for 750 and bought for 800 costs 1,050 (IRS Link & Learn, "Case Study 1: Wash Sales")', () => {
    const account = afterLoss();
    expect(account.gains).toBe(-250);
    account.on('2025-06-30', 8).trade(100);
    expect([account.costs(), account.gains, cents(account.paid)]).toEqual([[1050], 0, 0]);
  });

  it.each([
    [90, 110],
    [70, 90],
  ])('100 sold for 80 and bought for %d costs %d (26 CFR 1.1091-2)', (price, cost) => {
    const account = new Account(US);
    account.on('1935-06-01', 100).trade(1);
    account.on('1955-01-15', 80).trade(-1);
    account.on('1955-02-01', price).trade(1);
    expect([account.costs(), account.gains]).toEqual([[cost], 0]);
  });

  it.each([
    [-31, -250],
    [-30, 0],
    [30, 0],
    [31, -250],
  ])('a purchase %d days from the sale leaves a gain of %d (26 CFR 1.1091-1(a))', (days, gains) => {
    const account = new Account(US);
    account.on('2025-01-10', 10).trade(100);
    for (const day of [0, days].sort((a, b) => a - b))
      account.on(shift('2025-06-10', day), 7.5).trade(day === 0 ? -100 : 100);
    expect([account.gains, account.costs()]).toEqual([gains, [1000 + gains]]);
  });

  it('puts off the loss on 75 shares of 100 where 75 were bought before', () => {
    const account = new Account(US);
    account.on('1954-09-21', 50).trade(100);
    account.on('1954-12-21', 55).trade(50);
    account.on('1954-12-27', 45).trade(25);
    const [sale] = account.on('1955-01-03', 40).trade(-100);
    expect([cents(sale.disallowed), account.gains, account.costs()]).toEqual([750, -250, [2750 + 500, 1125 + 250]]);
  });

  it('gives the loss to the first shares bought, where more were bought than sold', () => {
    const account = afterLoss();
    for (const day of [11, 12, 13]) account.on(`2025-06-${day}`, 8).trade(60);
    expect(account.costs()).toEqual([60 * 10.5, 40 * 10.5, 20 * 8, 60 * 8]);
  });

  it('lets a share replace only one other, and takes the earliest loss first (26 CFR 1.1091-1(b))', () => {
    const account = new Account(US);
    account.on('2025-01-10', 10).trade(200);
    account.on('2025-06-10', 9).trade(-100);
    account.on('2025-06-11', 7).trade(-100);
    account.on('2025-06-12', 8).trade(100);
    account.on('2025-06-13').trade();
    expect([account.gains, account.costs()]).toEqual([-300, [900]]);
  });

  it("takes one day's losses in the order that their shares were bought (26 CFR 1.1091-1(b))", () => {
    const account = new Account({ ...US, sameAsset: [['A', 'B', 'C']] });
    account.on('2025-01-10', 9, 9).trade(0, 100);
    account.on('2025-02-10', 10, 10).trade(100);
    account.on('2025-06-10', 8, 8, 8).trade(-100, -100, 100);
    expect(account.gains).toBe(-200);
  });

  it('gives the loss to the earliest purchase, in whichever asset or account', () => {
    const account = new Account({ ...US, sameAsset: [['A', 'B']] });
    account.on('2025-01-10', 10, 10).trade(100);
    account.on('2025-06-01', 8, 8).buyElsewhere(B, 30);
    account.on('2025-06-02').trade(0, 50);
    account.on('2025-06-03').trade(50);
    account.on('2025-06-10').trade(-100);
    expect([account.gains, account.costs(B), account.costs(A)]).toEqual([0, [500], [200, 240]]);
  });

  it('does not take the rest of the same purchase for a replacement', () => {
    const account = new Account(US);
    account.on('2025-06-01', 10).trade(100);
    account.on('2025-06-15', 8).trade(-70);
    expect([account.gains, account.costs()]).toEqual([-140, [300]]);
  });

  it('leaves gains alone, and other assets unless they count as the same', () => {
    const gain = new Account(US);
    gain.on('2025-01-10', 10).trade(100);
    gain.on('2025-06-10', 12).trade(-100);
    gain.on('2025-06-11').trade(100);
    expect([gain.gains, gain.costs()]).toEqual([200, [1200]]);
    const [other, same, off] = [{}, { sameAsset: [['A', 'B']] }, { washSaleDays: 0 }].map(afterLoss);
    // At twice the price, 25 shares of B replace 50 of A.
    for (const account of [other, same]) account.on('2025-06-11', 7.5, 15).trade(0, 25);
    off.trade(100);
    expect([other, same, off].map(({ gains }) => gains)).toEqual([-250, -125, -250]);
    expect(same.costs(B)).toEqual([375 + 125]);
  });

  it('adds the time that the old shares were held, but not the days between', () => {
    const account = afterLoss();
    account.on('2025-06-30', 8).trade(100);
    // They would have turned on 11 January, and for 20 days nothing was held.
    expect(account.on('2026-01-30', 20).trade(-1)[0].isLong).toBe(false);
    expect(account.on('2026-01-31').trade(-1)[0].isLong).toBe(true);
  });

  it('keeps that time through a second wash sale', () => {
    const account = afterLoss();
    account.on('2025-06-30', 8).trade(100);
    account.on('2025-09-10', 7).trade(-100);
    account.on('2025-09-15', 6).trade(100);
    expect(account.costs()).toEqual([600 + 350]);
    expect(account.on('2026-02-04', 20).trade(-1)[0].isLong).toBe(false);
    expect(account.on('2026-02-05').trade(-1)[0].isLong).toBe(true);
  });

  it('undoes a loss of December after a purchase in January', () => {
    const account = new Account(US);
    account.on('2025-01-10', 100).trade(100);
    account.on('2025-12-20', 50).trade(-100);
    account.on('2026-01-05').trade(100);
    expect([cents(account.on('2030-01-01').paid), account.costs()]).toEqual([0, [10_000]]);
  });

  it('forfeits the loss after a purchase in a retirement account (Rev. Rul. 2008-5)', () => {
    const account = new Account(US);
    account.on('2005-01-10', 10).trade(100);
    account.on('2007-12-20', 6).trade(-100);
    account.on('2007-12-21').buyElsewhere(A, 100);
    account.trade();
    account.trade(100);
    expect([account.gains, cents(account.paid), account.costs()]).toEqual([0, 0, [600]]);
  });

  it('counts a purchase in another account on the day that the sold shares were bought', () => {
    const account = new Account(US);
    account.on('2025-06-01', 10).trade(100);
    account.buyElsewhere(A, 40);
    account.on('2025-06-15', 8).trade(-100);
    expect(account.gains).toBe(-120);
  });
});

describe('lot rules', () => {
  it('pools as HMRC helpsheet HS284 does in its example 3', () => {
    // The figures are those that cgtcalculator.com and other calculators quote from it.
    // Prices include the dealing costs. The helpsheet rounds the gains to 329 and 300.
    const account = new Account({ lotRule: 'average' });
    account.on('2015-04-01', 4150 / 1000).trade(1000);
    account.on('2018-09-01', 2130 / 500).trade(500);
    expect(account.on('2023-05-01', 3260 / 700).trade(-700)).toHaveLength(1);
    expect(account.gains).toBe(329.33);
    account.on('2024-02-01', 1975 / 400).trade(-400);
    expect([account.gains, account.costs()]).toEqual([300.33, [1674.67]]);
  });

  it.each([
    ['fifo', 100 * 20 + 50 * 5],
    ['average', 150 * 10.75],
    // The lot at 28 would pay 35% of 2, and that at 25 15% of 5.
    ['best', 100 * 2 + 50 * 5],
  ] as const)('%s realises %d', (lotRule, gains) => {
    const account = new Account({ ...US, lotRule });
    for (const [date, price] of Object.entries({
      '2020-01-10': 10,
      '2021-01-10': 25,
      '2022-01-10': 14,
      '2025-01-10': 28,
    }))
      account.on(date, price).trade(100);
    account.on('2025-06-10', 30).trade(-150);
    expect(account.gains).toBe(gains);
  });

  it('prefers a long-term gain to a smaller short-term one that would pay more', () => {
    const account = new Account({ ...US, lotRule: 'best' });
    account.on('2020-01-10', 24).trade(100);
    account.on('2025-01-10', 27).trade(100);
    account.on('2025-06-10', 30).trade(-100);
    expect(cents(account.paid)).toBe(90);
  });

  it('joins the lots nearest in cost, but not across holding periods', () => {
    const lot = (basis: number, bought: number) => ({
      units: 1,
      basis,
      bought,
      longFrom: bought + 366,
      replaces: false,
    });
    const lots = unpacked(pooled(packed([lot(1, 0), lot(2, 100), lot(2.5, 200), lot(2.5, 900)]), 3, 3, 1000));
    expect(lots.map(({ units, basis }) => [units, basis])).toEqual([
      [1, 1],
      [2, 2.25],
      [1, 2.5],
    ]);
  });

  it('books only its own sales when it adds them to a list', () => {
    const account = new Account();
    account.on('2020-01-10', 1).trade(100);
    const sales: Sale[] = account.on('2025-01-10', 2).trade(-10);
    expect(cents(account.book.trade([-20, 0, 0], undefined, sales))).toBe(2);
    expect(sales).toHaveLength(2);
  });
});

describe('income', () => {
  const bond = { yield: { perPeriod: { A: 0.04 } }, incomeTaxRate: 0.25 };

  it('is taxed as it comes, and the rest adds to the cost', () => {
    const account = new Account(bond);
    account.trade(1000);
    // A return of 10% is 40 of income, which pays 10, and a gain of 60.
    const [sale] = account.on('1932-01-01', 1.1).trade(-1000);
    expect([sale.value, sale.cost, account.paid].map(cents)).toEqual([1090, 1030, 12]);
  });

  it('adds nothing to a later purchase', () => {
    const account = new Account(bond);
    account.on('1932-01-01', 1.1).trade(1000);
    expect(account.costs()).toEqual([1090]);
  });

  it('cannot tax a holding below nothing', () => {
    const { book } = new Account(bond).on('1932-01-01');
    const copy = book.copy({ ...book.rules, days: [0, 1, 2] });
    copy.trade([1000, 0, 0]);
    const holdings = Float64Array.of(0, 0, 0);
    copy.advance(1, [-1, 0, 0], holdings);
    expect(holdings[0]).toBeCloseTo(0, 6);
    const [{ units, basis }] = unpacked(copy.lots[A]);
    expect(cents(units * (basis + copy.reinvested[A]))).toBe(1000);
  });
});

it('only a real date in full is a day', () => {
  expect(['1970-01-02', '2024-02-29'].map(dayOf)).toEqual([1, 54 * 365 + 13 + 31 + 28]);
  for (const date of ['2025-02-29', '2026-04-31', '2026-13-01', '2026-06', '2026-06-15T10:00', '6/15/2026', ''])
    expect(dayOf(date)).toBeNaN();
});
