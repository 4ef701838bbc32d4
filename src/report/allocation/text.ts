import type { Allocation } from '../../portfolio/allocation/result.js';
import type { TradeList } from '../../portfolio/orders/trade-list.js';
import type { Replay } from '../../studies/replay/replay.js';
import { formatMoney, formatPercent } from '../../text/numbers.js';
import { printable, textTable } from '../../text/text-table.js';
import { counted } from '../../text/wording.js';
import { restInWords, shownCount } from '../parts/top.js';
import { groupTable } from './groups.js';
import { answerNotes, answersOf, errorsInWords, fixedMixesTable } from './life.js';
import { fanTables, MIX_IN_WORDS, mixTable, upkeepInWords } from './outlook.js';
import { replayReport } from './replay.js';
import { RULE_IN_WORDS, ruleTable } from './rule.js';
import { scheduleInWords, scheduleTable, unscheduledCount } from './schedule.js';
import { stabilityInWords, stabilityTable } from './stability.js';
import { targetFvInWords, targetInWords } from './target.js';
import { lotsTable, noAdviceInWords, taxGainInWords, taxInWords } from './tax.js';
import { shortSightNotice } from './time.js';
import { MOST_UNCUT_ORDERS, ordersTable, tradeListInWords, tradeListText } from './trade-list.js';
import {
  actionInWords,
  bandCell,
  bandsInWords,
  bindingInWords,
  forecastInWords,
  fvInWords,
  gapInWords,
  heldAssets,
  lifeMethodInWords,
  planningGainInWords,
  selectionInWords,
  wealthAfter,
  cashAfter,
} from './words.js';

const ENDINGS: Record<Allocation['status'], string> = {
  converged: 'converged',
  'iteration-limit': 'ran its planned iterations',
  'time-limit': 'stopped at the time limit',
  cancelled: 'was cancelled',
};

type Line = string | false | null | undefined;

const lines = (...all: Line[]): string => all.filter(Boolean).join('\n');
const paragraphs = (...all: Line[]): string => all.filter(Boolean).join('\n\n');

/** What was asked and what to do, then the risk and the outlook, then how good the plan is. `all` gives every table in full. */
export function allocationText(allocation: Allocation, list: TradeList, all: boolean = false, replay?: Replay): string {
  const { freeSplit, plan, wealth } = allocation;
  const hasOrders = list.orders.length + list.skipped.length > 0;
  // From cash the orders are the holdings, so one table serves for both.
  const joined = !all && hasOrders && (freeSplit || plan.initial.every((value) => value === 0));
  const schedule = scheduleTable(allocation, all);
  const replayed = replay && replayReport(allocation, replay);
  return paragraphs(
    lines(...answersOf(allocation).map(({ label, figure }) => `${label}: ${figure}.`), ...answerNotes(allocation)),
    lines(printable(actionInWords(allocation, list)), shortSightNotice(allocation)),
    hasOrders && !joined && tradeListText(list, wealth, all),
    joined && lines(purchasesText(allocation, list), printable(tradeListInWords(list, wealth))),
    taxText(allocation, list, all),
    schedule &&
      lines(scheduleInWords(allocation), textTable(schedule), !all && restInWords(unscheduledCount(allocation))),
    !joined && holdingsText(allocation, all),
    upkeepText(allocation),
    outlookText(allocation),
    replayed && lines(...replayed.words, textTable(replayed.table)),
    qualityText(allocation, all),
    methodText(allocation),
  );
}

function plannedWeight(allocation: Allocation, value: number): string {
  return formatPercent(value / wealthAfter(allocation));
}

function taxText(allocation: Allocation, list: TradeList, all: boolean): string {
  const count = list.orders.reduce((total, { lots = [] }) => total + lots.length, 0);
  const shown = shownCount(count, all, MOST_UNCUT_ORDERS);
  const table = lotsTable(allocation, list, shown);
  return lines(
    table && textTable(table),
    restInWords(count - shown, 'more lots'),
    ...taxInWords(allocation, list).map(printable),
  );
}

function bandHeader({ bands }: Allocation): string {
  return bands ? 'No-trade band' : '';
}

