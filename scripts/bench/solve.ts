// Times the whole `solve` command and judges its answers against the whole scenario tree (HiGHS or SCS).
// Usage: npx tsx scripts/bench/solve.ts [FOLDER with .sof.json files] [--only REGEX] [--seed S]
//   [--method dsa|sddp] [--keep tree|subgradients]
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { markdownTable } from '../../src/report/parts/markdown.js';
import type { SofResult } from '../../src/engine/sof/solve.js';
import {
  families,
  inRandomUnits,
  randomProblem,
  type FamilyName,
  type Size,
} from '../../test/support/random-problems.js';
import type { SofDocument } from '../../test/support/sof-builder.js';
import { textbook } from '../../test/support/textbook.js';
import { inReferenceUnits, wholeTreeOptimum } from '../../test/support/whole-tree.js';

interface Case {
  readonly name: string;
  readonly document: SofDocument;
  /** The same problem in tame units, for the reference solver. */
  readonly reference?: { readonly document: SofDocument; readonly unitOf: (name: string) => number };
  readonly optimum?: number;
}

const SIZES: Size[] = [
  { states: 3, stages: 6, outcomes: 4 },
  { states: 10, stages: 3, outcomes: 4, regimes: 3 },
  { states: 40, stages: 4, outcomes: 4 },
];
const BIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

const { values: flags, positionals: folders } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    seed: { type: 'string', default: '1' },
    keep: { type: 'string' },
    method: { type: 'string', default: 'dsa' },
  },
});

const fromFiles = folders.flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.sof.json'))
    .map((name): Case => ({ name, document: JSON.parse(readFileSync(join(folder, name), 'utf8')) })),
);
const simulated = (Object.keys(families) as FamilyName[]).flatMap((family) =>
  SIZES.map((size): Case => {
    const tame = randomProblem(family, size, Number(flags.seed));
    const { document, unitOf } = inRandomUnits(tame, Number(flags.seed));
    const name = `${family}, ${size.states} states, ${size.stages} stages${size.regimes ? ', lattice' : ''}`;
    return { name, document, reference: { document: tame, unitOf } };
  }),
);

async function measure({ name, document, reference, optimum: published }: Case): Promise<string[]> {
  const start = performance.now();
  const args = [BIN, 'solve', '-', '--json', '--method', flags.method, ...(flags.keep ? ['--keep', flags.keep] : [])];
  const { stdout, stderr } = spawnSync(process.execPath, args, { input: JSON.stringify(document), encoding: 'utf8' });
  const seconds = ((performance.now() - start) / 1000).toFixed(2);
  const result: Partial<SofResult> = stdout ? JSON.parse(stdout) : {};
  if (result.status !== 'converged') return [name, result.status ?? stderr, '', '', '', seconds];
  const tame = reference?.document ?? document;
  const optimum = published ?? (await wholeTreeOptimum(tame));
  const decisions = result.firstStageOutcomes!.map(({ values }) => inReferenceUnits(values, reference?.unitOf));
  const error = (value: number): string =>
    Number.isNaN(value + optimum) ? 'no reference' : `${(100 * Math.abs(value / optimum - 1)).toFixed(3)}%`;
  const trueCost = await wholeTreeOptimum(tame, decisions);
  const shown = Number.isNaN(optimum) ? 'unknown' : optimum.toPrecision(6);
  return [name, result.kept ?? 'cuts', shown, error(result.objective!), error(trueCost), seconds];
}

const rows: string[][] = [];
for (const each of [...textbook, ...fromFiles, ...simulated].filter(({ name }) => name.match(flags.only))) {
  rows.push(await measure(each));
  if (process.stderr.isTTY) console.error(each.name);
}
const header = ['Problem', 'Keeps', 'Optimum', 'Error of objective', 'Error of true cost', 'Seconds'];
console.log(markdownTable(header, rows, 2));
