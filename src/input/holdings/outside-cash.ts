import { fold } from '../../text/wording.js';
import type { Balances } from './balances.js';
import { agree, groupBy, sumOf, type Entry, type Line } from './entry.js';

const amountOf = (entries: readonly Entry[]): number => sumOf(entries, ({ value }) => value);

/** Each section's account of one amount, the surest first. Like sections, one for each table of positions, add up. */
function accountsOf(balances: readonly Balances[], key: 'cash' | 'loans', tables: number): (readonly Entry[])[] {
  const stating = balances.filter((one) => one[key].length > 0);
  const alike = groupBy(stating, (one) => fold(one.section.header?.join() ?? one[key][0].name));
  const doubt = (entries: readonly Entry[]): number =>
    2 * Number(entries[0].label === 'freeCash') + Number(new Set(entries.map(({ currency }) => currency)).size > 1);
  return [...alike.values()]
    .flatMap((group) => {
      const each = group.map((one) => one[key]);
      if (group.length === 1) return each;
      const isApart =
        group.length <= tables ||
        group.every((one) => one[key][0].currency !== each[0][0].currency || one === group[0]);
      return isApart ? [each.flat(), ...each] : [...each, each.flat()];
    })
    .sort((a, b) => doubt(a) - doubt(b));
}

/**
 * The ways to add the cash and loans of other sections to a table's own, the likeliest first. A statement tells its
 * cash several times over, so one section counts, and none where the table has a row of cash.
 */
export function outsideCashChoices(lines: readonly Line[], balances: readonly Balances[], tables: number): Entry[][] {
  const own = lines.filter(({ kind }) => kind === 'cash');
  const [ownLoans, ownCash] = [true, false].map((isLoan) => own.filter(({ label }) => (label === 'loan') === isLoan));
  const stated = accountsOf(balances, 'cash', tables);
  const isRestated =
    ownCash.some(({ label }) => label !== undefined) ||
    (stated.length > 0 && agree(amountOf(ownCash), amountOf(stated[0])));
  const cashChoices =
    ownCash.length === 0 && stated.length > 0 ? stated : isRestated ? [[], ...stated] : [...stated, []];
  const loans = ownLoans.length > 0 ? [] : (accountsOf(balances, 'loans', tables)[0] ?? []);
  return cashChoices.flatMap((cash) => {
    const [without, withLoans] = [[...cash], [...cash, ...loans]];
    if (loans.length === 0) return [without];
    // Negative cash may be the loan itself.
    const overdrawn = [...ownCash, ...cash].filter(({ value }) => value! < 0);
    if (overdrawn.length === 0) return [withLoans];
    return agree(amountOf(loans), amountOf(overdrawn)) ? [without, withLoans] : [withLoans, without];
  });
}