function purchasesText(allocation: Allocation, list: TradeList): string {
  const { assets, holdings, wealth } = allocation;
  const [header, ...orders] = ordersTable(list, wealth, false);
  const unordered = (name: string): string[] => [name, ...header.slice(1).map(() => '')];
  const orderOf = new Map(orders.map((row) => [row[0], row]));
  const isOrdered = (i: number): number => Number(orderOf.has(assets[i]));
  const held = heldAssets(allocation).sort((a, b) => isOrdered(b) - isOrdered(a));
  const rows = held
    .slice(0, shownCount(held.length, false, MOST_UNCUT_ORDERS))
    .map((i) => [
      ...(orderOf.get(assets[i]) ?? unordered(assets[i])),
      plannedWeight(allocation, holdings[i]),
      bandCell(allocation, i),
    ]);
  return lines(
    textTable([
      [...header, 'Planned', bandHeader(allocation)],
      ...rows,
      [...unordered('cash'), plannedWeight(allocation, cashAfter(allocation))],
    ]),
    restInWords(held.length - rows.length, 'more holdings'),
  );
}

function holdingsText(allocation: Allocation, all: boolean): string {
  const { assets, holdings, wealth, plan, freeSplit } = allocation;
  const held = heldAssets(allocation);
  if (held.length === 0) return '';
  const row = (name: string, before: number, after: number): string[] => [
    name,
    ...(freeSplit ? [] : [formatPercent(before / wealth)]),
    plannedWeight(allocation, after),
    ...(all ? [formatMoney(after, wealth)] : []),
  ];
  const header = ['Holding', ...(freeSplit ? [] : ['Now']), 'Planned', ...(all ? ['Planned value'] : [])];
  const rows = held
    .slice(0, shownCount(held.length, all))
    .map((i) => [...row(assets[i], plan.initial[i], holdings[i]), bandCell(allocation, i)]);
  return lines(
    textTable([[...header, bandHeader(allocation)], ...rows, row('cash', plan.initialCash, cashAfter(allocation))]),
    restInWords(held.length - rows.length, 'more holdings'),
  );
}

/** What shapes the holdings, and how to keep them. */
function upkeepText(allocation: Allocation): string {
  const { binding, bands, selection, wealth } = allocation;
  const groups = groupTable(allocation);
  return paragraphs(
    groups && textTable(groups),
    lines(
      bands && heldAssets(allocation).length > 0 && bandsInWords(allocation),
      upkeepInWords(allocation),
      targetInWords(allocation),
      binding.length > 0 && printable(`Limits reached: ${binding.map(bindingInWords).join('; ')}.`),
      selection && selectionInWords(selection, wealth),
    ),
  );
}

function outlookText(allocation: Allocation): string {
  const [rule, mix] = [ruleTable(allocation), mixTable(allocation)];
  const tables = [...fanTables(allocation), fixedMixesTable(allocation)];
  return paragraphs(
    lines(forecastInWords(allocation), errorsInWords(allocation)),
    ...tables.map((one) => one && lines(printable(one.words), textTable(one.table))),
    rule
      ? lines(`${RULE_IN_WORDS} --rule FILE saves all of it.`, textTable(rule))
      : mix && lines(MIX_IN_WORDS, textTable(mix)),
  );
}

function qualityText(allocation: Allocation, all: boolean): string {
  const ranges = stabilityTable(allocation, all);
  return lines(
    !lifeMethodInWords(allocation) &&
      lines(taxGainInWords(allocation), planningGainInWords(allocation), gapInWords(allocation)),
    stabilityInWords(allocation) + (ranges && !all ? ' --all shows where.' : ''),
    ranges && all && `\n${textTable(ranges)}\n`,
    targetFvInWords(allocation),
    noAdviceInWords(allocation),
  );
}

/** The closing lines, for researchers. */
function methodText(allocation: Allocation): string {
  const { sddp, wealth, method, status, iterations, seconds } = allocation;
  const money = (amount: number): string => formatMoney(amount, wealth);
  const life = lifeMethodInWords(allocation);
  if (life) return `${life} It took ${seconds.toFixed(2)} s.`;
  return lines(
    ...fvInWords(allocation),
    `${method} ${ENDINGS[status]}: ${counted(iterations, 'iteration')}, ${seconds.toFixed(2)} s.`,
    sddp &&
      `On its sampled problem: lower bound ${money(sddp.lower)}, simulated cost ${money(sddp.upper)} ± ${money(sddp.upperStandardError)}.`,
  );
}
