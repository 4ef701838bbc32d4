import type { Correlations } from '../../studies/correlations.js';
import type { RiskTrial } from '../../studies/risk-check.js';
import { PALETTE, type ChartSpec } from '../parts/chart.js';
import { shortLabels } from '../parts/labels.js';

export const MOST_FACTOR_BARS = 20;

export function riskChart(trials: readonly RiskTrial[], dates: readonly string[] | null): ChartSpec {
  const values = trials.flatMap((trial) =>
    (['forecast', 'realised'] as const).map((kind) => ({
      time: dates ? Date.parse(dates[trial.row]) : trial.row + 1,
      kind,
      volatility: trial[kind],
    })),
  );
  return {
    data: { values },
    mark: { type: 'line', point: true },
    encoding: {
      x: dates
        ? { field: 'time', type: 'temporal', title: null, scale: { type: 'utc' }, axis: { tickCount: 5 } }
        : { field: 'time', type: 'quantitative', title: 'Row', scale: { zero: false } },
      y: { field: 'volatility', type: 'quantitative', title: 'Volatility a year', axis: { format: '~%' } },
      color: { field: 'kind', type: 'nominal' },
    },
  };
}

export function correlationChart(assets: readonly string[], table: Correlations['model']): ChartSpec {
  const labels = shortLabels(assets);
  const values = table.flatMap((cells, k) =>
    cells.flatMap((value, l) => (value === null ? [] : { row: labels[k], column: labels[l], value })),
  );
  const side = { type: 'nominal', title: null, scale: { domain: labels } } as const;
  return {
    data: { values },
    width: 340,
    height: 300,
    encoding: { x: { ...side, field: 'column', axis: { labelAngle: -45 } }, y: { ...side, field: 'row' } },
    layer: [
      {
        mark: 'rect',
        encoding: {
          color: {
            field: 'value',
            type: 'quantitative',
            scale: { domain: [-1, 0, 1], range: [PALETTE[4], '#ffffff', PALETTE[5]], interpolate: 'rgb' },
            legend: null,
          },
        },
      },
      {
        mark: { type: 'text', fontSize: assets.length > 8 ? 9 : 12 },
        encoding: { text: { field: 'value', type: 'quantitative', format: '.2f' } },
      },
    ],
  };
}

export function factorChart(varianceExplained: readonly number[]): ChartSpec {
  return {
    data: { values: varianceExplained.slice(0, MOST_FACTOR_BARS).map((share, j) => ({ factor: j + 1, share })) },
    width: 350,
    mark: { type: 'bar', color: PALETTE[0] },
    encoding: {
      x: { field: 'factor', type: 'ordinal', title: 'Factor', axis: { labelAngle: 0 } },
      y: { field: 'share', type: 'quantitative', title: 'Variance explained', axis: { format: '~%' } },
    },
  };
}
