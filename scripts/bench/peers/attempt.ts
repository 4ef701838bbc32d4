// Runs one attempt, read from standard input, in a process of its own: a cold start, and its own peak memory.
import { readFileSync } from 'node:fs';
import { decide } from '../../../dist/portfolio/allocation/decide.js';
import { loadMethod } from '../../../dist/portfolio/methods/load-method.js';
import { definePortfolio } from '../../../dist/portfolio/problem/problem.js';
import { loadHighs } from '../../../dist/engine/sddp/highs.js';
import { equalWeights, type Answer, type Attempt } from './problem.js';
import { loadScs } from './scs-program.js';
import { solveSampledTree } from './scs-tree.js';

/** Loads the solver, which is not timed, and returns the work that is. */
async function prepare({ problem, solver, effort }: Attempt): Promise<() => Promise<readonly number[]>> {
  if (solver === 'scs') {
    const scs = await loadScs();
    return async () => solveSampledTree(scs, problem, effort);
  }
  if (solver === 'sddp') await Promise.all([loadHighs(), loadMethod(solver)]);
  const { model, ...settings } = problem;
  return async () => {
    const portfolio = definePortfolio(model, { holdings: equalWeights(problem) }, settings);
    return (await decide(portfolio, { method: solver, iterations: effort })).holdings;
  };
}

const solve = await prepare(JSON.parse(readFileSync(0, 'utf8')) as Attempt);
const started = performance.now();
const holdings = await solve();
const seconds = (performance.now() - started) / 1000;
const answer: Answer = { holdings, seconds, megabytes: process.resourceUsage().maxRSS / 1024 };
process.stdout.write(JSON.stringify(answer));
