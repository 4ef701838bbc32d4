import { Option, type Command } from 'commander';
import type { SolveOptions } from '../../portfolio/allocation/decide.js';
import type { Topic } from '../../portfolio/settings/forms.js';
import { ENTRIES, flagOf } from '../../portfolio/settings/table.js';
import { collect, positiveNumber, wholeNumber } from './parsers.js';

/** The flags as typed; `settingsFrom` reads them. */
export type PortfolioFlags = { readonly settings?: string; readonly groups?: string };

export type SolverFlags = Omit<SolveOptions, 'onProgress' | 'signal'>;
export type { EstimatorFlags } from '../../portfolio/evaluation/evaluate.js';

const TOPICS: Record<Topic, string> = {
  plan: 'Your plan:',
  costs: 'Costs:',
  limits: 'Limits:',
  risk: 'Risk:',
  returns: 'Your own view of returns:',
};

/** Adds a flag for every setting. */
export function addPortfolioFlags(command: Command): Command {
  command.optionsGroup(TOPICS.plan).option('--settings <file>', 'JSON file of these settings; flags override it');
  for (const [name, { form, help, topic }] of ENTRIES) {
    const description = form.default === undefined ? help : `${help} (default: ${form.default})`;
    const option = new Option(flagOf(name) + (form.placeholder && ` <${form.placeholder}>`), description);
    if (form.choices) option.choices(form.choices);
    if (form.repeatable) option.argParser(collect);
    command.addOption(option.helpGroup(TOPICS[topic]));
    if (name === 'groups')
      command.addOption(
        new Option('--groups <file>', 'CSV of asset and group, for --group to name').helpGroup(TOPICS[topic]),
      );
  }
  return command;
}

export function addSeedFlag(command: Command): Command {
  return command.option('--seed <S>', 'the same inputs and seed give the same numbers (default: 1)', wholeNumber(0));
}

export function addSolverFlags(command: Command): Command {
  command
    .optionsGroup('Solver:')
    .addOption(new Option('--method <name>', 'the solver (default: dsa)').choices(['dsa', 'dsa-paper', 'sddp']))
    .option('--iterations <N>', 'outer iterations, in place of the automatic choice', wholeNumber(1))
    .option('--time-limit <seconds>', 'stop the solver then, and keep the answer so far', positiveNumber);
  return addSeedFlag(command);
}

/** Adds the flags that choose how FV is estimated, and on how many threads. */
export function addEstimatorFlags(command: Command): Command {
  return command
    .optionsGroup('Estimate of FV:')
    .addOption(
      new Option('--estimator <kind>', 'default: a tree up to 3 stages, then paths').choices(['tree', 'paths']),
    )
    .option('--samples <N>', 'children of each node of the tree, or paths (default: up to 1000)', wholeNumber(4))
    .option('--plain', "the paper's plain Monte Carlo, without variance reduction")
    .option('--threads <N>', 'most threads; the numbers do not depend on it (default: the cores)', wholeNumber(1, 256));
}
