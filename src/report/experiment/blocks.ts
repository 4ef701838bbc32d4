import type { Contender } from '../../studies/experiments/results.js';
import { LEVEL_SHARE, RACE_SHARE, type CaseOutcome } from '../../studies/experiments/summary.js';
import type { Block, Table } from '../parts/document.js';
import { formatPercent } from '../../text/numbers.js';
import { convergenceFigures, scalingFigures } from './charts.js';
import { findings, preamble } from './findings.js';
import { formatFv } from './format.js';
import type { Study } from './study.js';
import { boundsTable, duelTable, endTable, overviewTable, publishedTable } from './tables.js';

const section = (text: string): Block => ({ kind: 'section', text });
const paragraph = (text: string): Block => ({ kind: 'paragraph', text });
const note = (text: string): Block => ({ kind: 'note', text });
const table = (content: Table): Block => ({ kind: 'table', ...content });
const list = (items: readonly (string | false | undefined)[]): Block => ({
  kind: 'list',
  items: items.filter((item) => typeof item === 'string'),
});

/** A larger grid has its curves in results.csv alone: each pair of charts adds 50 kB to the page. */
const MOST_CHARTED_CASES = 60;

const METHODS: Record<Contender['method'], string> = {
  dsa: 'tuned DSA. Its first iteration includes its warm start, the best single-period portfolio',
  'dsa-paper': 'DSA as printed, with 100 steps at each inner stage, cold starts and the step sizes of the theory',
  sddp: 'SDDP on HiGHS with warm starts, 100 samples a stage and 20 forward paths',
};

const PAPER_CAVEATS = [
  "The paper's market data and its draws of μ are not public, so its FVs belong to other problems of the same kind. Compare how far each method moves from its own start.",
  "The paper's times, 20 s to 53 hours for DSA, come from another machine and are context only. Every ratio here is between methods run side by side.",
  'The paper omits b in u(W) = W - bW². It is 1 / (3 w0) here, which gives about the starting FVs that the paper prints.',
  'The paper omits the constants of its step sizes too. dsa-paper uses its own estimates, so it need not move at the pace of the printed tables. Its inner solves stop after 100 steps and its answer is the mean of all its iterates, and both hold it back towards the start.',
  'R = FV has no residual risk, so with more assets than factors instances 1 to 3 offer riskless profit that is not real. SDDP cannot take them, as their returns depend on the stage before.',
  'On instances 7 and 8 wealth can pass the peak of the quadratic utility. The best fixed plan may then shed wealth by buying and selling at once, which no plan scored here does.',
];

export function reportBlocks(study: Study): Block[] {
  const { outcomes, isPaper, duels, first } = study;
  const scaling = scalingFigures(study);
  const bounds = boundsTable(study);
  const when = (condition: boolean, ...blocks: Block[]): Block[] => (condition ? blocks : []);
  return [
    note(preamble(study)),
    section('Findings'),
    list(findings(study)),
    table(overviewTable(study)),
    note(
      'Where each run ended: its FV' +
        (isPaper ? ' or, where the best fixed plan is known, its share of the gain,' : '') +
        ' and its solver time. † marks a run that the time limit stopped. Nothing is extrapolated.',
    ),
    section(isPaper ? "The paper's tables beside ours" : 'Each case'),
    ...when(
      isPaper,
      paragraph('Each cell gives FV and, in brackets, solver time. The paper ran on other data and another machine.'),
    ),
    ...outcomes.flatMap((outcome, index) => caseBlocks(study, outcome, index < MOST_CHARTED_CASES)),
    ...when(
      outcomes.length > MOST_CHARTED_CASES,
      note(`Only the first ${MOST_CHARTED_CASES} cases are charted. results.csv has every curve.`),
    ),
    ...when(scaling.length > 0, { kind: 'figures', heading: 'Time against assets and stages', figures: scaling }),
    ...when(
      duels.length > 0,
      section('Time to equal FV'),
      paragraph(
        `Each rival races ${first.name} to ${formatPercent(RACE_SHARE, 0)} of the gain of whichever of the two gained less. ` +
          'A time is that of the first checkpoint from which a run stays there, so it is rough, and leaves out the rest of the run. ' +
          'There is no race where a method gained nothing, or the two ran on different machines. ' +
          `Two methods end level if their FVs differ by less than ${formatPercent(LEVEL_SHARE, 1)} of the gain.`,
      ),
      table(duelTable(study)),
    ),
    ...when(
      bounds.rows.length > 0,
      section("SDDP's bounds"),
      paragraph(
        'These are for the problem that SDDP sampled, not the true one. The upper bound is the cost of its adaptive policy, ' +
          'simulated unless its standard error is 0. FV scores a fixed plan drawn from that policy, on fresh scenarios.',
      ),
      table(bounds),
    ),
    ...when(isPaper, section('Reading these beside the paper'), list(PAPER_CAVEATS)),
    ...provenanceBlocks(study),
  ];
}

