import { stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { InputError } from '../../errors.js';
import { addAllFlag, type AllFlag } from '../flags/all-flag.js';
import { addDataFlags, type DataFlags } from '../flags/data-flags.js';
import { addFitFlags, type FitFlags } from '../flags/fit-flags.js';
import { note, printJson, printText } from '../io/output.js';

interface Flags extends AllFlag, DataFlags, FitFlags {
  readonly output?: string;
  readonly report?: string;
  readonly json?: boolean;
}

/** The most assets whose correlations fit a terminal, and a chart. */
const CORRELATED = { printed: 7, drawn: 14 };

export function registerFit(program: Command): void {
  const command = program
    .command('fit')
    .description('fit a return model to prices or returns')
    .argument('<data...>', 'CSV, xlsx or Parquet files; - for standard input')
    .option('-o, --output <model>', 'save the model to this file')
    .option('--report <file>', 'write an HTML page: correlations, factors, and forecast against realised risk')
    .option('--json', 'print the diagnostics as JSON');
  addDataFlags(addFitFlags(addAllFlag(command))).action(fit);
}

async function fit(paths: string[], flags: Flags): Promise<void> {
  const [
    { fitData },
    { checkOutputPaths },
    { compareCorrelations },
    { serializeModel },
    { writeAtomically },
    { fitText },
  ] = await Promise.all([
    import('../io/load-model.js'),
    import('../io/output-paths.js'),
    import('../../studies/correlations.js'),
    import('../../returns/models/model-file.js'),
    import('../../input/files/atomic-write.js'),
    import('../../report/fit/text.js'),
  ]);
  if (flags.output !== undefined) await refuseToOverwrite(paths, flags.output);
  const { output, report, ...inputs } = flags;
  if (report !== undefined)
    checkOutputPaths({ '-o': output, '--report': report }, [...paths, ...Object.values(inputs)]);
  const { model, history, warnings } = await fitData(paths, flags);
  const { table, options, diagnostics } = history;
  const correlations = compareCorrelations(table, model, flags.json ? CORRELATED.drawn : CORRELATED.printed);
  if (flags.output !== undefined) writeAtomically(flags.output, serializeModel(model));
  if (flags.json) printJson({ ...diagnostics, correlations, warnings });
  else printText(fitText(model, diagnostics, correlations, flags.all));
  note(flags.output === undefined ? 'The model was not saved: add -o MODEL.' : `Saved the model to ${flags.output}.`);
  if (report === undefined) return;
  const [{ checkRisk }, { fitHtml }] = await Promise.all([
    import('../../studies/risk-check.js'),
    import('../../report/fit/html.js'),
  ]);
  const drawn = compareCorrelations(table, model, CORRELATED.drawn);
  const risk = checkRisk(table, options);
  writeAtomically(report, await fitHtml({ diagnostics, correlations: drawn, risk, dates: table.dates, warnings }));
  note(`Wrote the report to ${report}`);
}

async function refuseToOverwrite(paths: readonly string[], output: string): Promise<void> {
  const [target, ...inputs] = await Promise.all([output, ...paths].map((path) => stat(path).catch(() => undefined)));
  if (target?.isFile() && inputs.some((input) => input?.ino === target.ino && input.dev === target.dev))
    throw new InputError(`-o ${output} would overwrite the data. Give the model a file of its own.`);
}
