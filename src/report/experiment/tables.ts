import { PUBLISHED } from '../../studies/experiments/published.js';
import type { CaseOutcome, Series } from '../../studies/experiments/summary.js';
import type { Table } from '../parts/document.js';
import { formatPercent, formatRough } from '../../text/numbers.js';
import { formatFv, formatFvInterval, formatSeconds, formatTimeInterval } from './format.js';
import type { Study } from './study.js';

const NONE = '–';
const ENDINGS = { converged: 'converged', 'iteration-limit': 'iterations done', cancelled: 'cancelled' };

function endingOf({ runs }: Series): string {
  const stopped = runs.filter(({ status }) => status === 'time-limit').length;
  if (stopped > 0) return runs.length > 1 ? `time limit (${stopped} of ${runs.length})` : 'time limit';
  return [...new Set(runs.map(({ status }) => ENDINGS[status as keyof typeof ENDINGS]))].join(' or ');
}

/** A case to a row, and a method to a column. */
export function overviewTable({ outcomes, first, rivals }: Study): Table {
  const names = [first, ...rivals].map(({ name }) => name);
  const cell = (outcome: CaseOutcome, name: string): string => {
    const series = outcome.series.find(({ contender }) => contender.name === name);
    if (!series) return NONE;
    const { share, end, cutShort } = series;
    const quality = share === undefined ? formatFv(end.fv.mean, outcome) : formatPercent(share, 2);
    return `${quality} in ${formatSeconds(end.seconds.mean)}${cutShort ? ' †' : ''}`;
  };
  return {
    header: [outcomes[0].instance ? 'Instance' : 'Case', ...names],
    rows: outcomes.map((outcome) => [
      outcome.instance ? `${outcome.instance}: n = ${outcome.assets}, T = ${outcome.stages}` : outcome.name,
      ...names.map((name) => cell(outcome, name)),
    ]),
  };
}

export function duelTable({ duels, first }: Study): Table {
  return {
    header: [
      'Case',
      'Rival',
      `Rival's FV less that of ${first.name}`,
      `Time of ${first.name}`,
      "Rival's time",
      'Ratio',
    ],
    rows: duels.map(({ outcome, rival, difference, race }) => [
      outcome.name,
      rival.name,
      formatFvInterval(difference, outcome),
      ...(race
        ? [formatSeconds(race.seconds), formatSeconds(race.rivalSeconds), formatRough(race.ratio)]
        : [NONE, NONE, NONE]),
    ]),
    textColumns: 2,
  };
}

/** Where each method ended. */
export function endTable(outcome: CaseOutcome): Table {
  const exact = outcome.bestFixedPlan !== undefined;
  return {
    header: ['Method', 'Ended by', 'Iterations', 'Time', 'FV', ...(exact ? ['Exact FV', 'Share of the gain'] : [])],
    rows: outcome.series.map((series) => {
      const { iteration, seconds, fv, exactFv = fv.mean } = series.end;
      return [
        series.contender.name,
        endingOf(series),
        String(Number(iteration.toFixed(1))),
        formatTimeInterval(seconds),
        formatFvInterval(fv, outcome),
        ...(exact ? [formatFv(exactFv, outcome), formatPercent(series.share!, 2)] : []),
      ];
    }),
    textColumns: 2,
  };
}

/** The paper's table for an instance, with our runs of as many iterations beside it. */
export function publishedTable(outcome: CaseOutcome): Table {
  const { iterations, dsa, sddp } = PUBLISHED[outcome.instance!];
  const ours = outcome.series.filter(({ contender }) => contender.iterations !== undefined);
  // As many decimals as the paper prints, and no more.
  const decimals = Math.max(...dsa.map(({ fv }) => String(fv).split('.').at(1)?.length ?? 0));
  const paperCell = ({ fv, seconds }: (typeof dsa)[number]): string =>
    fv === undefined ? `${seconds} s` : `${fv.toFixed(decimals)} (${seconds} s)`;
  const ourCell = ({ curve, cutShort }: Series, wanted: number): string => {
    const point = curve.find(({ iteration }) => iteration === wanted);
    if (!point) return cutShort ? 'time limit' : NONE;
    return `${formatFv(point.fv.mean, outcome)} (${formatSeconds(point.seconds.mean)})`;
  };
  return {
    header: [
      'Iterations',
      'Paper: DSA',
      ...(sddp ? ['Paper: SDDP'] : []),
      ...ours.map(({ contender }) => contender.name),
    ],
    rows: iterations.map((iteration, row) => [
      String(iteration),
      ...(sddp ? [dsa, sddp] : [dsa]).map((column) => paperCell(column[row])),
      ...ours.map((series) => ourCell(series, iteration)),
    ]),
    textColumns: 0,
  };
}

export function boundsTable({ outcomes }: Study): Table {
  return {
    header: ['Case', 'Method', 'Seed', 'Lower bound', 'Upper bound', 'Its standard error'],
    rows: outcomes.flatMap((outcome) =>
      outcome.series
        .flatMap(({ runs }) => runs)
        .flatMap(({ method, seed, bounds }) => {
          if (!bounds) return [];
          const figures = [bounds.lower, bounds.upper, bounds.upperStandardError];
          return [[outcome.name, method, String(seed), ...figures.map((figure) => formatFv(figure, outcome))]];
        }),
    ),
    textColumns: 2,
  };
}
