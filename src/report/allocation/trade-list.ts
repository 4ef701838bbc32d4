import type { Order, TradeList } from '../../portfolio/orders/trade-list.js';
import { counted, listSome } from '../../text/wording.js';
import { csvText } from '../parts/csv.js';
import { restInWords, shownCount } from '../parts/top.js';
import { formatMoney } from '../../text/numbers.js';
import { printable, textTable } from '../../text/text-table.js';

/** Every order has to be placed, so their list is cut later than others. */
export const MOST_UNCUT_ORDERS = 25;

/** The orders, header first. The action carries the sign. */
export function ordersTable({ orders, unit }: TradeList, wealth: number): string[][] {
  const money = (amount: number): string => formatMoney(amount, wealth);
  const lots = (shares: number | null): string => {
    const exact = shares === null ? '' : shares.toFixed(9).replace(/\.?0+$/, '');
    // No broker counts so finely: this is a value divided by a price.
    return /\.\d{9}/.test(exact) ? `about ${Number(shares!.toPrecision(5))}` : exact;
  };
  const quote = (price: number | null): string =>
    price === null ? '' : price.toFixed(Math.min(20, Math.max(2, 3 - Math.floor(Math.log10(price)))));
  const priced = (cells: string[]): string[] => (unit === 'money' ? [] : cells);
  const row = ({ asset, action, shares, price, value, cost, sharesAfter, valueAfter }: Order): string[] => [
    asset,
    valueAfter === 0 && action === 'sell' ? 'sell all' : action,
    ...priced([lots(shares && Math.abs(shares)), quote(price)]),
    money(Math.abs(value)),
    money(cost),
    unit === 'money' ? money(valueAfter) : lots(sharesAfter),
  ];
  const after = unit === 'money' ? 'Value after' : 'Shares after';
  return [['Asset', 'Order', ...priced(['Shares', 'Price']), 'Value', 'Cost', after], ...orders.map(row)];
}

/** Only what a broker asks for. "Sell all" is exact without a count, so a long one is rounded. */
export function briefOrdersTable(list: TradeList, wealth: number): string[][] {
  const short = (shares: string): string =>
    /^\d+\.\d{5}/.test(shares) ? `about ${Number(Number(shares).toPrecision(5))}` : shares;
  return ordersTable(list, wealth).map((row) =>
    row.slice(0, -2).map((cell, k) => (k === 2 && row[1] === 'sell all' && list.unit !== 'money' ? short(cell) : cell)),
  );
}

export function tradeListInWords(
  { orders, unit, costs, cashBefore, cashAfter, skipped }: TradeList,
  wealth: number,
): string {
  const money = (amount: number): string => formatMoney(amount, wealth);
  const done =
    orders.length === 0
      ? 'No orders.'
      : `${counted(orders.length, 'order')} in ${unit}, costing ${money(costs)}. Cash goes from ${money(cashBefore)} to ${money(cashAfter)}.`;
  return skipped.length === 0 ? done : `${done} Rounded to nothing: ${listSome(skipped.map(({ asset }) => asset))}.`;
}

/** Unless `all`, a long list shows its largest orders, still with the sales first. */
export function tradeListText(list: TradeList, wealth: number, all: boolean = true): string {
  const bySize = list.orders.toSorted((a, b) => Math.abs(b.value) - Math.abs(a.value));
  const largest = new Set(bySize.slice(0, shownCount(bySize.length, all, MOST_UNCUT_ORDERS)));
  const orders = list.orders.filter((order) => largest.has(order));
  return [
    orders.length > 0 && textTable((all ? ordersTable : briefOrdersTable)({ ...list, orders }, wealth)),
    restInWords(bySize.length - orders.length, 'smaller orders')?.concat(' --trades FILE saves every order.'),
    printable(tradeListInWords(list, wealth)),
  ]
    .filter(Boolean)
    .join('\n');
}

/** Shares and value are + for a purchase and - for a sale, so that the columns add up. */
export function tradeListCsv({ orders }: TradeList): string {
  const tidy = (amount: number | null): number | null => amount && Number(amount.toPrecision(14));
  const rows = orders.map(({ asset, action, shares, price, value, cost, sharesAfter, valueAfter }) => [
    asset,
    action,
    ...[shares, price, value, cost, sharesAfter, valueAfter].map(tidy),
  ]);
  const text = csvText([
    ['asset', 'action', 'shares', 'price', 'value', 'cost', 'shares_after', 'value_after'],
    ...rows,
  ]);
  // Without a byte-order mark, Excel reads accented names in a legacy code page.
  return /^\p{ASCII}*$/u.test(text) ? text : `\ufeff${text}`;
}
