import { InputError } from '../../errors.js';
import { writeAtomically } from '../../input/files/atomic-write.js';
import { fitText } from '../../report/fit/text.js';
import { assumptionsTable } from '../../report/inspect/assumptions.js';
import { serializeModel } from '../../returns/models/model-file.js';
import { compareCorrelations } from '../../studies/correlations.js';
import { checkRisk } from '../../studies/risk-check.js';
import { textTable } from '../../text/text-table.js';
import type { Flags } from '../commands.js';
import { fitData } from '../io/load-model.js';
import { checkOutputPaths, save } from '../io/output-paths.js';
import { note, printJson, printText } from '../io/output.js';

/** The most assets whose correlations fit a terminal, and a chart. */
const CORRELATED = { printed: 7, drawn: 14 };

export async function run(paths: string[], flags: Flags<'fit'>): Promise<void> {
  const { output, report, ...inputs } = flags;
  checkOutputPaths({ '-o': output, '--report': report }, [...paths, ...Object.values(inputs)]);
  const fit = await fitData(paths, flags);
  const { model, warnings } = fit;
  const saved = output === undefined ? 'The model was not saved: add -o MODEL.' : `Saved the model to ${output}.`;
  if ('assumptions' in fit) {
    if (report !== undefined)
      throw new InputError('--report checks a fit against its history, which assumptions lack. Drop it.');
    if (output !== undefined) writeAtomically(output, serializeModel(model));
    if (flags.json) printJson({ ...fit.assumptions, warnings });
    else printText(textTable(assumptionsTable(fit.assumptions)));
    return note(saved);
  }
  const { table, options, diagnostics } = fit.history;
  const correlations = compareCorrelations(table, model, flags.json ? CORRELATED.drawn : CORRELATED.printed);
  if (output !== undefined) writeAtomically(output, serializeModel(model));
  if (flags.json) printJson({ ...diagnostics, correlations, warnings });
  else printText(fitText(model, diagnostics, correlations, flags.all));
  note(saved);
  await save('report', report, async () => {
    const { fitHtml } = await import('../../report/fit/html.js');
    const drawn = compareCorrelations(table, model, CORRELATED.drawn);
    return fitHtml({ diagnostics, correlations: drawn, risk: checkRisk(table, options), dates: table.dates, warnings });
  });
}
