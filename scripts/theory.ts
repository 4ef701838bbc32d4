// Measures the printed algorithm against the paper's theorems: error against scenarios, and memory against T.
// Usage: npx tsx scripts/theory.ts [FOLDER for the plots, default docs/figures]
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { linearRegression, mean, sampleStandardDeviation } from 'simple-statistics';
import { paperIterations } from '../src/engine/dsa/iteration-counts.js';
import { sets } from '../src/engine/dsa/sets.js';
import { solveDsa } from '../src/engine/dsa/solve.js';
import { chartSvg } from '../src/report/parts/chart.js';
import { markdownTable } from '../src/report/parts/markdown.js';
import { sales, steering, type KnownProblem } from '../test/support/known-optima.js';

interface Point {
  readonly x: number;
  readonly y: number;
}

const SEEDS = 20;
const STEPS = [8, 16, 32, 64, 128, 256];
const STAGES = [2, 3, 4, 6, 8, 12, 16];
const VARIABLES = 2000;
const folder = process.argv[2] ?? 'docs/figures';

const logSlope = (points: Point[]): string =>
  linearRegression(points.map(({ x, y }) => [Math.log(x), Math.log(y)])).m.toFixed(2);

/** Powers of ten, with 2 and 5 between them on a short axis. */
function ticks(values: number[]): number[] {
  const steps = Math.max(...values) / Math.min(...values) < 100 ? [1, 2, 5] : [1];
  return Array.from({ length: 12 }, (_, i) => steps.map((step) => Number(`${step}e${i - 5}`))).flat();
}

/** The first series is measured, and the second is drawn dashed for comparison. */
async function plot(
  file: string,
  title: string,
  axes: [string, string],
  series: Record<string, Point[]>,
): Promise<void> {
  const names = Object.keys(series);
  const values = names.flatMap((name) => series[name].map((point) => ({ ...point, name })));
  const [x, y] = (['x', 'y'] as const).map(
    (field, i) =>
      ({
        ...{ field, type: 'quantitative', title: axes[i] },
        ...{
          scale: { type: 'log', nice: false, padding: 12 },
          axis: { format: ',~g', values: ticks(values.map((point) => point[field])) },
        },
      }) as const,
  );
  const svg = await chartSvg({
    ...{ title, width: 420, height: 260, background: 'white', data: { values } },
    encoding: {
      x,
      y,
      color: { field: 'name', type: 'nominal', sort: names, legend: { labelLimit: 400, symbolType: 'stroke' } },
    },
    layer: [
      { transform: [{ filter: { field: 'name', equal: names[0] } }], mark: { type: 'line', point: true } },
      { transform: [{ filter: { field: 'name', equal: names[1] } }], mark: { type: 'line', strokeDash: [5, 4] } },
    ],
  });
  writeFileSync(join(folder, file), `${svg.markup}\n`);
}

/** `power` is the p of the proven O(1/ε^p) scenarios. The counts keep the theorem's proportions: N₃ ∝ √N₁. */
async function errorStudy(problem: KnownProblem, power: number): Promise<void> {
  const measured: Point[] = [];
  const rows: string[][] = [];
  for (const N of STEPS) {
    const iterations = [N, N, Math.ceil(8 * Math.sqrt(N))];
    const errors: number[] = [];
    for (let seed = 1; seed <= SEEDS; seed++) {
      const { decision, violation } = await solveDsa(problem, { setting: 'paper', iterations, seed });
      errors.push(Math.max(problem.trueCost(decision) - problem.trueCost(problem.solution), violation!));
    }
    const error = mean(errors);
    const [first, second] = paperIterations(error, problem.bounds);
    measured.push({ x: N * N, y: error });
    const standardError = sampleStandardDeviation(errors) / Math.sqrt(SEEDS);
    rows.push([
      iterations.join(', '),
      `${N * N}`,
      error.toExponential(1),
      standardError.toExponential(0),
      (first * second).toExponential(0),
    ]);
  }
  const [start] = measured;
  await plot(
    `${problem.name.replace(' ', '-')}.svg`,
    `Printed step rules, ${problem.name}`,
    ['Scenarios N₁ N₂', 'Error'],
    {
      [`Measured, slope ${logSlope(measured)}`]: measured,
      [`Proven O(1/ε${power === 4 ? '⁴' : '²'}), slope ${-1 / power}`]: measured.map(({ x }) => ({
        x,
        y: start.y * (x / start.x) ** (-1 / power),
      })),
    },
  );
  console.log(`\n${problem.name}: slope ${logSlope(measured)}, proven ${-1 / power}\n`);
  console.log(
    markdownTable(['N₁, N₂, N₃', 'Scenarios', 'Error', 'Standard error', 'Scenarios proven to suffice'], rows),
  );
}

/** Bytes of arrays that are alive at the last node of a run with two steps at each stage. */
async function arrayBytes(T: number): Promise<number> {
  const collect = runInNewContext('gc') as () => void;
  const alive = (): number => (collect(), collect(), process.memoryUsage().arrayBuffers);
  const stage = {
    set: sets.box(VARIABLES, 0, 1),
    data: { c: new Float64Array(VARIABLES).fill(1) },
    constants: { M: 1 },
  };
  const before = alive();
  let [nodes, bytes] = [0, 0];
  const onNode = (): void => void (++nodes === 2 ** T - 2 && (bytes = alive() - before));
  await solveDsa({ stages: new Array(T).fill(stage) }, { setting: 'paper', iterations: 2, onNode });
  return bytes;
}

async function memoryStudy(): Promise<void> {
  setFlagsFromString('--expose-gc');
  const measured: Point[] = [];
  for (const T of STAGES) measured.push({ x: T, y: (await arrayBytes(T)) / 1e6 });
  const tree = STAGES.map((T) => ({ x: T, y: ((2 ** T - 1) * VARIABLES * 8) / 1e6 }));
  await plot('memory.svg', 'Memory against stages', ['Stages T', 'MB'], {
    [`Measured, slope ${logSlope(measured)}`]: measured,
    'One x for each node visited': tree,
  });
  const rows = STAGES.map((T, i) => [`${T}`, `${2 ** T - 1}`, measured[i].y.toFixed(2), tree[i].y.toFixed(2)]);
  console.log(`\nmemory: slope ${logSlope(measured)}\n`);
  console.log(markdownTable(['T', 'Nodes visited', 'Arrays alive, MB', 'One x for each node, MB'], rows, 0));
}

mkdirSync(folder, { recursive: true });
await memoryStudy();
await errorStudy(sales, 4);
await errorStudy(steering, 2);
