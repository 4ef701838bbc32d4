import type { Allocation } from '../../portfolio/allocation/result.js';
import { counted } from '../../text/wording.js';
import { bindingInWords, evaluationInWords, forecastInWords, gapInWords, planningGainInWords } from './words.js';
import { formatMoney, formatPercent } from '../../text/numbers.js';
import { printable, textTable } from '../../text/text-table.js';

const ENDINGS: Record<Allocation['status'], string> = {
  converged: 'converged',
  'iteration-limit': 'ran its planned iterations',
  'time-limit': 'stopped at the time limit',
  cancelled: 'was cancelled',
};

/** Every asset that is held or traded, then what the plan is worth. */
export function allocationText(allocation: Allocation): string {
  const { assets, holdings, trades, cash, costs, wealth, plan, binding, sddp } = allocation;
  const money = (amount: number): string => formatMoney(amount, wealth);
  const traded = trades.filter((trade) => trade !== 0).length;
  const showsTrades = traded > 0 || !allocation.freeSplit;
  const row = (name: string, before: number, trade: string, after: number): string[] => [
    name,
    ...(showsTrades ? [money(before), trade] : []),
    money(after),
    formatPercent(after / (wealth - costs), 2),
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
      ),
    );
  const header = ['Asset', ...(showsTrades ? [allocation.freeSplit ? 'Split' : 'Now', 'Trade'] : []), 'Hold', 'Weight'];
  const held = `Hold ${holdings.filter((value) => value !== 0).length} of ${assets.length} assets.`;
  const trading =
    traded === 0
      ? 'No trade is worth its cost today.'
      : `${traded} ${traded === 1 ? 'trade costs' : 'trades cost'} ${money(costs)}.`;
  return [
    textTable([header, ...rows, row('cash', plan.initialCash, '', cash)]),
    '',
    `${held} ${showsTrades ? trading : 'The first split is free of cost.'}`,
    forecastInWords(allocation),
    ...(binding.length > 0 ? [printable(`Binding limits: ${binding.map(bindingInWords).join('; ')}.`)] : []),
    `FV over ${plan.trades.length + 1} stages: ${evaluationInWords(allocation.fv)}. Lower is better.`,
    ...(sddp
      ? [
          `SDDP on its sampled problem: lower bound ${money(sddp.lower)}, simulated cost ${money(sddp.upper)} ± ${money(sddp.upperStandardError)}.`,
        ]
      : []),
    gapInWords(allocation),
    planningGainInWords(allocation),
    `${allocation.method} ${ENDINGS[allocation.status]}: ${counted(allocation.iterations, 'iteration')}, ${allocation.seconds.toFixed(2)} s. This is not investment advice.`,
  ].join('\n');
}
