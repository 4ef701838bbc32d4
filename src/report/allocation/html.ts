import type { Allocation } from '../../portfolio/allocation/result.js';
import type { TradeList } from '../../portfolio/orders/trade-list.js';
import { counted, listSome } from '../../text/wording.js';
import { holdingsFigure, riskFigure, tradesFigure, type Figure } from './charts.js';
import { fanFigure, mixFigure } from './outlook-charts.js';
import { groupTable } from './groups.js';
import { chancesOf, upkeepInWords, wealthInWords, wealthTable } from './outlook.js';
import { scheduleInWords, scheduleTable } from './schedule.js';
import { stabilityInWords, stabilityTable } from './stability.js';
import { targetFvInWords, targetInWords } from './target.js';
import { shortSight, shortSightNotice, timeInWords } from './time.js';
import {
  bandCell,
  bandsInWords,
  forecastInWords,
  fvInWords,
  gapInWords,
  noTradeInWords,
  planningGainInWords,
  selectionInWords,
} from './words.js';
import { chartFigure } from '../parts/chart.js';
import { htmlPage, htmlTable, markup, type Html } from '../parts/html.js';
import { formatMoney, formatPercent, formatRough } from '../../text/numbers.js';
import { cards, PAGE_STYLE, settingsPart, warningsPart } from '../parts/page-parts.js';
import { ordersTable, tradeListInWords } from './trade-list.js';

const MOST_OPEN_ROWS = 20;
const MOST_NAMES = 30;

