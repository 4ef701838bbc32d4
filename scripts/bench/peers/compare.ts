// The time that DSA and its peers need for 99.5% of the achievable gain, and their peak memory.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { fitModel, type FactorModel } from '../../../dist/index.js';
import { markdownTable } from '../../../dist/report/parts/markdown.js';
import { marketOf } from '../panels.js';
import { STAGES, type Answer, type Attempt, type Problem, type Solver } from './problem.js';
import { createScorer, type Scorer } from './score.js';

const TARGET_SHARE = 0.995;
const SIZES = [5, 28, 200, 457, 2196, 4570];
// At the default risk aversion of 2, equal weights are already optimal in the small markets: there is nothing to gain.
const SETTINGS = { cost: 0.001, riskAversion: 5 };
const FIRST_EFFORT: Record<Solver, number> = { dsa: 1, scs: 2, sddp: 1 };
const START_UP_SECONDS = 2;

interface Race {
  /** The attempt that reached the target, or else the best one that ended in time. */
  readonly best?: Answer & { readonly share: number; readonly effort: number };
  readonly reached: boolean;
  readonly ranOutOfMemory: boolean;
}

/** Doubles a solver's effort until it reaches the target. Only that last attempt's time counts. */
function race(runner: string, problem: Problem, solver: Solver, scorer: Scorer, timeLimit: number): Race {
  let best: Race['best'];
  for (let effort = FIRST_EFFORT[solver]; ; effort *= 2) {
    const { status, stdout, stderr, error } = spawnSync(process.execPath, [runner], {
      input: JSON.stringify({ problem, solver, effort } satisfies Attempt),
      encoding: 'utf8',
      timeout: 1000 * (timeLimit + START_UP_SECONDS),
      killSignal: 'SIGKILL',
    });
    if (status !== 0) {
      const ranOutOfMemory = !error && /memory|OOM|bad_alloc/i.test(stderr);
      if (!error && !ranOutOfMemory) throw new Error(`${solver} failed: ${stderr.slice(-2000)}`);
      return { best, reached: false, ranOutOfMemory };
    }
    const answer = JSON.parse(stdout) as Answer;
    if (answer.seconds > timeLimit) return { best, reached: false, ranOutOfMemory: false };
    const share = scorer.shareOf(answer.holdings);
    if (!best || share > best.share) best = { ...answer, share, effort };
    if (share >= TARGET_SHARE) return { best, reached: true, ranOutOfMemory: false };
  }
}

const percent = (share: number): string => (share < 0 ? 'a loss' : `${(100 * share).toFixed(1)}%`);
const rough = (value: number): string => Number(value.toPrecision(2)).toLocaleString('en-US');

function cell({ best, reached, ranOutOfMemory }: Race): string {
  if (!best) return ranOutOfMemory ? 'out of memory' : 'no answer';
  const cost = `${rough(best.seconds)} s, ${best.megabytes.toFixed(0)} MB (${best.effort})`;
  return reached ? cost : `only ${percent(best.share)}: ${cost}${ranOutOfMemory ? ', then out of memory' : ''}`;
}

function speedUp(dsa: Race, peers: readonly Race[], timeLimit: number): string {
  if (!dsa.reached) return '';
  const fastest = Math.min(...peers.map(({ best, reached }) => (reached ? best!.seconds : Infinity)));
  const { seconds } = dsa.best!;
  return fastest < Infinity ? rough(fastest / seconds) : `over ${rough(timeLimit / seconds)}`;
}

export async function comparePeers(
  folder: string | undefined,
  timeLimit: number,
  sizes: readonly number[] = SIZES,
): Promise<string> {
  // Plain JavaScript keeps the TypeScript loader out of the peak memory. It lies where it can find the packages.
  const scratch = mkdtempSync(fileURLToPath(new URL('../../../dist/bench-', import.meta.url)));
  const runner = join(scratch, 'attempt.mjs');
  const entry = fileURLToPath(new URL('./attempt.ts', import.meta.url));
  const rows: string[][] = [];
  let referenceGap = 0;
  try {
    const options = { bundle: true, splitting: true, format: 'esm', platform: 'node', packages: 'external' } as const;
    buildSync({ entryPoints: [entry], outdir: scratch, outExtension: { '.js': '.mjs' }, ...options });
    for (const assets of sizes) {
      const { table, label } = await marketOf(folder, assets);
      const problem = { model: fitModel(table, { dynamics: 'iid' }).model as FactorModel, stages: STAGES, ...SETTINGS };
      const scorer = await createScorer(problem);
      if (!scorer) {
        rows.push([label, 'nothing to gain', '', '', '', '']);
        continue;
      }
      referenceGap = Math.max(referenceGap, scorer.referenceGap ?? 0);
      const [dsa, ...peers] = (['dsa', 'scs', 'sddp'] as const).map((solver) =>
        race(runner, problem, solver, scorer, timeLimit),
      );
      scorer.close();
      const cells = [dsa, ...peers].map(cell);
      rows.push([label, percent(scorer.singlePeriodShare), ...cells, speedUp(dsa, peers, timeLimit)]);
      console.error(rows.at(-1)!.join(' | '));
    }
  } finally {
    rmSync(scratch, { recursive: true });
  }
  const header = ['Assets', 'Single period', 'DSA', 'Tree in SCS', 'SDDP on HiGHS', 'Times faster'];
  const reference = `The reference is within ${(100 * referenceGap).toPrecision(1)}% of the achievable gain (95% limit).`;
  const legend = `Three stages. Each attempt had ${timeLimit} s. In brackets: iterations, or children a node.`;
  return `${markdownTable(header, rows)}\n\n${legend} ${referenceGap > 0 ? reference : ''}`;
}
