import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { allocate } from '../../../src/portfolio/allocation/allocate.js';
import { parseExperiment, type ExperimentFile } from '../../../src/studies/experiments/experiment-file.js';
import { runExperiment, type ExperimentOptions } from '../../../src/studies/experiments/experiment.js';
import { gridExperiment } from '../../../src/studies/experiments/grid.js';
import { paperExperiment } from '../../../src/studies/experiments/paper.js';
import { scratchFolder } from '../../cli/run.js';
import { independent } from './fixtures.js';

const { path, save } = scratchFolder();
const { model } = independent([1.01, 1.02, 0.99], 0.1, 1);
const DATA = 'data/simulated-prices.csv';
const BASE: ExperimentFile = {
  model: save('model.json', model),
  grid: { cost: [0.001, 0.01] },
  methods: [{ method: 'dsa', iterations: 4 }],
  seeds: [1, 2],
};

async function counted(file: ExperimentFile, options: ExperimentOptions) {
  let made = 0;
  const onProgress: ExperimentOptions['onProgress'] = (progress) => {
    if (progress.run) made++;
    options.onProgress?.(progress);
  };
  const { runs } = await runExperiment(await gridExperiment(file), { ...options, onProgress });
  for (const { points } of runs) {
    const times = points.map(({ seconds }) => seconds);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
  }
  return { made, fvs: runs.map(({ points }) => points.map(({ fv }) => fv)) };
}

it('resumes where it was stopped, to the same numbers, and makes a damaged run again', async () => {
  const runsFolder = path('resume');
  const stop = new AbortController();
  const onProgress = ({ done }: { done: number }) => done === 3 && stop.abort();
  await expect(counted(BASE, { runsFolder, signal: stop.signal, onProgress })).rejects.toThrow(/abort/);
  const { fvs } = await counted(BASE, {});
  expect(await counted(BASE, { runsFolder })).toEqual({ made: 1, fvs });
  writeFileSync(join(runsFolder, readdirSync(runsFolder)[0]), '{"format":');
  expect(await counted(BASE, { runsFolder })).toEqual({ made: 1, fvs });
  expect(await counted(BASE, { runsFolder, fresh: true })).toEqual({ made: 4, fvs });
});

it.each<[string, ExperimentFile, number]>([
  ['the title', { title: 'Another' }, 0],
  ['one seed', { seeds: [1, 3] }, 2],
  ['a setting', { settings: { riskAversion: 3 } }, 4],
  ['the wealth', { wealth: 2 }, 4],
  ['the estimator', { evaluation: { samples: 10 } }, 4],
  ['the time limit', { timeLimit: 100 }, 4],
  ['the model', { model: save('other.json', { ...model, intercept: [1.01, 1.02, 0.98] }) }, 4],
])('after a change of %s, makes again the runs that it affects', async (_name, change, made) => {
  await counted(BASE, { runsFolder: path('changes') });
  expect((await counted({ ...BASE, ...change }, { runsFolder: path('changes') })).made).toBe(made);
});

it('ends at the FV that allocate gives, so that checkpoints do not disturb a run', async () => {
  const settings = { stages: 4 };
  const { fvs } = await counted({ model: BASE.model, settings, wealth: 10, seeds: [5] }, {});
  const { fv } = await allocate(model, { wealth: 10 }, settings, { seed: 5, threads: 1 });
  expect(fvs[0].at(-1)).toBe(fv.value);
});

it('records that a method refused a case, and runs the rest on the same scenarios', async () => {
  const experiment = await gridExperiment({
    ...{ data: DATA, assets: 3, seeds: [1], grid: { dynamics: ['random-walk', 'iid'] } },
    methods: (['dsa', 'sddp'] as const).map((method) => ({ method, iterations: 1 })),
  });
  const { runs } = await runExperiment(experiment);
  expect(runs.map(({ status }) => status === 'refused')).toEqual([false, true, false, false]);
  expect(runs[1].warnings[0]).toMatch(/independent/);
  expect(runs[3].points[0]).toEqual(runs[2].points[0]);
});

it('starts from a holdings file', async () => {
  const { cases } = await gridExperiment({ ...BASE, holdings: save('held.csv', 'asset,value\nA2,70\ncash,30\n') });
  expect(cases[0].spec.start).toEqual({ holdings: [0, 70, 0], cash: 30 });
});

it.each<[object, RegExp]>([
  [{ seed: 1 }, /Unrecognized key: "seed"/],
  [{ grid: { costs: [0] } }, /field grid.*"costs"/],
  [{ methods: [{ method: 'dsa', iteration: 3 }] }, /methods\[0\].*"iteration"/],
  [{ model: undefined, data: DATA, fit: { factor: 1 } }, /field fit.*"factor"/],
  [{ version: 2 }, /reads version 1/],
  [{ seeds: [1, 1] }, /listed twice/],
  [{ methods: ['dsa', 'dsa'] }, /Two methods are called "dsa"/],
  [{ settings: { cost: 0 } }, /cost both a fixed value and a place in the grid/],
  [{ data: DATA }, /both data and a model/],
  [{ model: undefined }, /no data and no model/],
  [{ grid: { factors: [1] } }, /fitted already/],
  [{ grid: { cost: [0, 5] } }, /^cost 5: cost/],
  [{ grid: { assets: [2, 4] } }, /^assets 4: Only 3 assets/],
  [{ settings: { minWeight: 0.5 } }, /^cost 0.001: .*cannot all be met/],
])('refuses %j before it runs anything', async (change, message) => {
  await expect(gridExperiment({ ...BASE, ...change })).rejects.toThrow(message);
});

it('reads the shipped example', async () => {
  const file = parseExperiment(JSON.parse(readFileSync('examples/experiment.json', 'utf8')));
  const { cases } = await gridExperiment(file, { folder: 'examples' });
  expect(cases.map(({ summary }) => `${summary.assets}×${summary.stages}`)).toEqual(['5×3', '5×4', '20×3', '20×4']);
});

it("states the paper's instances with its estimators, and labels a simulated market", async () => {
  const { cases, data } = await paperExperiment({ instances: [1, 8] });
  expect(data.description).toContain('simulated market');
  expect(cases[0].spec.model).toMatchObject({ intercept: [0, 0, 0, 0, 0], factors: { persistence: [1, 1, 1] } });
  expect(cases.map(({ summary }) => summary)).toMatchObject([
    { assets: 5, stages: 3, wealth: 3, evaluation: { estimator: 'tree', samples: 100, reduceVariance: false } },
    { assets: 5, stages: 5, wealth: 3, evaluation: { estimator: 'paths', samples: 1000, reduceVariance: false } },
  ]);
});

it('says which instances a small file can serve', async () => {
  await expect(paperExperiment({ data: [DATA] })).rejects.toThrow(
    /Instance 2 needs 200 assets.*--instances 1,4,5,6,7,8/,
  );
  await expect(paperExperiment({ instances: [9] })).rejects.toThrow(/no instance 9/);
});