function caseBlocks(study: Study, outcome: CaseOutcome, withCharts: boolean): Block[] {
  const { assets, stages, wealth, returns, evaluation, bestFixedPlan, series, refused } = outcome;
  const scenarios =
    evaluation.estimator === 'tree' ? `a tree of ${evaluation.samples} children a node` : `${evaluation.samples} paths`;
  const start = series[0]?.curve[0];
  const facts = [
    `${assets} assets, ${stages} stages, wealth ${Number(wealth.toPrecision(12))}. Returns: ${returns}.`,
    `FV is estimated on ${scenarios}${evaluation.reduceVariance ? ', with variance reduction' : ''}.`,
    start && !bestFixedPlan && `The start scores ${formatFv(start.fv.mean, outcome)}.`,
    start?.exactFv !== undefined &&
      bestFixedPlan &&
      `Exact FV is ${formatFv(start.exactFv, outcome)} at the start, and ${formatFv(bestFixedPlan.fv, outcome)} for the best fixed plan.`,
    ...new Set(refused.map(({ method, warnings }) => `${method} could not take this case. ${warnings.join(' ')}`)),
  ];
  return [
    { kind: 'subsection', text: outcome.name },
    note(facts.filter(Boolean).join(' ')),
    ...(study.isPaper ? [table(publishedTable(outcome))] : []),
    ...(series.length > 0 ? [table(endTable(outcome))] : []),
    { kind: 'figures', figures: withCharts ? convergenceFigures(study, outcome) : [] },
  ];
}

function provenanceBlocks({ results, isPaper }: Study): Block[] {
  const { command, data, seeds, methods, runs, threads, dsafolio, createdAt } = results;
  const describe = ({ name, method, iterations, timeLimit }: Contender): string =>
    `${name}: ${METHODS[method]}. It runs ${iterations ? `${iterations} iterations` : 'to its own stop, as in allocate'}` +
    `${timeLimit ? `, for at most ${timeLimit} s` : ''}.`;
  const made = runs.filter(({ status }) => status !== 'refused');
  const warnings = new Set([
    ...results.warnings,
    ...made.flatMap((run) => run.warnings.map((text) => `${run.case}, ${run.method}: ${text}`)),
  ]);
  const machines = [...new Set(runs.map(({ machine }) => machine))].join('; ');
  return [
    section('How this was run'),
    ...(command ? [{ kind: 'code', text: command } as const] : []),
    list([
      data.credit && `Data: ${data.credit}`,
      ...data.files.map(({ name, sha256 }) => `${name} has the SHA-256 checksum ${sha256}.`),
      isPaper &&
        'The instances and the printed figures are from Lan and Zhou, "Dynamic Stochastic Approximation for Multi-stage Stochastic Optimization", arXiv 1707.03324, section 5.',
      ...methods.map(describe),
      `Every method is measured from the same start: ${isPaper ? '' : 'the given holdings, or else '}equal parts in each asset and cash, with no trades. ` +
        'Its plans are scored as fixed plans on the same fresh scenarios. Scoring is not solver time.',
      seeds.length > 1
        ? `Figures are means over the seeds ${seeds.join(', ')}, and ± gives a 95% confidence interval from Student's t.`
        : `There is one replication, with seed ${seeds[0]}, so ± gives the 95% interval of the FV estimate alone.`,
      isPaper &&
        'The best fixed plan is found by a separate optimiser, on the exact recursion for the mean and variance of wealth.',
      `Times are wall-clock on ${machines}. Each run has one thread, ` +
        `${threads === null ? 'on a worker' : `with up to ${threads} at a time`}.`,
      `Made by dsafolio ${dsafolio} on ${createdAt.slice(0, 10)}.`,
    ]),
    ...(warnings.size > 0 ? [section('Warnings'), list([...warnings])] : []),
  ];
}
