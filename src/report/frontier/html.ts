import type { EfficientFrontier } from '../../portfolio/allocation/efficient-frontier.js';
import { chartFigure } from '../parts/chart.js';
import { htmlPage, htmlTable, markup } from '../parts/html.js';
import { PAGE_STYLE, settingsPart, warningsPart } from '../parts/page-parts.js';
import { frontierChart } from './chart.js';
import { FRONTIER_IN_WORDS, frontierTables } from './text.js';

/** A self-contained page on a frontier. */
export async function frontierHtml(frontier: EfficientFrontier): Promise<string> {
  const [points, marks] = frontierTables(frontier).map((table) => htmlTable(table));
  return htmlPage(
    'Efficient frontier',
    markup`${warningsPart(frontier.warnings)}
<div class="grid">${await chartFigure(frontierChart(frontier), FRONTIER_IN_WORDS)}</div>
<h2>Mixes</h2>
${marks}
<h2>Points</h2>
${points}
${settingsPart(frontier.settings)}`,
    PAGE_STYLE,
  );
}
