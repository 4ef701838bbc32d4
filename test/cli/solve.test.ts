import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { buildSof } from '../support/sof-builder.js';
import { textbook } from '../support/textbook.js';
import { run, runJson, scratchFolder } from './run.js';

const { save } = scratchFolder();
const problem = (name: string) => textbook.find((each) => each.name === name)!.document;

test('solves a UTF-16 file, and reports in its own sense', () => {
  const path = save('news.sof.json', Buffer.from(`\ufeff${JSON.stringify(problem('newsvendor'))}`, 'utf16le'));
  const { objective, firstStage } = runJson(['solve', path]);
  expect(objective).toBeCloseTo(5, 6);
  expect(firstStage.x).toBeCloseTo(10, 6);
});

test('shows each outcome of a random first stage', () => {
  const { stdout } = run(['solve', '-'], JSON.stringify(problem('hydro-thermal')));
  expect(stdout).toContain('Objective (min): 8333.333');
  expect(stdout).toMatch(/^w +50 +0 +50 +100$/m);
});

test.each([
  ['infeasible', 3, ['x + y <= 1', 'x + 2*y >= 3'], []],
  ['unbounded', 2, ['x >= y'], []],
  ['iteration-limit', 1, ['x + y <= 1'], ['--iterations', 2]],
])('a run that ends %s has exit status %i', (ending, exit, constraints, flags) => {
  const document = buildSof({ states: { x: 0 }, nodes: [{ objective: '-1*x', constraints }] });
  const { status, stdout, stderr } = run(['solve', save('bad.sof.json', document), '--json', ...flags]);
  expect([status, JSON.parse(stdout).status]).toEqual([exit, ending]);
  expect(stderr).toMatch(/^error: .*bad\.sof\.json: The (problem is|run did not)/);
});

test('takes SDDP for a packed problem with a large tree, says so, and prints the bounds', () => {
  // Each of 20 stages buys a demand of 1 or 3.
  const stage = { objective: 'y', constraints: ['y >= d'], noise: [{ d: 1 }, { d: 3 }] };
  const document = buildSof({ states: { x: 0 }, nodes: new Array(20).fill(stage) });
  const { stdout } = run(['solve', save('long.sof.json.gz', gzipSync(JSON.stringify(document)))]);
  expect(stdout).toMatch(/^SDDP was chosen: .*2\.1e\+6 nodes.*\nConverged \(SDDP/);
  expect(stdout).toContain('Lower bound on the optimum: 40\nValue of following this policy: 40 (estimated from');
});

test('solves the sample file', () => {
  // Bake 50: they cost 100, and sell for 5 · (0.25 · 20 + 0.75 · 50).
  expect(run(['solve', 'examples/bakery.sof.json']).stdout).toMatch(/Objective \(min\): -112\.5,[^]*^stock +50$/m);
});
