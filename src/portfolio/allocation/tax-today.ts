import { isoDate } from '../../input/cells/dates.js';
import { sum } from '../../numeric/statistics.js';
import { listSome } from '../../text/wording.js';
import type { Levy } from '../problem/ledger.js';
import type { Portfolio } from '../problem/problem.js';
import type { TaxBook } from '../tax/book.js';
import { isRecent } from '../tax/wash-sales.js';
import { BOUGHT, PER_LOT, placesOf, unpacked, type Lots } from '../tax/lots.js';

/** All or part of a lot, sold today. Amounts are money. */
export interface LotSale {
  readonly asset: string;
  /** Null where it is not known. */
  readonly acquired: string | null;
  readonly term: 'short' | 'long';
  readonly value: number;
  readonly cost: number;
  /** Value less cost, without the part of a loss that the wash-sale rule puts off, which is `disallowed`. */
  readonly gain: number;
  readonly disallowed: number;
  /** The part of that which a purchase in another account takes. If that account is sheltered, it is lost for good. */
  readonly forfeited: number;
  /** The gain times its rate, before losses and allowances are set against it. */
  readonly tax: number;
}

/** What today's trades mean for tax, in money. */
export interface TaxToday {
  readonly asOf: string;
  /** What they add to this year's tax. It leaves the cash, and is negative where a loss lowers that tax. */
  readonly due: number;
  /** Net of the losses that count. */
  readonly realisedGains: number;
  /** The tax that selling everything else today would bring. */
  readonly deferred: number;
  readonly sales: readonly LotSale[];
  /** Without a wash-sale rule: what is sold to take a loss and bought straight back. `trades` nets that out. */
  readonly boughtBack: readonly { readonly asset: string; readonly value: number }[];
  /** A purchase of these, in any account, up to and including that day would undo a loss. */
  readonly doNotBuy: readonly { readonly asset: string; readonly until: string }[];
  /** Losses that are kept, and that a recent purchase would wash up to and including that day. */
  readonly blockedLosses: readonly { readonly asset: string; readonly until: string; readonly loss: number }[];
  /** Short-term lots with a gain that are kept, soonest first, and what their tax would fall by on that day. */
  readonly turningLongTerm: readonly {
    readonly asset: string;
    readonly on: string;
    readonly value: number;
    readonly saving: number;
  }[];
}

/** As a share of wealth. */
const ROUNDING = 1e-7;
const NOTABLE = 1e-3;
const MOST_TURNING = 20;

/** @param book After the trades. */
export function taxToday({ model: { assets }, wealth }: Portfolio, book: TaxBook, levy: Omit<Levy, 'costs'>): TaxToday {
  const { rules, day } = book;
  const sales = levy.sales.map(({ asset, bought, isLong, value, cost, disallowed, forfeited }): LotSale => {
    const gain = wealth * (value - cost + disallowed);
    return {
      asset: assets[asset],
      acquired: bought > -Infinity ? isoDate(bought) : null,
      term: isLong ? 'long' : 'short',
      value: wealth * value,
      cost: wealth * cost,
      gain,
      disallowed: wealth * disallowed,
      forfeited: wealth * forfeited,
      tax: gain * (isLong ? rules.longRate : rules.shortRate)[asset],
    };
  });
  const barred = new Set(
    book.losses.filter(({ units }) => units > ROUNDING).flatMap(({ asset }) => rules.alike[asset]),
  );
  const held = book.lots.map(unpacked);
  const turning = held.flatMap((lots, i) =>
    lots.flatMap((lot) => {
      const value = wealth * lot.units * book.prices[i];
      const saving = value * book.gainShare(i, lot.basis) * Math.max(0, rules.shortRate[i] - rules.longRate[i]);
      return lot.longFrom > day && saving > ROUNDING * wealth
        ? { asset: assets[i], on: isoDate(lot.longFrom), value, saving }
        : [];
    }),
  );
  return {
    asOf: isoDate(day),
    due: wealth * levy.tax + 0,
    realisedGains: sum(sales.map(({ gain }) => gain)),
    deferred: wealth * book.taxOnAll(),
    sales,
    boughtBack: assets.flatMap((asset, i) => (levy.renewed?.[i] ? { asset, value: wealth * levy.renewed[i] } : [])),
    doNotBuy: [...barred].map((i) => ({ asset: assets[i], until: isoDate(day + rules.washDays) })),
    blockedLosses: assets.flatMap((asset, i) => {
      const blocks = (lots: Lots, at: number): boolean =>
        rules.washDays > 0 && isRecent(book, lots, at) && lots[at + BOUGHT] < day;
      const recent = rules.alike[i]
        .flatMap((j) => [book.lots[j], book.elsewhere[j] ?? []])
        .flatMap((lots) => placesOf(lots).flatMap((at) => (blocks(lots, at) ? lots[at + BOUGHT] : [])));
      const older = held[i].filter((_, k) => !blocks(book.lots[i], k * PER_LOT));
      const loss =
        -wealth * sum(older.map(({ units, basis }) => units * book.prices[i] * Math.min(0, book.gainShare(i, basis))));
      const last = Math.max(...recent);
      return recent.length > 0 && loss > NOTABLE * wealth ? { asset, until: isoDate(last + rules.washDays), loss } : [];
    }),
    turningLongTerm: turning.sort((a, b) => a.on.localeCompare(b.on)).slice(0, MOST_TURNING),
  };
}

/** By how much the year's gains pass their cap, as a share of wealth. */
export function overCap({ book, wealth }: Portfolio, { realisedGains }: TaxToday): number {
  return realisedGains / wealth + book!.year.gains - book!.rules.maxGains;
}

/** Where today's trades could not avoid what the plan tries to. */
export function taxTodayWarnings(portfolio: Portfolio, tax: TaxToday): string[] {
  const named = (part: (sale: LotSale) => number): string =>
    listSome([
      ...new Set(tax.sales.filter((sale) => part(sale) > ROUNDING * portfolio.wealth).map(({ asset }) => asset)),
    ]);
  const [putOff, lost] = [named((sale) => sale.disallowed - sale.forfeited), named((sale) => sale.forfeited)];
  return [
    putOff &&
      `Selling ${putOff} is a wash sale in part, because of a recent purchase. That part of the loss is not counted, and joins the cost of the newer shares.`,
    lost &&
      `Selling ${lost} is a wash sale, because another account bought it recently. That loss is not counted, and if that account is sheltered it is lost for good. Wait if you can.`,
    overCap(portfolio, tax) > 10 * ROUNDING &&
      tax.realisedGains > 0 &&
      "The year's gains pass --max-gains, because a limit, the need for cash or rounding to shares forces these sales.",
  ].filter((warning): warning is string => Boolean(warning));
}
