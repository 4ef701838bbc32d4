import { join } from 'node:path';
import { writeAtomically } from '../../input/files/atomic-write.js';
import { parseResults, type ExperimentResults } from '../../studies/experiments/results.js';
import { csvText } from '../parts/csv.js';
import { documentHtml, documentMarkdown } from '../parts/document.js';
import { reportBlocks } from './blocks.js';
import { studyOf } from './study.js';

/** Writes results.json, results.csv, report.md and report.html into a folder, and returns their paths. */
export async function writeExperimentReports(given: ExperimentResults, folder: string): Promise<string[]> {
  // Parsing refuses a NaN, and puts the fields in one order however the results were made.
  const results = parseResults(given);
  const write = (name: string, content: string): string => {
    writeAtomically(join(folder, name), content);
    return join(folder, name);
  };
  const numbers = [
    write('results.json', `${JSON.stringify(results, null, 1)}\n`),
    write('results.csv', resultsCsv(results)),
  ];
  const blocks = reportBlocks(studyOf(results));
  return [
    ...numbers,
    write('report.md', documentMarkdown(results.title, blocks)),
    write('report.html', await documentHtml(results.title, blocks)),
  ];
}

/** One row for each scored plan, and one for each refused run. */
function resultsCsv({ cases, runs }: ExperimentResults): string {
  const varied = Object.keys(cases[0].parameters).filter((field) => !['assets', 'stages'].includes(field));
  const byName = new Map(cases.map((one) => [one.name, one]));
  const rows = runs.flatMap((run) => {
    const { assets, stages, parameters, bestFixedPlan } = byName.get(run.case)!;
    const values = varied.map((field) => {
      const value = parameters[field];
      return typeof value === 'number' || typeof value === 'string' ? value : JSON.stringify(value);
    });
    const lead = [run.case, assets, stages, ...values, run.method, run.seed];
    if (run.points.length === 0) return [[...lead, ...new Array<null>(6).fill(null), run.status]];
    return run.points.map(({ iteration, seconds, fv, standardError, exactFv }, index) => [
      ...lead,
      ...[iteration, seconds, fv, standardError, exactFv, bestFixedPlan?.fv],
      index === run.points.length - 1 ? run.status : null,
    ]);
  });
  const measures = ['iteration', 'seconds', 'fv', 'standardError', 'exactFv', 'bestFixedPlanFv', 'status'];
  return csvText([['case', 'assets', 'stages', ...varied, 'method', 'seed', ...measures], ...rows]);
}
