import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { InputError } from '../errors.js';
import type { Assumptions } from '../input/assumptions/read.js';
import { formatRough } from '../text/numbers.js';
import { listNames } from '../text/wording.js';
import { PRIOR_YEARS } from './fit/fit-options.js';
import type { FactorModel } from './models/model.js';

const MONTHS = 12;
/** Rounding n correlations a row to two decimals moves an eigenvalue by up to about this times √n. */
const ROUNDING = 0.006;
const NEGLIGIBLE = 1e-10;

/** The arithmetic gross mean m of a lognormal return with compound growth G: G² = m⁴ / (m² + σ²). */
const arithmetic = (growth: number, std: number): number =>
  Math.sqrt((growth ** 2 + growth * Math.hypot(growth, 2 * std)) / 2);

/** Independent months whose product has the yearly means and volatilities. `where` names the source in messages. */
export function assumedModel(
  given: Assumptions,
  where: string,
): { model: FactorModel; means: number[]; warnings: string[] } {
  const { assets, volatilities } = given;
  const { realEigenvalues: values, eigenvectorMatrix } = new EigenvalueDecomposition(new Matrix(given.correlations));
  const [least, vectors] = [values[0], eigenvectorMatrix.to2DArray()];
  if (least < -ROUNDING * Math.sqrt(assets.length)) {
    const culprits = [...assets.keys()].sort((a, b) => Math.abs(vectors[b][0]) - Math.abs(vectors[a][0])).slice(0, 3);
    throw new InputError(
      `${where}: these correlations cannot all hold, as some mix would have a variance below 0. ` +
        `Check those among ${listNames(culprits.map((i) => assets[i]))}.`,
    );
  }
  // C = V(Λ - λ)Vᵀ + λI for the least eigenvalue λ, so each asset has that share of its variance as its own.
  const own = Math.max(0, least);
  const kept = [...values.keys()].filter((j) => values[j] - own > NEGLIGIBLE).reverse();
  const rows = vectors.map((row) => kept.map((j) => row[j] * Math.sqrt(values[j] - own)));
  const gross = given.returns.map((rate, i) => (given.isCompound ? arithmetic(1 + rate, volatilities[i]) : 1 + rate));
  const intercept = gross.map((mean) => mean ** (1 / MONTHS));
  const scales = rows.map((row, i) => {
    const std = intercept[i] * Math.sqrt(Math.expm1(Math.log1p((volatilities[i] / gross[i]) ** 2) / MONTHS));
    return std / Math.hypot(...row, Math.sqrt(own));
  });
  const zeros = kept.map(() => 0);
  const repair = `${where}: the correlations are impossible by about ${formatRough(-least)}, as rounding can make them, and were moved that little.`;
  return {
    model: {
      ...({ format: 'dsafolio-model', version: 3, kind: 'factor', assets, periodsPerYear: MONTHS, intercept } as const),
      evidenceYears: PRIOR_YEARS,
      loadings: rows.map((row, i) => row.map((loading) => loading * scales[i])),
      residualStd: scales.map((scale) => scale * Math.sqrt(own)),
      factors: { current: zeros, persistence: zeros, shockStd: kept.map(() => 1) },
    },
    means: gross.map((mean) => mean - 1),
    warnings: least < -NEGLIGIBLE ? [...given.warnings, repair] : given.warnings,
  };
}
