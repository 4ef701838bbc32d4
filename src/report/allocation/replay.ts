import type { Draft } from '../../portfolio/allocation/result.js';
import type { Replay } from '../../studies/replay/replay.js';
import { counted } from '../../text/wording.js';
import { roughMoney } from './outlook.js';
import { whenInWords, yearsAhead } from './time.js';

/** The replay in sentences, and its worst starts under a header. */
export function replayReport(allocation: Draft, replay: Replay): { words: string[]; table: string[][] } {
  const { starts, ranOut, reachedGoal, worst, rowsPerYear } = replay;
  const spends = allocation.spending !== undefined;
  const amounts = starts.map(({ spending, left }) => spending?.mean ?? left).sort((a, b) => a - b);
  const [least, low, median, most] = [0, 0.25, 0.5, 1].map((share) =>
    roughMoney(amounts[Math.round(share * (amounts.length - 1))]),
  );
  const apart = 1 + Math.floor((starts.length - 1) / (yearsAhead(allocation) * rowsPerYear));
  const words = [
    `Replayed from ${counted(starts.length, 'start')}, ${starts[0].start} to ${starts.at(-1)!.start}: ` +
      `${reachedGoal === null ? '' : `${reachedGoal || 'none'} reached the goal, and `}${ranOut || 'none'} ran out` +
      `${allocation.settings.age === undefined ? '' : ' for one who lives to the horizon'}.`,
    `${spends ? 'Mean spending a year' : 'Left at the end'}, in today's money: ${least} at worst, ${low} at the lower quartile, ${median} in the median and ${most} at best.`,
    `The windows overlap, so they are not independent trials: only ${apart} would fit end to end.`,
    `Inflation: ${replay.inflation}. Interest on cash: ${replay.cash}.`,
    ...(rowsPerYear < allocation.forecast.periodsPerYear
      ? [
          "The history's rows are longer than the plan's periods. Each return is spread evenly, which hides the falls within a row.",
        ]
      : []),
  ];
  const header = [
    'Worst starts',
    ...(ranOut > 0 ? ['Ran out', 'Unpaid'] : []),
    ...(spends ? ['Mean spending', 'Least'] : []),
    'Left',
  ];
  const rows = worst.map(({ start, ranOutAfter: years, unpaid, spending, left }) => [
    start,
    ...(ranOut > 0 ? [years === null ? 'no' : whenInWords(allocation, years, 'at', 'after'), roughMoney(unpaid)] : []),
    ...[...(spending ? [spending.mean, spending.least] : []), left].map((money) =>
      roughMoney(Math.abs(money) < 1e-6 * allocation.wealth ? 0 : money),
    ),
  ]);
  return { words, table: [header, ...rows] };
}
