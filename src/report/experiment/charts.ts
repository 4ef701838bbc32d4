import type { CaseOutcome, MeanPoint, Series } from '../../studies/experiments/summary.js';
import { PALETTE, type ChartSpec, type Figure } from '../parts/chart.js';
import { nameCases } from './format.js';
import type { Study } from './study.js';

type Layer = Extract<ChartSpec, { layer: unknown }>['layer'][number];
type Axis = 'assets' | 'stages';

/** The paper's two groups of instances. */
const PAPER_SWEEPS: Record<Axis, number[]> = { assets: [4, 5, 6], stages: [4, 7, 8] };
const MOST_SWEEPS = 4;
const LEAST_SECONDS = 1e-6;
const SECONDS_AXIS = { format: '~g', values: [1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 1, 10, 100, 1e3, 1e4, 1e5] };

/** A method has the same colour in every chart. */
function colourOf({ results }: Study, shown: readonly Series[]): object {
  const names = new Set(shown.map(({ contender }) => contender.name));
  const used = results.methods.flatMap(({ name }, k) => (names.has(name) ? { name, k } : []));
  const scale = { domain: used.map(({ name }) => name), range: used.map(({ k }) => PALETTE[k % PALETTE.length]) };
  return { field: 'method', type: 'nominal', scale, legend: { symbolOpacity: 1, symbolType: 'circle' } };
}

function charted({ isPaper }: Study, { series }: CaseOutcome): readonly Series[] {
  return series.filter(({ contender }) => !isPaper || contender.iterations !== undefined);
}

export function convergenceFigures(study: Study, outcome: CaseOutcome): Figure[] {
  const shown = charted(study, outcome);
  if (shown.length === 0) return [];
  const rowOf = ({ contender }: Series, { iteration, seconds, fv }: MeanPoint): object => ({
    method: contender.name,
    iteration,
    seconds: Math.max(LEAST_SECONDS, seconds.mean),
    fv: fv.mean,
    low: fv.mean - (fv.margin ?? 0),
    high: fv.mean + (fv.margin ?? 0),
  });
  const rowsFrom = (skipped: number): object[] =>
    shown.flatMap((series) => {
      const before = series.curve.filter(({ iteration }) => iteration === 0 || iteration < series.end.iteration);
      return [...before.slice(skipped), series.end].map((point) => rowOf(series, point));
    });
  const color = colourOf(study, shown);
  const y = { type: 'quantitative', title: 'FV (lower is better)', scale: { zero: false } } as const;
  const rule = (fv: number, strokeDash: number[]): Layer =>
    ({
      data: { values: [{ fv }] },
      mark: { type: 'rule', color: '#333', strokeDash },
      encoding: { y: { ...y, field: 'fv' } },
    }) as const;
  const best = outcome.bestFixedPlan;
  const chart = (values: object[], x: object): ChartSpec => ({
    layer: [
      {
        data: { values },
        encoding: { x, color },
        layer: [
          { mark: { type: 'area', opacity: 0.18 }, encoding: { y: { ...y, field: 'low' }, y2: { field: 'high' } } },
          {
            mark: { type: 'line', point: { size: 16 }, strokeWidth: 1.6 },
            encoding: { y: { ...y, field: 'fv' }, order: { field: 'iteration' } },
          },
        ],
      },
      rule(shown[0].curve[0].fv.mean, [1, 3]),
      ...(best ? [rule(best.fv, [6, 4])] : []),
    ],
  });
  const key = `Bands are 95% intervals. Dotted: the start.${best ? ' Dashed: the best fixed plan.' : ''}`;
  return [
    {
      spec: chart(rowsFrom(0), {
        field: 'iteration',
        type: 'quantitative',
        title: 'Iterations',
        axis: { tickMinStep: 1 },
      }),
      caption: `FV against iterations. ${key}`,
    },
    {
      spec: chart(rowsFrom(1), {
        field: 'seconds',
        type: 'quantitative',
        title: 'Solver seconds',
        scale: { type: 'log' },
        axis: SECONDS_AXIS,
      }),
      caption: 'FV against solver time, on a log scale.',
    },
  ];
}

/** Groups of cases that differ only along the axis. */
function sweeps({ isPaper, outcomes }: Study, axis: Axis): CaseOutcome[][] {
  if (isPaper) return [outcomes.filter(({ instance }) => PAPER_SWEEPS[axis].includes(instance!))];
  const groups = new Map<string, CaseOutcome[]>();
  for (const outcome of outcomes) {
    const key = JSON.stringify({ ...outcome.parameters, [axis]: undefined });
    groups.set(key, [...(groups.get(key) ?? []), outcome]);
  }
  return [...groups.values()].slice(0, MOST_SWEEPS);
}

/** Time against assets and against stages: for a whole run, and for one iteration, which no time limit caps. */
export function scalingFigures(study: Study): Figure[] {
  return (['assets', 'stages'] as const).flatMap((axis) =>
    sweeps(study, axis)
      .filter((group) => group.filter(({ series }) => series.length > 0).length > 1)
      .flatMap((group) => [
        {
          spec: scalingChart(study, group, axis, false),
          caption: `Time against ${axis}, on ${nameCases(group)}. A triangle is a run that the time limit stopped.`,
        },
        {
          spec: scalingChart(study, group, axis, true),
          caption: `Mean time of an iteration against ${axis}. A triangle is a run that finished none, so one takes longer.`,
        },
      ]),
  );
}

function scalingChart(study: Study, group: readonly CaseOutcome[], axis: Axis, perIteration: boolean): ChartSpec {
  const values = group.flatMap((outcome) =>
    charted(study, outcome).map(({ contender, end, cutShort }) => ({
      method: contender.name,
      size: outcome[axis],
      seconds: Math.max(LEAST_SECONDS, end.seconds.mean / (perIteration ? Math.max(1, end.iteration) : 1)),
      shape: (perIteration ? end.iteration < 1 : cutShort) ? 'triangle-up' : 'circle',
    })),
  );
  return {
    data: { values },
    encoding: {
      x: {
        field: 'size',
        type: 'quantitative',
        title: axis === 'assets' ? 'Assets' : 'Stages',
        scale: { zero: false, nice: false, padding: 16 },
        axis: { values: group.map((outcome) => outcome[axis]), format: 'd' },
      },
      y: {
        field: 'seconds',
        type: 'quantitative',
        title: perIteration ? 'Seconds an iteration' : 'Solver seconds',
        scale: { type: 'log' },
        axis: SECONDS_AXIS,
      },
      color: colourOf(
        study,
        group.flatMap((outcome) => charted(study, outcome)),
      ),
    },
    layer: [
      { mark: { type: 'line', strokeWidth: 1.6 } },
      {
        mark: { type: 'point', filled: true, opacity: 1, size: 70 },
        encoding: { shape: { field: 'shape', type: 'nominal', scale: null } },
      },
    ],
  };
}
