import { InputError } from '../errors.js';
import { findAssumptions } from '../input/assumptions/find.js';
import { readAssumptionsTable } from '../input/assumptions/read.js';
import { openFile } from '../input/files/open-file.js';
import type { FileSource } from '../input/files/source.js';
import type { TextOptions } from '../input/options.js';
import type { AssumedFigures } from '../report/inspect/assumptions.js';
import { assumedModel } from '../returns/assumed-model.js';
import type { ReturnModel } from '../returns/models/model.js';
import { formatPercent } from '../text/numbers.js';
import { counted, listSome } from '../text/wording.js';

export interface AssumedModel {
  readonly model: ReturnModel;
  readonly assumptions: AssumedFigures;
  readonly summary: string;
  readonly warnings: string[];
}

/** Reads a table of assets with their yearly expected returns, volatilities and correlations, as a monthly model. */
export async function readAssumptions(source: FileSource, options: TextOptions = {}): Promise<AssumedModel> {
  const sheets = await openFile(source, options);
  const layout = findAssumptions(sheets);
  if (!layout)
    throw new InputError(
      `${sheets[0].fileName} has no table of assets with columns "expected return" and "volatility".`,
    );
  const given = readAssumptionsTable(layout, options);
  const { assets, returns, volatilities, correlations } = given;
  const { model, means, warnings } = assumedModel(given, layout.grid.name);
  const each = assets.map((name, i) => `${name} ${formatPercent(returns[i])} ± ${formatPercent(volatilities[i])}`);
  const summary =
    `Assumptions for ${counted(assets.length, 'asset')}, read as yearly ${given.isCompound ? 'compound' : 'arithmetic'} ` +
    `return ± volatility: ${listSome(each)}. The means are taken to be as sure as ${model.evidenceYears} years of data.`;
  return { model, assumptions: { assets, means, volatilities, correlations }, summary, warnings };
}
