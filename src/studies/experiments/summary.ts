import { mean, median } from '../../numeric/statistics.js';
import { intervalOf, NORMAL_975, type Interval } from './interval.js';
import type { CaseSummary, Contender, ExperimentResults, Point, Run } from './results.js';

/** A point, averaged over the replications. */
export interface MeanPoint {
  readonly iteration: number;
  readonly seconds: Interval;
  readonly fv: Interval;
  readonly exactFv?: number;
}

/** One method's runs on one case. */
export interface Series {
  readonly contender: Contender;
  readonly runs: readonly Run[];
  /** The iterations that every run was scored at. */
  readonly curve: readonly MeanPoint[];
  readonly end: MeanPoint;
  /** The time limit stopped at least one run. */
  readonly cutShort: boolean;
  /** How much of the way from the start to the best fixed plan the runs went, by exact FV. */
  readonly share?: number;
}

export interface CaseOutcome extends CaseSummary {
  /** In the order of the methods, without those that have no run. */
  readonly series: readonly Series[];
  readonly refused: readonly Run[];
}

/** A rival against the first method, seed by seed and on the same scenarios. */
export interface Comparison {
  /** The rival's last FV less the first method's: below 0 the rival did better. */
  readonly difference: Interval;
  /** `unclear`: they are not level, but the interval holds 0. */
  readonly verdict: 'better' | 'level' | 'unclear' | 'worse';
  /** Median times to equal FV, and the rival's over the first method's. Absent unless both gained. */
  readonly race?: { readonly seconds: number; readonly rivalSeconds: number; readonly ratio: number };
}

/** Equal FV is this share of the gain of whichever method gained less. */
export const RACE_SHARE = 0.99;
/** Results closer than this share of the larger gain are level. */
export const LEVEL_SHARE = 0.001;

const score = ({ exactFv, fv }: Point): number => exactFv ?? fv;
const last = ({ points }: Run): Point => points[points.length - 1];
const gain = (run: Run): number => score(run.points[0]) - score(last(run));

export function summarise({ cases, methods, runs }: ExperimentResults): CaseOutcome[] {
  const byCase = new Map(cases.map(({ name }) => [name, [] as Run[]]));
  for (const run of runs) byCase.get(run.case)?.push(run);
  return cases.map((summary) => {
    const own = byCase.get(summary.name)!;
    const series = methods.flatMap((contender) => {
      const made = own.filter(({ method, status }) => method === contender.name && status !== 'refused');
      return made.length > 0 ? seriesOf(summary, contender, made) : [];
    });
    return { ...summary, series, refused: own.filter(({ status }) => status === 'refused') };
  });
}

function seriesOf({ bestFixedPlan }: CaseSummary, contender: Contender, runs: Run[]): Series {
  const curve = [...new Set(runs[0].points.map(({ iteration }) => iteration))].flatMap((wanted) => {
    const points = runs.flatMap((run) => run.points.find(({ iteration }) => iteration === wanted) ?? []);
    return points.length === runs.length ? meanPoint(points) : [];
  });
  return {
    contender,
    runs,
    curve,
    end: meanPoint(runs.map(last)),
    cutShort: runs.some(({ status }) => status === 'time-limit'),
    share: bestFixedPlan && mean(runs.map((run) => gain(run) / (score(run.points[0]) - bestFixedPlan.fv))),
  };
}

function meanPoint(points: Point[]): MeanPoint {
  const fv = intervalOf(points.map((point) => point.fv));
  return {
    iteration: mean(points.map(({ iteration }) => iteration)),
    seconds: intervalOf(points.map(({ seconds }) => seconds)),
    // A single run has only its evaluation's own error.
    fv: { mean: fv.mean, margin: fv.margin ?? NORMAL_975 * points[0].standardError },
    exactFv: points[0].exactFv === undefined ? undefined : mean(points.map(score)),
  };
}

export function compare(first: Series, rival: Series): Comparison | undefined {
  const pairs = first.runs.flatMap((run) =>
    rival.runs.filter(({ seed }) => seed === run.seed).map((other) => [run, other]),
  );
  if (pairs.length === 0) return undefined;
  const difference = intervalOf(pairs.map(([run, other]) => score(last(other)) - score(last(run))));
  const tolerance = LEVEL_SHARE * mean(pairs.map((pair) => Math.max(0, ...pair.map(gain))));
  const verdict = verdictOn(difference, tolerance);

  // Times from two machines say nothing about the methods.
  const fair = pairs.every((pair) => pair[0].machine === pair[1].machine && pair.every((run) => gain(run) > tolerance));
  if (!fair) return { difference, verdict };
  const times = pairs.map((pair) => {
    const goal = score(pair[0].points[0]) - RACE_SHARE * Math.min(...pair.map(gain));
    return pair.map((run) => timeToStayAt(goal, run));
  });
  const [seconds, rivalSeconds] = [0, 1].map((side) => median(times.map((pair) => pair[side])));
  return { difference, verdict, race: { seconds, rivalSeconds, ratio: rivalSeconds / seconds } };
}

function verdictOn({ mean: difference, margin = 0 }: Interval, tolerance: number): Comparison['verdict'] {
  if (Math.abs(difference) <= tolerance) return 'level';
  if (Math.abs(difference) <= margin) return 'unclear';
  return difference < 0 ? 'better' : 'worse';
}

/** The first checkpoint from which the run is at the goal or better for good, so that a lucky dip does not count. */
function timeToStayAt(goal: number, { points }: Run): number {
  const lastMiss = points.findLastIndex((point) => score(point) > goal);
  return points[Math.min(points.length - 1, lastMiss + 1)].seconds;
}
