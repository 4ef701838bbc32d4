import type { TaxBook } from './book.js';
import { marginalRates } from './year.js';

/** A loss is taken once it saves this many times the cost of its trades: a smaller one is better left to grow. */
export const HARVEST_MARGIN = 2;

/**
 * Without a wash-sale rule, a loss can be taken by selling and buying straight back. Returns the money of each asset for
 * which that pays, beyond what `trades` sell anyway, or nothing if there is none.
 * @param roundTrip The cost of selling and buying so much of an asset; infinite where that is not allowed.
 */
export function renewalsOf(
  book: TaxBook,
  trades: ArrayLike<number>,
  roundTrip: (asset: number, money: number) => number,
): Float64Array | undefined {
  const { rules, period, day, prices } = book;
  if (rules.washDays > 0) return undefined;
  const [shortRate, longRate] = marginalRates(rules, book.year, period);
  let renewed: Float64Array | undefined;
  prices.forEach((price, i) => {
    if (!book.hasLoss(i)) return;
    const sold = Math.max(0, -trades[i]);
    let [passed, money, saved, best] = [0, 0, 0, 0];
    for (const lot of book.inOrderOfSale(i)) {
      const [value, isLong] = [lot.units * price, lot.longFrom <= day];
      const part = Math.min(value, (passed += value) - sold);
      if (part <= 0) continue;
      const rate =
        (isLong ? longRate : shortRate) * book.taxableShare(i, isLong) - rules.longRate[i] * rules.deferral[period];
      const gain = book.gainShare(i, lot.basis);
      money += part;
      saved -= part * gain * Math.max(0, rate);
      const net = saved - HARVEST_MARGIN * roundTrip(i, money);
      if (gain < 0 && net > best) [best, (renewed ??= new Float64Array(prices.length))[i]] = [net, money];
    }
  });
  return renewed;
}
