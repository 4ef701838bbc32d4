import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseResults, type ExperimentResults } from '../../studies/experiments/results.js';
import { writeExperimentReports } from '../../report/experiment/files.js';
import { findings, preamble } from '../../report/experiment/findings.js';
import { studyOf } from '../../report/experiment/study.js';
import { overviewTable } from '../../report/experiment/tables.js';
import { printable, textTable } from '../../text/text-table.js';
import { note, printJson, printText } from '../io/output.js';
import { readJson } from '../io/read-json.js';
import type { Flags } from '../commands.js';

export async function run(path: string, flags: Flags<'report'>): Promise<void> {
  const file = existsSync(path) && statSync(path).isDirectory() ? join(path, 'results.json') : path;
  await publish(parseResults(await readJson(file), file), flags);
}

export async function publish(results: ExperimentResults, { out, json }: Flags<'report'>): Promise<void> {
  const paths = await writeExperimentReports(results, out);
  if (json) printJson(results);
  else printText(summaryText(results));
  note(`Wrote ${paths.join(', ')}.`);
}

function summaryText(results: ExperimentResults): string {
  const study = studyOf(results);
  const { header, rows } = overviewTable(study);
  const key = results.runs.some(({ status }) => status === 'time-limit') ? '\n† stopped by the time limit' : '';
  return [...[preamble(study), ...findings(study)].map(printable), textTable([header, ...rows]) + key].join('\n\n');
}
