import { bisect } from '../../numeric/bisect.js';
import type { Ledger, Position } from '../../portfolio/problem/ledger.js';
import type { Portfolio } from '../../portfolio/problem/problem.js';
import { TaxBook } from '../../portfolio/tax/book.js';
import type { Move } from '../../portfolio/walk/walk.js';
import type { Today } from './strategy.js';
import { packed, unpacked } from '../../portfolio/tax/lots.js';

/** The test's book as a plan reads it: under the plan's rules, for the eligible assets, and in units of its wealth. */
export function bookForPlan({ position, eligible }: Today, { book: own, wealth }: Portfolio): TaxBook {
  const { lots, year, losses, prices, reinvested, rules } = position.book!;
  const book = new TaxBook(
    own!.rules,
    eligible.map((column) => packed(unpacked(lots[column]).map((lot) => ({ ...lot, units: lot.units / wealth })))),
    { short: year.short / wealth, long: year.long / wealth, gains: year.gains / wealth },
  );
  book.prices = eligible.map((column) => prices[column]);
  book.reinvested = eligible.map((column) => reinvested[column]);
  book.losses = losses.flatMap((loss) => {
    // A loss on an asset that was dropped still bars those that count as the same.
    const column = [loss.asset, ...rules.alike[loss.asset]].find((one) => eligible.includes(one));
    if (column === undefined) return [];
    const perUnit = prices[column] / prices[loss.asset];
    const [units, lossPerUnit] = [loss.units / perUnit / wealth, loss.lossPerUnit * perUnit];
    return { ...loss, asset: eligible.indexOf(column), units, lossPerUnit };
  });
  return book;
}

/** Gives the test's book and limits what the plan chose its lots by, so that the ledger sells and buys back the same ones. */
export function adoptPlan(position: Position, rates: Portfolio, plan: Portfolio, eligible: readonly number[]): void {
  const [{ rules }, planned] = [position.book!, plan.book!.rules];
  const deferral = rules.days.map(() => planned.deferral[0]);
  const usableLosses = rules.days.map(() => planned.usableLosses[0] * plan.wealth);
  position.book = position.book!.copy({ ...rules, deferral, usableLosses });
  rates.buyLimit.fill(0);
  eligible.forEach((column, i) => (rates.buyLimit[column] = plan.buyLimit[i]));
}

/**
 * Where a move's tax would take the cash below `floor`, the move that pays it: by buying less, then by selling more of
 * what is sold anyway, and last by selling some of everything.
 */
export function payingTax(ledger: Ledger, position: Position, move: Move, floor: number, today: Today): Move {
  const { holdings, cash, book } = position;
  const cashAfter = (trades: ArrayLike<number>, taxed?: TaxBook): number => {
    const after = { holdings: holdings.slice(), cash, book: taxed?.copy() };
    ledger.trade(after, trades, 0, move.renews);
    return after.cash;
  };
  const least = Math.min(floor, cashAfter(move.trades));
  if (cashAfter(move.trades, book) >= least) return move;
  // From 3 down to 0, each whole step uses up one of the three ways.
  const tradesAt = (level: number): Float64Array => {
    const [all, sold, bought] = [0, 1, 2].map((step) => Math.max(0, Math.min(1, level - step)));
    return holdings.map((money, i) => {
      const planned = move.trades[i];
      const trade = planned >= 0 ? bought * planned : planned - (1 - sold) * (money + planned);
      return today.isQuoted(i) ? trade - (1 - all) * (money + trade) : planned;
    });
  };
  return { ...move, trades: tradesAt(bisect((level) => cashAfter(tradesAt(level), book) >= least, 0, 3, 48)) };
}
