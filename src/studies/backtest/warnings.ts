import { counted, listSome } from '../../text/wording.js';
import { formatPercent } from '../../text/numbers.js';
import { LEAST_PERIODS } from './bootstrap.js';
import { momentName, testPeriods, type Setup, type StrategyName } from './setup.js';
import type { Incidents, Track } from './track.js';

/** A suspect return is worth a warning once it moves wealth by this share. */
const NOTABLE_EFFECT = 0.02;
const MOSTLY_CASH = 0.9;

/** Ways in which the results may mislead. */
export function backtestWarnings(setup: Setup, names: readonly StrategyName[], tracks: readonly Track[]): string[] {
  const { table, settings } = setup;
  const dropped = [...new Set(tracks.flatMap(({ incidents }) => incidents.dropped))].map((i) => table.assets[i]);
  const missing = Math.max(...tracks.map(({ incidents }) => incidents.missingReturns));
  const idle = names.filter((_, k) => tracks[k].rebalances.every(({ cash }) => Math.abs(cash - 1) < 1 - MOSTLY_CASH));
  const remedy =
    settings.horizon === undefined
      ? 'look further ahead, as with --horizon 1y'
      : 'try a longer --horizon, or for single-period a longer --rebalance';
  return [
    testPeriods(setup) < LEAST_PERIODS &&
      `A test of ${counted(testPeriods(setup), 'period')} says little, and gets no intervals: they need ${LEAST_PERIODS}.`,
    settings.expectedReturns !== undefined &&
      'Your expected returns are used on every past date. If you formed them later, the results contain hindsight.',
    [settings.view ?? []].flat().length > 0 &&
      'Your views are used on every past date. If you formed them later, the results contain hindsight.',
    settings.target !== undefined &&
      (settings.horizon ?? settings.stages) === undefined &&
      'The plan looks only two periods ahead, in which few trades towards the target repay a cost. Try --horizon 1y.',
    dropped.length > 0 &&
      `Sold at the last price, for having stopped trading or having too little history: ${listSome(dropped)}. ` +
        'A loss on delisting counts only if the data has it.',
    missing > 0 &&
      `Held assets had ${counted(missing, 'missing return')}, which count as 0. ` +
        'With prices, --max-gap lets the next return span a gap.',
    idle.length > 0 &&
      `${idle.join(' and ')} kept over ${formatPercent(MOSTLY_CASH, 0)} in cash throughout. If the expected gain within ` +
        `the plan does not repay the cost of buying, ${remedy}.`,
    ...tracks.flatMap(({ incidents }, k) => ownWarnings(setup, names[k], incidents)),
  ].filter((warning) => warning !== false);
}

function ownWarnings(setup: Setup, name: string, { conflicts, jump, ruinedAt }: Incidents): (string | false)[] {
  const { table, window } = setup;
  return [
    conflicts.length > 0 &&
      `${name} could not meet all limits at ${counted(conflicts.length, 'rebalance')}, first at ` +
        `${momentName(setup, conflicts[0].period)} (${conflicts[0].limits.join('; ')}). It then made the least trade ` +
        'that meets the limits on holdings, or none if there was none.',
    jump !== undefined &&
      Math.abs(jump.effect) >= NOTABLE_EFFECT &&
      `${name} ${jump.effect > 0 ? 'gained' : 'lost'} ${formatPercent(Math.abs(jump.effect), 0)} from one return of ` +
        `+${formatPercent(table.returns[jump.asset][window + jump.period - 1], 0)} in ${table.assets[jump.asset]} at ` +
        `${momentName(setup, jump.period)}. If that is an error in the data, mend it or use --skip-assets.`,
    ruinedAt !== undefined &&
      `${name} ran out of money at ${momentName(setup, ruinedAt)}, and stays at 0 from there. Its figures count that time as returns of 0, so do not compare them.`,
  ];
}
