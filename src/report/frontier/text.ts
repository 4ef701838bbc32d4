import { sum } from '../../numeric/statistics.js';
import type { EfficientFrontier, FrontierPoint } from '../../portfolio/allocation/efficient-frontier.js';
import { formatPercent } from '../../text/numbers.js';
import { textTable } from '../../text/text-table.js';
import { shownCount } from '../parts/top.js';

const NAMED_ASSETS = 3;
/** A smaller weight would print as 0%. */
const LEAST_SHOWN = 0.005;

export const FRONTIER_IN_WORDS =
  "Each point has the least risk for its return, within the limits on holdings. The figures are the model's " +
  'estimates for the coming period, scaled to a year, before trading costs. This is not investment advice.';

/** The table of the points, and that of the marks. */
export function frontierTables({ assets, points, marks }: EfficientFrontier): string[][][] {
  const header = ['Return a year', 'Volatility', 'Cash', 'Largest holdings'];
  const cells = ({ annualReturn, annualVolatility, weights }: FrontierPoint): string[] => {
    const held = [...assets.keys()].filter((i) => Math.abs(weights[i]) >= LEAST_SHOWN);
    const largest = held.sort((a, b) => Math.abs(weights[b]) - Math.abs(weights[a])).slice(0, NAMED_ASSETS);
    const others = weights.filter((weight) => weight !== 0).length - largest.length;
    const names = largest.map((i) => `${assets[i]} ${formatPercent(weights[i], 0)}`);
    return [
      ...[formatPercent(annualReturn, 2), formatPercent(annualVolatility, 2), formatPercent(1 - sum(weights))],
      [...names, ...(others > 0 ? [`${others} ${names.length > 0 ? 'more' : 'small'}`] : [])].join(', '),
    ];
  };
  return [
    [['Point', ...header], ...points.map((point, k) => [String(k + 1), ...cells(point)])],
    [['Mix', ...header], ...marks.map((mark) => [mark.name, ...cells(mark)])],
  ];
}

/** Unless `all`, a long frontier shows evenly spaced points, both ends among them. */
export function frontierText(frontier: EfficientFrontier, all: boolean = false): string {
  const [[header, ...points], marks] = frontierTables(frontier);
  const count = shownCount(points.length, all);
  const isCut = count < points.length;
  const shown = isCut
    ? Array.from({ length: count }, (_, k) => points[Math.round((k * (points.length - 1)) / (count - 1))])
    : points;
  const rest = isCut ? `\nThese are ${count} of ${points.length} points; --all shows every one.` : '';
  return [textTable([header, ...shown]) + rest, textTable(marks), FRONTIER_IN_WORDS].join('\n\n');
}
