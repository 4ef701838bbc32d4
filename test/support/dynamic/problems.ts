// States each dynamic program's problem in the product's terms.
import type { PortfolioSettings } from '../../../src/portfolio/settings/table.js';
import type { FactorModel, ReturnModel } from '../../../src/returns/models/model.js';
import type { Optimum } from './grid.js';
import { solveIndependent, type AssetKind, type IndependentAssets } from './independent.js';
import { solveOneAsset, type OneAsset } from './one-asset.js';
import { solvePair, type Pair } from './pair.js';

export const WEALTH = 100_000;

export interface KnownProblem {
  readonly name: string;
  readonly model: ReturnModel;
  /** In money, adding up to `WEALTH`. */
  readonly start: { readonly holdings: readonly number[]; readonly cash: number };
  readonly settings: PortfolioSettings;
  /** Set where today's holdings break a limit, so that waiting a period is no option. */
  readonly mustTrade?: boolean;
  solve(fineness?: number): Optimum;
}

export const inShares = (money: readonly number[]): number[] => money.map((amount) => amount / WEALTH);

/** The share of the gain from trading today, over waiting a period, that these holdings in money capture. */
export function shareOfGain({ start }: KnownProblem, optimum: Optimum, holdings: readonly number[]): number {
  return 1 - optimum.lossOf(inShares(holdings)) / optimum.lossOf(inShares(start.holdings));
}

function startOf(held: readonly number[]): KnownProblem['start'] {
  const holdings = held.map((share) => share * WEALTH);
  return { holdings, cash: holdings.reduce((cash, amount) => cash - amount, WEALTH) };
}

const NO_FACTORS = { current: [], persistence: [], shockStd: [] };

const modelBase = (means: readonly number[]) =>
  ({
    format: 'dsafolio-model',
    version: 1,
    assets: means.map((_, i) => `A${i + 1}`),
    periodsPerYear: 12,
    intercept: means.map((mean) => 1 + mean),
  }) as const;

function factorModel(
  means: readonly number[],
  residualStd: readonly number[],
  loadings: number[][] = means.map(() => []),
  factors: FactorModel['factors'] = NO_FACTORS,
): FactorModel {
  return { ...modelBase(means), kind: 'factor', residualStd, loadings, factors };
}

export function oneAsset(name: string, problem: OneAsset): KnownProblem {
  const { periods, held, mean, risk, cashRate = 0, cashFlows = [], tradeLimit, buysOnly, ...same } = problem;
  const { minWeight = 0, maxWeight = Infinity, cashFloor = 0 } = same;
  return {
    name,
    model:
      'std' in risk
        ? factorModel([mean], [risk.std])
        : { ...modelBase([mean]), kind: 'bootstrap', deviations: risk.deviations.map((x) => [x]) },
    start: startOf([held]),
    settings: {
      ...same,
      stages: periods + 1,
      cashRate: { perPeriod: cashRate },
      cashFlows: cashFlows.map((flow) => flow * WEALTH),
      ...(tradeLimit !== undefined && { tradeLimit: tradeLimit * WEALTH }),
      ...(buysOnly && { neverSell: ['A1'] }),
      ...(minWeight < 0 && { allowShort: true, cashFloor }),
    },
    mustTrade: held < minWeight || held > Math.min(maxWeight, 1 - cashFloor),
    solve: (fineness) => solveOneAsset(problem, fineness),
  };
}

/** The volume at which σ / √volume is the asset's impact, with 21 days to a month. */
const dailyVolumeOf = ({ std, signal, impact }: AssetKind): number =>
  (WEALTH * (std ** 2 + (signal?.shockStd ?? 0) ** 2)) / impact! ** 2 / 21;

export function independent(name: string, problem: IndependentAssets): KnownProblem {
  const { periods, riskAversion, assets } = problem;
  const signalled = assets.filter(({ kind }) => kind.signal);
  return {
    name,
    model: factorModel(
      assets.map(({ kind }) => kind.mean),
      assets.map(({ kind }) => kind.std),
      assets.map((asset) => signalled.map((owner) => Number(owner === asset))),
      {
        current: signalled.map(({ signal = 0 }) => signal),
        persistence: signalled.map(({ kind }) => kind.signal!.persistence),
        shockStd: signalled.map(({ kind }) => kind.signal!.shockStd),
      },
    ),
    start: startOf(assets.map(({ held }) => held)),
    settings: {
      ...{ stages: periods + 1, riskAversion, cost: assets.map(({ kind }) => kind.cost) },
      ...{ utility: 'exponential', objective: 'terminal', allowShort: true, minWeight: 0 },
      ...(assets[0].kind.impact && { impact: 1, dailyVolume: assets.map(({ kind }) => dailyVolumeOf(kind)) }),
    },
    solve: (fineness) => solveIndependent(problem, fineness),
  };
}

export function pair(name: string, problem: Pair): KnownProblem {
  const { periods, held, means, stds, correlation, riskAversion, cost, cashRate = 0, maxWeights, maxTotal } = problem;
  const common = Math.sqrt(Math.abs(correlation));
  const model = factorModel(
    means,
    stds.map((std) => std * Math.sqrt(1 - Math.abs(correlation))),
    [[stds[0] * common], [stds[1] * common * Math.sign(correlation)]],
    { current: [0], persistence: [0], shockStd: [1] },
  );
  return {
    name,
    model,
    start: startOf(held),
    settings: {
      ...{ stages: periods + 1, riskAversion, cost, cashRate: { perPeriod: cashRate } },
      ...{ utility: 'power', objective: 'terminal' },
      ...(problem.neverSell && { neverSell: problem.neverSell.map((i) => model.assets[i]) }),
      ...(problem.neverBuy && { neverBuy: problem.neverBuy.map((i) => model.assets[i]) }),
      ...(problem.maxTurnover && { maxTurnover: problem.maxTurnover }),
      ...(maxWeights && { maxWeight: [...maxWeights] }),
      ...(maxTotal !== undefined && { groups: [{ name: 'both', assets: [...model.assets], max: maxTotal }] }),
    },
    mustTrade: held.some((weight, i) => weight > (maxWeights?.[i] ?? 1)) || held[0] + held[1] > (maxTotal ?? 1),
    solve: (fineness) => solvePair(problem, fineness),
  };
}
