import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { parseResults } from '../../src/studies/experiments/results.js';
import { writeExperimentReports } from '../../src/report/experiment/files.js';
import { findings } from '../../src/report/experiment/findings.js';
import { studyOf } from '../../src/report/experiment/study.js';
import { scratchFolder } from '../cli/run.js';
import { madeUpResults } from '../studies/experiments/fixtures.js';

const { path } = scratchFolder();

it('says so when a rival wins, and when a time limit stopped it', () => {
  const text = findings(studyOf(madeUpResults('sddp'))).join(' ');
  expect(text).toContain('sddp captures 90.00% of the gain');
  expect(text).toContain('was stopped by its time limit of 3 s');
  expect(text).toMatch(/It ends ahead of dsa.* it is 2 times as fast/);
});

it('does not report a run that had no time to move as one that gained nothing', () => {
  const results = madeUpResults('sddp');
  results.runs[1].points[1] = { ...results.runs[1].points[0], seconds: 3 };
  results.runs[1].points.length = 2;
  const text = findings(studyOf(results)).join(' ');
  expect(text).toContain('sddp finished no iteration within 3 s');
  expect(text).toMatch(/no iteration .* It ends behind dsa/);
  expect(text).not.toContain('sddp captures');
});

it('shows a gain of a tenth of a basis point', () => {
  const results = madeUpResults();
  Object.assign(results.cases[0], { wealth: 1, bestFixedPlan: undefined });
  results.runs[0].points.at(-1)!.fv = -10.00001;
  expect(findings(studyOf(results))[0]).toContain('by -0.000010');
});

it('keeps every name as text in the page, the Markdown and the CSV', async () => {
  const name = '=1+1 <b>R&D</b> [a](b) |\n```\n# c';
  const files = await writeExperimentReports(madeUpResults(name), path('names'));
  const [json, csv, markdown, html] = files.map((file) => readFileSync(file, 'utf8'));
  expect(JSON.parse(json)).toEqual(madeUpResults(name));
  const lastRow = parse(csv, { columns: true }).at(-1);
  expect(lastRow).toMatchObject({
    case: `'${name}`,
    method: `'${name}`,
    utility: `'${name}`,
    fv: '-19',
    status: 'time-limit',
  });
  expect(markdown.replace(/^```console\n.*\n```$/m, '')).not.toMatch(/<b>|\[a\]|```|^# c/m);
  expect(html).toContain('<svg');
  expect(html).not.toMatch(/<b>|<script|\b(src|href)=|NaN|undefined/);
});

it.each<[object, RegExp]>([
  [{ version: 2 }, /version 2.*Upgrade/],
  [{ format: 'dsafolio-model' }, /holds no experiment results/],
  [{ seeds: [2] }, /runs\[0\] names a case, method or seed that is not listed/],
  [{ runs: [0, 0].map((k) => madeUpResults().runs[k]) }, /runs\[1\] repeats/],
  [{ runs: [{ ...madeUpResults().runs[0], points: [] }] }, /runs\[0\] has points that do not fit/],
  [{ runs: [{ ...madeUpResults().runs[0], points: madeUpResults().runs[0].points.slice(1) }] }, /from iteration 0/],
  [{ runs: [{ ...madeUpResults().runs[0], status: 'time-limit' }] }, /time limit that its method does not have/],
  [{ cases: [{ ...madeUpResults().cases[0], bestFixedPlan: { fv: -10, gap: 0 } }] }, /starts at the best fixed plan/],
  [{ cases: [0, 0].map((k) => madeUpResults().cases[k]) }, /cases repeats a name/],
  [{ cases: [] }, /field cases/],
])('refuses results with %j', (change, message) => {
  expect(() => parseResults({ ...madeUpResults(), ...change })).toThrow(message);
});
