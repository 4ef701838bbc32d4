import { BASIS, BOUGHT, PER_LOT, REPLACES, UNITS, type Lots, type Sale } from './lots.js';
import type { TaxRules } from './rules.js';

/** Units sold at a loss that no purchase has replaced. */
export interface LossSale {
  readonly asset: number;
  readonly day: number;
  readonly units: number;
  readonly lossPerUnit: number;
  /** Those of the lot that was sold. */
  readonly bought: number;
  readonly longFrom: number;
  readonly isLong: boolean;
}

/** What the rule reads and changes of a tax book. */
interface Book {
  readonly rules: TaxRules;
  readonly day: number;
  readonly prices: readonly number[];
  readonly lots: readonly Lots[];
  elsewhere: readonly Lots[];
  losses: readonly LossSale[];
  setLots(asset: number, lots: Lots): void;
  realise(asset: number, isLong: boolean, gain: number): void;
}

/** Whether a lot was bought recently enough to make a wash sale of a loss today. */
export function isRecent({ day, rules }: Book, lots: Lots, place: number): boolean {
  return day - lots[place + BOUGHT] <= rules.washDays && lots[place + REPLACES] === 0;
}

/** A recent purchase, in this account or another. */
interface Replacement {
  readonly asset: number;
  readonly lots: Lots;
  readonly place: number;
  readonly isOwn: boolean;
}

/**
 * Matches losses, today's and recent ones, with recent purchases of the same asset, share for share and oldest first.
 * A matched loss does not count: it joins the cost of the new shares, which also take over the time held (26 CFR 1.1091).
 * Where they are in another account, the loss leaves this book.
 * @param losing Today's sales at a loss.
 */
export function washSales(book: Book, losing: Sale[]): void {
  const { rules, prices, day } = book;
  const open: LossSale[] = [];
  for (const loss of book.losses) if (day - loss.day <= rules.washDays) match(book, loss, open);
  // Only sales of like assets compete for a purchase, and sorting within those is far quicker.
  const order = (a: Sale, b: Sale): number =>
    rules.alike[a.asset][0] - rules.alike[b.asset][0] || a.bought - b.bought || 0;
  if (losing.some((sale, k) => k > 0 && order(losing[k - 1], sale) > 0)) losing.sort(order);
  for (const sale of losing) {
    const { asset, value, cost, bought, longFrom, isLong } = sale;
    const units = value / prices[asset];
    match(book, { asset, day, units, lossPerUnit: (cost - value) / units, bought, longFrom, isLong }, open, sale);
  }
  book.losses = open;
}

/** @param open Receives the part that no purchase replaces. */
function match(book: Book, loss: LossSale, open: LossSale[], sale?: Sale): void {
  let { units } = loss;
  for (let next: Replacement | undefined; units > 0 && (next = firstReplacement(book, loss));) {
    const { asset, lots, place, isOwn } = next;
    const perUnit = book.prices[asset] / book.prices[loss.asset];
    const had = lots[place + UNITS];
    const used = Math.min(had, units / perUnit);
    const matched = used < had ? units : used * perUnit;
    units -= matched;
    book.realise(loss.asset, loss.isLong, matched * loss.lossPerUnit);
    if (sale) sale.disallowed += matched * loss.lossPerUnit;
    if (sale && !isOwn) sale.forfeited += matched * loss.lossPerUnit;
    // The new shares wait as long as the old ones still had to.
    const [basis, bought] = [lots[place + BASIS] + perUnit * loss.lossPerUnit, lots[place + BOUGHT]];
    const split = lots.toSpliced(
      place,
      used < had ? 0 : PER_LOT,
      used,
      basis,
      bought,
      bought + (loss.longFrom - loss.day),
      1,
    );
    if (used < had) split[place + PER_LOT + UNITS] = had - used;
    if (isOwn) book.setLots(asset, split);
    else book.elsewhere = book.elsewhere.with(asset, split);
  }
  if (units > 0) open.push(units === loss.units ? loss : { ...loss, units });
}

function firstReplacement(book: Book, loss: LossSale): Replacement | undefined {
  let first: Replacement | undefined;
  for (const asset of book.rules.alike[loss.asset])
    for (let account = 0; account < 2; account++) {
      const isOwn = account === 0;
      const lots = (isOwn ? book.lots : book.elsewhere)[asset] ?? [];
      for (let place = 0; place < lots.length; place += PER_LOT) {
        const bought = lots[place + BOUGHT];
        // The rest of the very purchase that was sold is no replacement.
        if (!isRecent(book, lots, place) || (isOwn && asset === loss.asset && bought === loss.bought)) continue;
        if (!first || bought < first.lots[first.place + BOUGHT]) first = { asset, lots, place, isOwn };
      }
    }
  return first;
}
