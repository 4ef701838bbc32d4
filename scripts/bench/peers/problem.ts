import type { FactorModel } from '../../../src/returns/models/model.js';

/** The scorer of this contest works at three stages only. Longer plans have a contest of their own. */
export const STAGES = 3;

/** Long only, with quadratic utility, from equal weights. Wealth is 1. */
export interface Problem {
  readonly model: FactorModel;
  readonly stages: number;
  readonly cost: number;
  readonly riskAversion: number;
}

export type Solver = 'dsa' | 'scs' | 'sddp';

/** One run of a solver. `effort` is its iterations, or for SCS the children of each node. */
export interface Attempt {
  readonly problem: Problem;
  readonly solver: Solver;
  readonly effort: number;
}

export interface Answer {
  readonly holdings: readonly number[];
  readonly seconds: number;
  readonly megabytes: number;
}

export function equalWeights({ model }: Problem): number[] {
  return model.assets.map(() => 1 / model.assets.length);
}
