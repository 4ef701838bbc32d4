import type { EfficientFrontier, FrontierPoint } from '../../portfolio/allocation/efficient-frontier.js';
import { PALETTE, type ChartSpec } from '../parts/chart.js';

const SHAPES = ['circle', 'diamond', 'square', 'triangle-up', 'triangle-down', 'cross', 'triangle-right'];

/** Return against risk. Marks differ in shape too, since they often lie on top of each other. */
export function frontierChart({ points, marks }: EfficientFrontier): ChartSpec {
  const place = (point: FrontierPoint): object => ({ risk: point.annualVolatility, gain: point.annualReturn });
  const domain = marks.map(({ name }) => name);
  const axis = { format: '.1~%', tickCount: 6 };
  return {
    encoding: {
      x: { field: 'risk', type: 'quantitative', title: 'Volatility a year', axis },
      y: { field: 'gain', type: 'quantitative', title: 'Expected return a year', axis },
    },
    layer: [
      { data: { values: points.map(place) }, mark: { type: 'line', color: '#555555', strokeWidth: 1.5 } },
      {
        data: { values: marks.map((mark) => ({ name: mark.name, ...place(mark) })) },
        mark: { type: 'point', size: 80, strokeWidth: 2, opacity: 1 },
        encoding: {
          color: { field: 'name', type: 'nominal', scale: { domain, range: PALETTE } },
          shape: { field: 'name', type: 'nominal', scale: { domain, range: SHAPES } },
        },
      },
    ],
  };
}
