import { statSync } from 'node:fs';
import { join } from 'node:path';
import { parseResults, type ExperimentResults } from '../experiments/results.js';
import { writeExperimentReports } from '../report/experiment-files.js';
import { note, printJson } from './output.js';
import { readJson } from './read-json.js';
import type { ReportFlags } from './report.js';

export async function runReport(path: string, flags: ReportFlags): Promise<void> {
  const file = statSync(path, { throwIfNoEntry: false })?.isDirectory() ? join(path, 'results.json') : path;
  await publish(parseResults(await readJson(file), file), flags);
}

export async function publish(results: ExperimentResults, { out, json }: ReportFlags): Promise<void> {
  const paths = await writeExperimentReports(results, out);
  if (json) printJson(results);
  note(`Wrote ${paths.join(', ')}.`);
}
