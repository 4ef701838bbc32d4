import type { Allocation } from '../../portfolio/allocation/result.js';
import { counted } from '../../text/wording.js';
import type { TradeList } from '../../portfolio/orders/trade-list.js';
import { groupTable } from './groups.js';
import { chancesOf, MIX_IN_WORDS, mixTable, upkeepInWords, wealthInWords, wealthTable } from './outlook.js';
import { scheduleInWords, scheduleTable } from './schedule.js';
import { stabilityInWords, stabilityTable } from './stability.js';
import { targetFvInWords, targetInWords } from './target.js';
import { shortSightNotice } from './time.js';
import { tradeListText } from './trade-list.js';
import {
  bandCell,
  bandsInWords,
  bindingInWords,
  forecastInWords,
  fvInWords,
  gapInWords,
  noTradeInWords,
  planningGainInWords,
  selectionInWords,
} from './words.js';
import { formatMoney, formatPercent } from '../../text/numbers.js';
import { printable, textTable } from '../../text/text-table.js';

const ENDINGS: Record<Allocation['status'], string> = {
  converged: 'converged',
  'iteration-limit': 'ran its planned iterations',
  'time-limit': 'stopped at the time limit',
  cancelled: 'was cancelled',
};

type Line = string | false | null | undefined;

const lines = (...all: Line[]): string => all.filter(Boolean).join('\n');
const paragraphs = (...all: Line[]): string => all.filter(Boolean).join('\n\n');

/** What to do, then the risk and the outlook, then how good the plan is. */
export function allocationText(allocation: Allocation, list: TradeList): string {
  // Without prices the orders would only repeat the table of trades.
  const showsOrders = list.unit !== 'money' && list.orders.length + list.skipped.length > 0;
  const schedule = scheduleTable(allocation);
  return paragraphs(
    shortSightNotice(allocation),
    decisionText(allocation),
    showsOrders && tradeListText(list, allocation.wealth),
    schedule && lines(scheduleInWords(allocation), textTable(schedule)),
    outlookText(allocation),
    qualityText(allocation),
  );
}

/** Every asset that is held or traded. */
function decisionText(allocation: Allocation): string {
  const { assets, holdings, trades, cash, costs, wealth, plan, binding, bands } = allocation;
  const money = (amount: number): string => formatMoney(amount, wealth);
  const traded = trades.filter((trade) => trade !== 0).length;
  const showsTrades = traded > 0 || !allocation.freeSplit;
  const row = (name: string, before: number, trade: string, after: number, band: string = ''): string[] => [
    name,
    ...(showsTrades ? [money(before), trade] : []),
    money(after),
    formatPercent(after / (wealth - costs), 2),
    band,
  ];
  const rows = assets
    .map((_, i) => i)
    .filter((i) => holdings[i] !== 0 || trades[i] !== 0)
    .sort((a, b) => Math.abs(holdings[b]) - Math.abs(holdings[a]) || Math.abs(trades[b]) - Math.abs(trades[a]))
    .map((i) =>
      row(
        assets[i],
        plan.initial[i],
        trades[i] === 0 ? '' : `${trades[i] > 0 ? '+' : ''}${money(trades[i])}`,
        holdings[i],
        bandCell(allocation, i),
      ),
    );
  const header = [
    'Asset',
    ...(showsTrades ? [allocation.freeSplit ? 'Split' : 'Now', 'Trade'] : []),
    'Hold',
    'Weight',
    bands ? 'No-trade band' : '',
  ];
  const groups = groupTable(allocation);
  const held = `Hold ${holdings.filter((value) => value !== 0).length} of ${assets.length} assets.`;
  const trading =
    traded === 0
      ? noTradeInWords(allocation)
      : `${traded} ${traded === 1 ? 'trade costs' : 'trades cost'} ${money(costs)}.`;
  return paragraphs(
    textTable([header, ...rows, row('cash', plan.initialCash, '', cash)]),
    groups && textTable(groups),
    lines(
      `${held} ${showsTrades ? trading : 'The first split is free of cost.'}`,
      targetInWords(allocation),
      binding.length > 0 && printable(`Binding limits: ${binding.map(bindingInWords).join('; ')}.`),
      allocation.selection && selectionInWords(allocation.selection),
      bands && rows.length > 0 && bandsInWords(allocation),
      upkeepInWords(allocation),
    ),
  );
}

function outlookText(allocation: Allocation): string {
  const chances = chancesOf(allocation).map(({ label, figure, basis }) => `${label}: ${figure} (${basis}).`);
  const mix = mixTable(allocation);
  return paragraphs(
    lines(forecastInWords(allocation), ...chances),
    lines(wealthInWords(allocation), textTable(wealthTable(allocation))),
    mix && lines(MIX_IN_WORDS, textTable(mix)),
  );
}

function qualityText(allocation: Allocation): string {
  const { sddp, wealth, method, status, iterations, seconds } = allocation;
  const money = (amount: number): string => formatMoney(amount, wealth);
  const ranges = stabilityTable(allocation);
  return lines(
    ...fvInWords(allocation),
    targetFvInWords(allocation),
    sddp &&
      `SDDP on its sampled problem: lower bound ${money(sddp.lower)}, simulated cost ${money(sddp.upper)} ± ${money(sddp.upperStandardError)}.`,
    planningGainInWords(allocation),
    gapInWords(allocation),
    stabilityInWords(allocation),
    ranges && `\n${textTable(ranges)}\n`,
    `${method} ${ENDINGS[status]}: ${counted(iterations, 'iteration')}, ${seconds.toFixed(2)} s. This is not investment advice.`,
  );
}
