// How the files were read, in the words of `dsafolio inspect`.
import type { Holdings } from '../../input/holdings/read-holdings.js';
import type { ReturnTable } from '../../input/table.js';
import { assetTable } from '../../report/inspect/assets.js';
import { assumptionsTable } from '../../report/inspect/assumptions.js';
import { describeHoldings, holdingsSummary } from '../../report/inspect/holdings.js';
import { htmlTable, markup, type Content, type Html } from '../../report/parts/html.js';
import { warningsPart } from '../../report/parts/page-parts.js';
import { describeFit } from '../../returns/fit/describe-fit.js';
import type { AssumedModel } from '../../workflow/assumptions.js';
import type { Fitted } from '../../workflow/fit.js';
import type { Position } from '../../workflow/position.js';
import { inPageWords } from '../fields.js';

const MOST_ROWS = 100;

const rest = ({ length }: readonly unknown[]): Content =>
  length > MOST_ROWS && markup`<p class="note">And ${length - MOST_ROWS} more.</p>`;
const warned = (warnings: readonly string[]): Content => warningsPart(warnings.map(inPageWords));

export function dataParts(table: ReturnTable): Record<string, Content> {
  return {
    dataSummary: markup`<p class="note">${table.summary}</p>${warned(table.warnings)}`,
    dataReading: markup`<h3>Prices</h3>${htmlTable(assetTable(table, MOST_ROWS))}${rest(table.assets)}`,
  };
}

export function assumedParts({ assumptions, summary, warnings }: AssumedModel): Record<string, Content> {
  return {
    dataSummary: markup`<p class="note">${summary}</p>${warned(warnings)}`,
    dataReading: markup`<h3>Assumptions</h3>${htmlTable(assumptionsTable(assumptions))}`,
    fitWarnings: null,
    fitReading: null,
  };
}

export function fitParts({ history, warnings }: Fitted): Record<string, Content> {
  return { fitWarnings: warned(warnings), fitReading: markup`<p class="note">${describeFit(history.diagnostics)}</p>` };
}

export function positionParts({ owned, warnings }: Position): Record<string, Content> {
  return {
    holdingsSummary: [owned && markup`<p class="note">${holdingsSummary(owned)}</p>`, warned(warnings)],
    holdingsReading: owned && holdingsReading(owned),
  };
}

function holdingsReading(holdings: Holdings): Html {
  const { table, lists } = describeHoldings(holdings, MOST_ROWS);
  const listed = lists.map(
    ([title, items]) =>
      markup`<h4>${title}</h4><ul>${items.slice(0, MOST_ROWS).map((item) => markup`<li>${item}</li>`)}</ul>${rest(items)}`,
  );
  return markup`<h3>Holdings</h3>${htmlTable(table, 2)}${rest(holdings.reading.positions)}${listed}`;
}
