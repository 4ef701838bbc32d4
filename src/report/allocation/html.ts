import type { Allocation } from '../../portfolio/allocation/result.js';
import type { TradeList } from '../../portfolio/orders/trade-list.js';
import { counted, listSome } from '../../text/wording.js';
import { fanChart, holdingsFigure, riskFigure, tradesFigure, type Figure } from './charts.js';
import { evaluationInWords, forecastInWords, gapInWords, planningGainInWords } from './words.js';
import { chartFigure } from '../parts/chart.js';
import { htmlPage, htmlTable, markup, type Html } from '../parts/html.js';
import { formatMoney, formatPercent, formatRough } from '../../text/numbers.js';
import { cards, PAGE_STYLE, settingsPart, warningsPart } from '../parts/page-parts.js';
import { ordersTable, tradeListInWords } from './trade-list.js';

const MOST_OPEN_ROWS = 20;
const MOST_NAMES = 30;

/** A self-contained page on today's decision. */
export async function allocationHtml(allocation: Allocation, list: TradeList): Promise<string> {
  const { assets, holdings, trades, wealth, forecast, fan, plan, method, iterations, seed } = allocation;
  const money = (amount: number): string => formatMoney(amount, wealth);
  const round = (amount: number): string =>
    money(Math.abs(amount) < 1000 ? amount : Math.round(amount)).replace(/\.0+$/, '');
  const held = holdings.filter((value) => value !== 0).length;
  const trading = trades.some((trade) => trade !== 0);
  const risky = forecast.volatility > 0;
  const draw = ({ spec, caption }: Figure): Promise<Html> => chartFigure(spec, caption);
  const last = fan.wealth.at(-1)!;
  const horizon = counted(plan.trades.length, 'period');
  return htmlPage(
    'Portfolio plan',
    markup`<p class="note">${counted(assets.length, 'asset')}, planned over ${horizon} (${forecast.periodsPerYear} a year).</p>
<p class="lead"><b>${adviceInWords(allocation, list)}</b> ${allocation.gap && gapInWords(allocation)}</p>
${cards([
  [round(wealth), 'Wealth today'],
  [held.toLocaleString('en-US'), 'Assets held'],
  [
    list.orders.length.toLocaleString('en-US'),
    `${list.orders.length === 1 ? 'Order' : 'Orders'}, costing ${money(list.costs)}`,
  ],
  [formatPercent(forecast.annualReturn, 1), 'Expected return a year'],
  [formatPercent(forecast.annualVolatility, 1), 'Volatility a year'],
  [formatPercent(allocation.cash / (wealth - allocation.costs), 1), 'In cash'],
])}
${warningsPart(allocation.warnings)}
<h2>Holdings</h2>
<div class="grid">
${await draw(holdingsFigure(allocation))}
${trading && !allocation.freeSplit && (await draw(tradesFigure(allocation)))}
</div>
${folded('Every holding', holdingsTable(allocation))}
<h2>Orders</h2>
<p>${trading || list.orders.length > 0 ? tradeListInWords(list, wealth) : 'No trade is worth its cost today.'}</p>
${list.orders.length > 0 && ordersPart(list, wealth)}
<h2>Outlook and risk</h2>
<p>${forecastInWords(allocation)}</p>
<div class="grid">
${await chartFigure(fanChart(allocation), `Simulated wealth on ${fan.paths} paths. After ${horizon}, nine in ten end between ${round(last[0])} and ${round(last.at(-1)!)}.`)}
${risky && (await draw(riskFigure(allocation)))}
</div>
<h2>Binding limits</h2>
${bindingPart(allocation)}
<h2>How good the plan is</h2>
<ul>
<li>${boundInWords(allocation)}</li>
<li>${planningGainInWords(allocation)}</li>
<li>FV, the objective under the fixed plan (lower is better): ${evaluationInWords(allocation.fv)}.</li>
</ul>
<p>These figures take the model as true, and a model is only an estimate. <code>dsafolio backtest</code> shows how such
plans would have fared. This is not investment advice.</p>
${settingsPart(allocation.settings)}
<p class="note">Made by dsafolio: ${method}, ${counted(iterations, 'iteration')}, seed ${seed}.</p>`,
    PAGE_STYLE,
  );
}

function folded(label: string, [header, ...rows]: string[][], textColumns: number = 1): Html {
  return markup`<details><summary>${label} (${counted(rows.length, 'row')})</summary>${htmlTable(header, rows, textColumns)}</details>\n`;
}

/** A long list opens with its largest orders. */
function ordersPart(list: TradeList, wealth: number): Html {
  const all = ordersTable(list, wealth);
  if (list.orders.length <= MOST_OPEN_ROWS) return htmlTable(all[0], all.slice(1), 2);
  const orders = list.orders.toSorted((a, b) => Math.abs(b.value) - Math.abs(a.value)).slice(0, MOST_OPEN_ROWS / 2);
  const [header, ...rows] = ordersTable({ ...list, orders }, wealth);
  return markup`<p class="note">The ${rows.length} largest:</p>${htmlTable(header, rows, 2)}${folded('Every order, sales first', all, 2)}`;
}

function holdingsTable({ assets, holdings, cash, costs, wealth, plan, freeSplit }: Allocation): string[][] {
  const cells = (amount: number, total: number): string[] => [
    formatMoney(amount, wealth),
    formatPercent(amount / total, 2),
  ];
  const row = (name: string, before: number, after: number): string[] => [
    name,
    ...(freeSplit ? [] : cells(before, wealth)),
    ...cells(after, wealth - costs),
  ];
  const rows = [...assets.keys()]
    .filter((i) => holdings[i] !== 0 || plan.initial[i] !== 0)
    .sort((a, b) => Math.abs(holdings[b]) - Math.abs(holdings[a]))
    .map((i) => row(assets[i], plan.initial[i], holdings[i]));
  const header = ['Asset', ...(freeSplit ? ['Hold', 'Weight'] : ['Before', 'Weight', 'After', 'Weight'])];
  return [header, ...rows, row('(cash)', plan.initialCash, cash)];
}

function adviceInWords({ assets, holdings, freeSplit }: Allocation, { orders }: TradeList): string {
  const held = `hold ${holdings.filter((value) => value !== 0).length} of ${counted(assets.length, 'asset')}`;
  if (holdings.every((value) => value === 0)) return 'Keep everything in cash.';
  if (freeSplit) return `Split the money to ${held}.`;
  const sales = orders.filter(({ action }) => action === 'sell').length;
  const steps = [
    sales > 0 && counted(sales, 'sale'),
    orders.length > sales && counted(orders.length - sales, 'purchase'),
  ];
  return orders.length === 0
    ? `Make no trade, and ${held}.`
    : `Make ${steps.filter(Boolean).join(' and ')}, to ${held}.`;
}

function boundInWords(allocation: Allocation): string {
  if (!allocation.gap) return gapInWords(allocation);
  const limit = formatRough(allocation.gap.value);
  return `The bound in FV's units: with 95% confidence, no other decision today would gain more than about ${limit}.`;
}

function bindingPart({ binding }: Allocation): Html {
  if (binding.length === 0) return markup`<p>Today's decision touches no limit.</p>`;
  const items = binding.map(
    ({ limit, assets }) => markup`<li><b>${limit}</b>${assets && `: ${listSome(assets, MOST_NAMES)}`}</li>`,
  );
  return markup`<p>Today's decision touches these limits, so loosening one may change it.</p><ul>${items}</ul>`;
}
