import { InputError } from '../../errors.js';
import { loadSource, type NamedBytes } from '../../input/files/source.js';
import { fitTable, type FittedTable } from '../fit/fit-table.js';
import { describeFit } from '../../returns/fit/describe-fit.js';
import { loadTable } from '../flags/data-flags.js';
import { loadModel, type LoadedModel } from '../io/load-model.js';
import { note } from '../io/output.js';
import { holdsJson } from '../io/read-json.js';
import type { AllocateFlags } from './command.js';

/** The model, and the history behind it unless it came from a model file. */
export async function loadInput(
  paths: readonly string[],
  flags: AllocateFlags,
): Promise<LoadedModel & { history?: FittedTable }> {
  const sources: NamedBytes[] = [];
  for (const path of paths) sources.push(await loadSource(path));
  if (sources.some(holdsJson)) {
    if (flags.resamples)
      throw new InputError('--resamples needs the history, which a model file lacks. Give the data.');
    // Standard input cannot be read twice, and loaded sources serve wherever paths do.
    return loadModel(sources as never, flags);
  }
  const history = await fitTable(() => loadTable(sources, flags), flags);
  note(describeFit(history.diagnostics));
  return { ...history, history };
}
