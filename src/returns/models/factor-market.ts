import type { Arena } from '../../numeric/arena.js';
import { Memory } from '../kernels.generated.js';
import type { Clustering } from './clustering.js';
import { Market } from './market.js';
import type { ModelBase } from './process.js';

/**
 * Gross returns R_t = intercept + loadings · V_t + residualStd ∘ e_t, with factors
 * V_t = persistence ∘ V_{t-1} + shockStd ∘ ε_t and V_0 = current; e and ε are independent standard normals.
 */
export interface FactorModel extends ModelBase {
  readonly kind: 'factor';
  /** One row per asset, one column per factor. */
  readonly loadings: readonly (readonly number[])[];
  readonly residualStd: readonly number[];
  readonly factors: {
    readonly current: readonly number[];
    readonly persistence: readonly number[];
    readonly shockStd: readonly number[];
  };
  /** From version 2. The fields above then give the long-run level of risk. */
  readonly clustering?: Clustering;
  /** Set by compounding, and never in a file: each surprise is cut off on both sides, so that gross returns stay positive. */
  readonly clipped?: boolean;
}

/** The largest surprise of a clipped model, as a share of the expected gross return. */
export const CLIP = 0.99;
/** Standard deviations that a normal draw passes with a chance of 0.5%, and of 3e-12. */
export const DEVIATIONS = { often: 2.807, never: 7 };

/** A spell of high risk and a fat tail together seldom multiply the variance by more. */
const WILDEST = 25;

export function longRunVariance({ loadings, residualStd, factors: { shockStd } }: FactorModel): number[] {
  return loadings.map((row, i) =>
    row.reduce((total, loading, j) => total + (loading * shockStd[j]) ** 2, residualStd[i] ** 2),
  );
}

/** The assets whose surprise can reach the clip, in any state that the factors can reach. */
function withinReachOfClip(model: FactorModel): Int32Array {
  if (!model.clipped) return new Int32Array();
  const { current, persistence, shockStd } = model.factors;
  const variance = longRunVariance(model).map((own) => own * (model.clustering ? WILDEST : 1));
  const swing = persistence.map(
    (phi, j) => Math.abs(phi) * (Math.abs(current[j]) + (DEVIATIONS.never * shockStd[j]) / Math.sqrt(1 - phi * phi)),
  );
  return Int32Array.from(model.assets.keys()).filter((i) => {
    const lowest = model.loadings[i].reduce(
      (mean, loading, j) => mean - Math.abs(loading) * swing[j],
      model.intercept[i],
    );
    return !(DEVIATIONS.never * Math.sqrt(variance[i]) < CLIP * lowest);
  });
}

export function factorMarket(model: FactorModel, arena: Arena, cashRate: number, width: number): Market {
  const { current, persistence, shockStd } = model.factors;
  const [loadings, risk] = [0, 1].map(() => arena.matrix(shockStd.length, width));
  loadings.rows.forEach((row, j) => {
    for (let i = 0; i < model.assets.length; i++) row.data[i] = model.loadings[i][j];
    arena.combine(risk.rows[j], shockStd[j], row, 0, row);
  });
  const market = new Market(arena, model.intercept, cashRate, width, {
    ...{ risk, riskWeight: 1, normal: true, clustering: model.clustering },
    clipped: { assets: withinReachOfClip(model), at: CLIP },
    ...(persistence.some(Boolean) && {
      memory: new Memory(arena, { loadings, persistence: arena.vector(persistence), shockStd: arena.vector(shockStd) }),
    }),
  });
  market.residualStd.data.set(model.residualStd);
  arena.addProduct(market.residualVariance, market.residualVariance, 1, market.residualStd, market.residualStd);
  market.today.factors.data.set(current);
  market.meanAhead(market.today, 1, market.today.mean);
  return market;
}
