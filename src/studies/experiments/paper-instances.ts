import { Random } from '../../numeric/random.js';
import type { PortfolioSettings } from '../../portfolio/settings/table.js';
import type { FactorModel } from '../../returns/models/model.js';
import type { IndependentProblem } from './best-fixed-plan.js';

/** One row of the parameter tables in section 5 of Lan and Zhou. */
export interface PaperInstance {
  readonly number: number;
  readonly assets: number;
  readonly wealth: number;
  readonly tradeLimit: number;
  readonly stages: number;
  /** h, where returns are R = FV with random-walk factors. */
  readonly factors?: number;
  /** σ, where returns are μ + ε. */
  readonly sigma?: number;
}

export const PAPER_INSTANCES: readonly PaperInstance[] = [
  { number: 1, assets: 5, wealth: 3, tradeLimit: 0.1, stages: 3, factors: 3 },
  { number: 2, assets: 200, wealth: 500, tradeLimit: 1, stages: 3, factors: 70 },
  { number: 3, assets: 400, wealth: 1000, tradeLimit: 1, stages: 3, factors: 240 },
  { number: 4, assets: 5, wealth: 3, tradeLimit: 0.1, stages: 3, sigma: 0.05 },
  { number: 5, assets: 200, wealth: 500, tradeLimit: 1, stages: 3, sigma: 0.1 },
  { number: 6, assets: 400, wealth: 1000, tradeLimit: 1, stages: 3, sigma: 0.2 },
  { number: 7, assets: 5, wealth: 3, tradeLimit: 0.1, stages: 4, sigma: 0.1 },
  { number: 8, assets: 5, wealth: 3, tradeLimit: 0.1, stages: 5, sigma: 0.1 },
];

const COST = 0.05;
// The paper omits b. b = 1 / (3 w0) gives its starting FV, and is a relative risk aversion of 2.
const B = 1 / 3;
const RISK_AVERSION = 2;
const MEANS_STREAM = 101;

export function settingsOf({ stages, tradeLimit }: PaperInstance): PortfolioSettings {
  return { stages, tradeLimit, cost: COST, riskAversion: RISK_AVERSION, allowShort: true };
}

/** Draws μ from Uniform[0.8, 1.2]. Instances 4, 7 and 8 share a draw, so that they differ only as the paper says. */
export function drawIndependent(instance: PaperInstance, seed: number): IndependentProblem {
  const random = new Random(seed, MEANS_STREAM);
  const mean = Array.from({ length: instance.assets }, () => 0.8 + 0.4 * random.uniform());
  const { sigma = 0, stages, tradeLimit, wealth } = instance;
  return { mean, std: mean.map(() => sigma), periods: stages - 1, cost: COST, tradeLimit: tradeLimit / wealth, b: B };
}

export function independentModel({ mean, std }: IndependentProblem): FactorModel {
  return {
    format: 'dsafolio-model',
    version: 1,
    kind: 'factor',
    assets: mean.map((_, i) => `A${i + 1}`),
    periodsPerYear: 1,
    intercept: mean,
    loadings: mean.map(() => []),
    residualStd: std,
    factors: { current: [], persistence: [], shockStd: [] },
  };
}
