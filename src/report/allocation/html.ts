import type { Allocation } from '../../portfolio/allocation/result.js';
import type { TradeList } from '../../portfolio/orders/trade-list.js';
import { counted } from '../../text/wording.js';
import { holdingsFigure, riskFigure, tradesFigure, type Figure } from './charts.js';
import { fanFigure, mixFigure } from './outlook-charts.js';
import {
  bindingPart,
  forecastPart,
  headlinePart,
  holdingsPart,
  ordersPart,
  qualityPart,
  wealthPart,
} from './sections.js';
import { chartFigure } from '../parts/chart.js';
import { htmlPage, markup, type Html } from '../parts/html.js';
import { PAGE_STYLE, settingsPart } from '../parts/page-parts.js';

/** A self-contained page on today's decision. */
export async function allocationHtml(allocation: Allocation, list: TradeList): Promise<string> {
  const { trades, forecast, method, iterations, seed } = allocation;
  const trading = trades.some((trade) => trade !== 0);
  const risky = forecast.volatility > 0;
  const draw = ({ spec, caption }: Figure): Promise<Html> => chartFigure(spec, caption);
  const mix = mixFigure(allocation);
  return htmlPage(
    'Portfolio plan',
    markup`${headlinePart(allocation, list)}
<h2>Holdings</h2>
<div class="grid">
${await draw(holdingsFigure(allocation))}
${trading && !allocation.freeSplit && (await draw(tradesFigure(allocation)))}
</div>
${holdingsPart(allocation)}
<h2>Orders</h2>
${ordersPart(allocation, list)}
<h2>Outlook and risk</h2>
${forecastPart(allocation)}
<div class="grid">
${await draw(fanFigure(allocation))}
${mix && (await draw(mix))}
${wealthPart(allocation)}
${risky && (await draw(riskFigure(allocation)))}
</div>
<h2>Binding limits</h2>
${bindingPart(allocation)}
<h2>How good the plan is</h2>
${qualityPart(allocation)}
<p>The bound, the gain and FV take the model as true. <code>dsafolio backtest</code> shows how such
plans would have fared. This is not investment advice.</p>
${settingsPart(allocation.settings)}
<p class="note">Made by dsafolio: ${method}, ${counted(iterations, 'iteration')}, seed ${seed}.</p>`,
    PAGE_STYLE,
  );
}
