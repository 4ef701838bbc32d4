import type { Arena } from '../../numeric/arena.js';
import { emptyPanel, type Panel } from './components.js';
import { fillGaps } from './fill-gaps.js';
import type { Sample } from './sample.js';

/**
 * The sample with every series at mean 0 and variance 1, so that no volatile asset makes a factor of its own, and with
 * its gaps filled. A constant series is all zeros.
 */
export function standardPanel(arena: Arena, { series, periods }: Sample): Panel {
  const panel = emptyPanel(arena, periods, series.length);
  series.forEach(({ returns, mean, std }, i) => std > 0 && panel.setSeries(i, returns, mean, std));
  if (series.some(({ count, std }) => count < periods && std > 0)) {
    fillGaps(panel, series);
    panel.standardise();
  }
  return panel;
}
