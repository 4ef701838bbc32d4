import { independentModel } from '../../../src/studies/experiments/paper-instances.js';
import type { ExperimentResults, Run } from '../../../src/studies/experiments/results.js';
import { definePortfolio } from '../../../src/portfolio/problem/problem.js';

/** A problem of the paper's independent kind at wealth 1, in the closed form and as the solvers take it. */
export function independent(mean: number[], sigma: number, periods: number, cost = 0.05, tradeLimit = 1 / 30) {
  const problem = { mean, std: mean.map(() => sigma), periods, cost, tradeLimit, b: 1 / 3 };
  const settings = { stages: periods + 1, cost, tradeLimit, riskAversion: 2, allowShort: true };
  const model = independentModel(problem);
  return { problem, model, settings, portfolio: definePortfolio(model, { wealth: 1 }, settings) };
}

/** Two runs with invented figures, in which the second method wins but is stopped by its time limit. */
export function madeUpResults(name = 'Base case'): ExperimentResults {
  const run = (method: string, status: Run['status'], fvs: number[]): Run => ({
    ...{ case: name, method, seed: 1, status, warnings: [name], machine: 'one' },
    points: fvs.map((fv, k) => ({ iteration: k, seconds: k, fv, exactFv: fv, standardError: 0.1 })),
  });
  return {
    ...{ format: 'dsafolio-results', version: 1, title: name, command: name, createdAt: '2025-01-01T00:00:00Z' },
    ...{ dsafolio: '0', machine: 'one', threads: 1, warnings: [name], seeds: [1] },
    data: { description: name, credit: name, files: [{ name, sha256: '0' }] },
    methods: [
      { name: 'dsa', method: 'dsa' },
      { name, method: 'sddp', timeLimit: 3 },
    ],
    cases: [
      {
        ...{ name, parameters: { utility: name }, assets: 2, stages: 3, wealth: 10, returns: name, settings: {} },
        evaluation: { estimator: 'paths', samples: 100, reduceVariance: false },
        bestFixedPlan: { fv: -20, gap: 0 },
      },
    ],
    runs: [run('dsa', 'converged', [-10, -16, -12, -14, -15]), run(name, 'time-limit', [-10, -11, -17, -19])],
  };
}
