import type { Order, TradeList } from '../../portfolio/orders/trade-list.js';
import { counted, listSome } from '../../text/wording.js';
import { csvText } from '../parts/csv.js';
import { formatMoney } from '../../text/numbers.js';
import { printable, textTable } from '../../text/text-table.js';

/** The orders, header first. The action carries the sign. */
export function ordersTable({ orders, unit }: TradeList, wealth: number): string[][] {
  const money = (amount: number): string => formatMoney(amount, wealth);
  const lots = (shares: number | null): string => (shares === null ? '' : shares.toFixed(9).replace(/\.?0+$/, ''));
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

export function tradeListText(list: TradeList, wealth: number): string {
  const table = list.orders.length > 0 ? `${textTable(ordersTable(list, wealth))}\n\n` : '';
  return table + printable(tradeListInWords(list, wealth));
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