/** A self-contained page on today's decision. */
export async function allocationHtml(allocation: Allocation, list: TradeList): Promise<string> {
  const { assets, holdings, trades, wealth, forecast, bands, plan, method, iterations, seed } = allocation;
  const money = (amount: number): string => formatMoney(amount, wealth);
  const round = (amount: number): string =>
    money(Math.abs(amount) < 1000 ? amount : Math.round(amount)).replace(/\.0+$/, '');
  const held = holdings.filter((value) => value !== 0).length;
  const trading = trades.some((trade) => trade !== 0);
  const risky = forecast.volatility > 0;
  const draw = ({ spec, caption }: Figure): Promise<Html> => chartFigure(spec, caption);
  const horizon = timeInWords(plan.trades.length, forecast.periodsPerYear);
  const notice = shortSightNotice(allocation);
  const chances = chancesOf(allocation);
  const groups = groupTable(allocation);
  const schedule = scheduleTable(allocation);
  const mix = mixFigure(allocation);
  const ranges = stabilityTable(allocation);
  const [wealthHeader, ...wealthRows] = wealthTable(allocation);
  return htmlPage(
    'Portfolio plan',
    markup`${notice && markup`<p class="warning">${notice}</p>`}
<p class="note">${counted(assets.length, 'asset')}, planned over ${horizon} (${counted(plan.trades.length, 'period')}).</p>
<p class="lead"><b>${adviceInWords(allocation, list)}</b> ${upkeepInWords(allocation)}</p>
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
${chances.length > 0 && cards(chances.map(({ figure, label, basis }) => [figure, `${label}: ${basis}`]))}
${warningsPart(allocation.warnings.filter((warning) => warning !== notice))}
<h2>Holdings</h2>
<div class="grid">
${await draw(holdingsFigure(allocation))}
${trading && !allocation.freeSplit && (await draw(tradesFigure(allocation)))}
</div>
${holdingsPart(allocation)}
${groups && htmlTable(groups[0], groups.slice(1))}
${bands && held > 0 && markup`<p>${bandsInWords(allocation)}</p>`}
<h2>Orders</h2>
<p>${trading || list.orders.length > 0 ? tradeListInWords(list, wealth) : noTradeInWords(allocation)}</p>
${list.orders.length > 0 && ordersPart(list, wealth)}
${schedule && markup`<p>${scheduleInWords(allocation)}</p>${htmlTable(schedule[0], schedule.slice(1))}`}
<h2>Outlook and risk</h2>
${allocation.target && markup`<p>${targetInWords(allocation)} ${targetFvInWords(allocation)}</p>`}
<p>${forecastInWords(allocation)}</p>
<div class="grid">
${await draw(fanFigure(allocation))}
${mix && (await draw(mix))}
<div><p class="note">${wealthInWords(allocation)}</p>${htmlTable(wealthHeader, wealthRows)}</div>
${risky && (await draw(riskFigure(allocation)))}
</div>
<h2>Binding limits</h2>
${bindingPart(allocation)}
<h2>How good the plan is</h2>
<ul>
<li>${boundInWords(allocation)}</li>
${allocation.selection && markup`<li>${selectionInWords(allocation.selection)}</li>`}
<li>${stabilityInWords(allocation)}${ranges && htmlTable(ranges[0], ranges.slice(1))}</li>
<li>${planningGainInWords(allocation)}</li>
${fvInWords(allocation).map((line) => markup`<li>${line}</li>`)}
</ul>
<p>The bound, the gain and FV take the model as true. <code>dsafolio backtest</code> shows how such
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

function holdingsPart(allocation: Allocation): Html {
  const { assets, holdings, cash, costs, wealth, plan, freeSplit, bands } = allocation;
  const row = (name: string, before: number, after: number, band: string = ''): string[] => [
    name,
    formatPercent(after / (wealth - costs), 2),
    ...(bands ? [band] : []),
    formatMoney(after, wealth),
    ...(freeSplit ? [] : [formatMoney(before, wealth), formatPercent(before / wealth, 2)]),
  ];
  const rows = [...assets.keys()]
    .filter((i) => holdings[i] !== 0 || plan.initial[i] !== 0)
    .sort((a, b) => Math.abs(holdings[b]) - Math.abs(holdings[a]))
    .map((i) => row(assets[i], plan.initial[i], holdings[i], bandCell(allocation, i)));
  const header = [
    'Asset',
    'Weight',
    ...(bands ? ['No-trade band'] : []),
    'Hold',
    ...(freeSplit ? [] : ['Before', 'Weight before']),
  ];
  const all = [...rows, row('(cash)', plan.initialCash, cash)];
  return rows.length <= MOST_OPEN_ROWS ? htmlTable(header, all) : folded('Every holding', [header, ...all]);
}

function adviceInWords(allocation: Allocation, { orders }: TradeList): string {
  const { assets, holdings, freeSplit } = allocation;
  const time = shortSight(allocation);
  const within = time ? ` for the next ${time}` : '';
  const held = `hold ${holdings.filter((value) => value !== 0).length} of ${counted(assets.length, 'asset')}`;
  if (holdings.every((value) => value === 0)) return `Keep everything in cash${within}.`;
  if (freeSplit) return `Split the money to ${held}.`;
  const sales = orders.filter(({ action }) => action === 'sell').length;
  const steps = [
    sales > 0 && counted(sales, 'sale'),
    orders.length > sales && counted(orders.length - sales, 'purchase'),
  ];
  return orders.length === 0
    ? `Make no trade${within}, and ${held}.`
    : `Make ${steps.filter(Boolean).join(' and ')}, to ${held}.`;
}

function boundInWords(allocation: Allocation): string {
  if (!allocation.gap) return gapInWords(allocation);
  const limit = formatRough(allocation.gap.value);
  return `${gapInWords(allocation)} In FV's units that is about ${limit}.`;
}

function bindingPart({ binding }: Allocation): Html {
  if (binding.length === 0) return markup`<p>Today's decision touches no limit.</p>`;
  const items = binding.map(
    ({ limit, assets }) => markup`<li><b>${limit}</b>${assets && `: ${listSome(assets, MOST_NAMES)}`}</li>`,
  );
  return markup`<p>Today's decision touches these limits, so loosening one may change it.</p><ul>${items}</ul>`;
}
