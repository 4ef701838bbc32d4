import { Option, type Command } from 'commander';
import { addDataFlags, type DataFlags } from '../flags/data-flags.js';
import { addFitFlags, type FitFlags } from '../flags/fit-flags.js';
import { printText, toJson } from '../io/output.js';
import {
  addEstimatorFlags,
  addPortfolioFlags,
  addSeedFlag,
  type EstimatorFlags,
  type PortfolioFlags,
} from '../flags/portfolio-flags.js';

interface EvaluateFlags extends DataFlags, FitFlags, PortfolioFlags, EstimatorFlags {
  readonly plan: string;
  readonly policy?: 'fixed' | 'resolve';
  readonly seed?: number;
  readonly threads?: number;
  readonly json?: boolean;
}

export function registerEvaluate(program: Command): void {
  const command = program
    .command('evaluate')
    .description('FV of a saved plan; its own settings and seed apply unless flags override them')
    .argument('<model...>', 'a model file, or data to fit one to')
    .requiredOption('--plan <file>', 'the output of allocate --json')
    .addOption(
      new Option('--policy <kind>', 'resolve also scores solving again at each stage').choices(['fixed', 'resolve']),
    )
    .option('--json', 'print one JSON document');
  addPortfolioFlags(addSeedFlag(addEstimatorFlags(command)));
  addFitFlags(addDataFlags(command.optionsGroup('Fitting a model to data:')));
  command.action(runEvaluate);
}

async function runEvaluate(paths: string[], flags: EvaluateFlags): Promise<void> {
  const [
    { evaluate },
    { parsePlan },
    { evaluationInWords },
    { loadModel },
    { readJson },
    { overridden, settingsFrom },
  ] = await Promise.all([
    import('../../portfolio/allocation/evaluate-saved.js'),
    import('../../portfolio/allocation/plan-file.js'),
    import('../../report/allocation/words.js'),
    import('../io/load-model.js'),
    import('../io/read-json.js'),
    import('../flags/read-settings.js'),
  ]);
  const file = parsePlan(await readJson(flags.plan), flags.plan);
  const saved = { ...file, settings: overridden(file.settings ?? {}, await settingsFrom(flags)) };
  const { model } = await loadModel(paths, flags);
  const { estimator, samples, seed, threads, plain } = flags;
  const options = { estimator, samples, seed, threads, reduceVariance: !plain };
  const resolveFv = flags.policy === 'resolve' ? evaluate(model, saved, { ...options, policy: 'resolve' }) : undefined;
  const fv = evaluate(model, saved, options);
  const json = toJson({ fv, resolveFv });
  const lines = [
    `FV of the fixed plan: ${evaluationInWords(fv)}.`,
    ...(resolveFv
      ? [`FV when each later stage is solved again: ${evaluationInWords(resolveFv)}, on the same scenarios.`]
      : []),
    'Lower is better.',
  ];
  printText(flags.json ? json : lines.join('\n'));
}
