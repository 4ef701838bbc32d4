// Runs one contestant on one problem, in a process of its own so that it starts cold and can be stopped.
// Usage: attempt.ts PROBLEM_INDEX CONTESTANT
import { loadHighs } from '../../../dist/engine/sddp/highs.js';
import { InputError } from '../../../dist/errors.js';
import { decide, decideSinglePeriod } from '../../../dist/portfolio/allocation/decide.js';
import { definePortfolio } from '../../../dist/portfolio/problem/problem.js';
import type { FactorModel } from '../../../src/returns/models/model.js';
import { inShares, WEALTH } from '../../../test/support/dynamic/problems.js';
import { loadScs } from '../peers/scs-program.js';
import { solveSampledTree } from '../peers/scs-tree.js';
import { solveLookAhead } from './look-ahead.js';
import { PROBLEMS } from './problems.js';

export type Contestant = keyof typeof CONTESTANTS;
export type Answer = { readonly holdings: readonly number[]; readonly seconds: number } | { readonly refusal: string };

const SDDP_SECONDS = 3;
const TREE_CHILDREN = 2;
const MOST_TREE_HOLDINGS = 2000;

const problem = PROBLEMS[Number(process.argv[2])];
const { model, start, settings } = problem;
const isLimited = (settings.neverSell ?? settings.neverBuy ?? settings.maxTurnover) !== undefined;
const inMoney = (shares: number[]): number[] => shares.map((share) => share * WEALTH);

async function timed(work: () => Promise<readonly number[]> | readonly number[]): Promise<Answer> {
  const started = performance.now();
  const holdings = await work();
  return { holdings, seconds: (performance.now() - started) / 1000 };
}

const CONTESTANTS = {
  dsa: () => timed(async () => (await decide(definePortfolio(model, start, settings))).holdings),
  // No step is taken, so the answer is the formulas' own.
  band: () =>
    timed(
      async () => (await decide(definePortfolio(model, start, settings), { signal: AbortSignal.abort() })).holdings,
    ),
  single: () => timed(() => decideSinglePeriod(definePortfolio(model, start, { ...settings, stages: 2 })).holdings),
  async lookAhead(): Promise<Answer> {
    if (isLimited) return { refusal: 'does not apply' };
    const scs = await loadScs();
    return timed(() => inMoney(solveLookAhead(scs, problem)));
  },
  async tree(): Promise<Answer> {
    const { stages, cost, riskAversion } = settings as { stages: number; cost: number; riskAversion: number };
    if (isLimited) return { refusal: 'does not apply' };
    if (model.assets.length * TREE_CHILDREN ** (stages - 2) > MOST_TREE_HOLDINGS) return { refusal: 'too large' };
    const scs = await loadScs();
    const quadratic = { model: model as FactorModel, stages, cost, riskAversion };
    return timed(() => inMoney(solveSampledTree(scs, quadratic, TREE_CHILDREN, inShares(start.holdings))));
  },
  async sddp(): Promise<Answer> {
    await loadHighs();
    const options = { method: 'sddp', timeLimit: SDDP_SECONDS } as const;
    try {
      return await timed(async () => (await decide(definePortfolio(model, start, settings), options)).holdings);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      console.error(error.message);
      return { refusal: 'does not apply' };
    }
  },
};

process.stdout.write(JSON.stringify(await CONTESTANTS[process.argv[3] as Contestant]()));
