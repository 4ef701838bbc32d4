import { EigenvalueDecomposition, Matrix, solve } from 'ml-matrix';
import { InputError } from '../../errors.js';
import { sum } from '../../numeric/statistics.js';
import { nextMean, type ReturnModel } from '../../returns/models/model.js';
import { formatPercent, formatRough } from '../../text/numbers.js';
import { listSome } from '../../text/wording.js';
import type { ResolvedSettings } from '../settings/table.js';
import type { ResolvedView } from '../settings/views.js';
import { covarianceRows, covariancesWith, longRunStd } from './covariance.js';

type Opinions = Pick<ResolvedSettings, 'view' | 'expectedReturns' | 'confidence'>;

interface Revision {
  readonly model: ReturnModel;
  readonly warnings: readonly string[];
}

/** A period's variance below this is rounding. */
const RISKLESS = 1e-16;
/** An eigenvalue this small, in a system with a unit diagonal, marks views that depend on each other. */
const DEPENDENT = 1e-9;
/** Annual Sharpe ratios: of the bet that views open, and of the one between near-twins, that earn a warning. */
const SHARPE = { views: 2, twins: 0.25 };
const TWIN_CORRELATION = 0.95;
/** Only the assets that moved most are searched for twins, so that the work stays linear in the assets. */
const MOST_TWIN_SEARCHES = 32;

/** The model with the investor's opinions in its means: first the views, then the expected returns of single assets. */
export function withOpinions(model: ReturnModel, opinions: Opinions): Revision {
  const viewed = applyViews(model, opinions);
  const blended = blend(viewed.model, opinions);
  const warnings = opinions.view.flatMap(({ label, positions }) => {
    if (positions.length === 0) return `The view ${label} is not used: it names an asset that the model leaves out.`;
    if (positions.every((i) => Number.isNaN(opinions.expectedReturns[i]))) return [];
    return `--expected-returns also names an asset of the view ${label}, and is blended in after it.`;
  });
  return { model: blended.model, warnings: [...warnings, ...viewed.warnings, ...blended.warnings] };
}

function shifted(model: ReturnModel, shifts: readonly number[]): ReturnModel {
  return { ...model, intercept: model.intercept.map((intercept, i) => intercept + shifts[i]) };
}

/**
 * Black–Litterman: the means move by ΣPᵀ(PΣPᵀ + Ω)⁻¹(q - Pμ). With Ω = diag(PΣPᵀ)(1 - c)/c, a lone view of confidence c
 * moves its own subject the share c of the way, and τ cancels. Scaling by √(c / diag(PΣPᵀ)) gives a unit diagonal.
 */
function applyViews(model: ReturnModel, { view, confidence }: Opinions): Revision {
  const trustIn = (one: ResolvedView): number => one.confidence ?? confidence[one.positions[0]];
  const views = view.filter((one) => one.positions.length > 0 && trustIn(one) > 0);
  if (views.length === 0) return { model, warnings: [] };
  const along = ({ positions: [asset, rival] }: ResolvedView, values: ArrayLike<number>): number =>
    values[asset] - (rival === undefined ? 0 : values[rival]);
  const columns = covariancesWith(
    model,
    views.map(({ positions }) => positions.map((asset, side) => [asset, side === 0 ? 1 : -1])),
  );
  const riskless = views.map((one, k) => along(one, columns[k]) < RISKLESS);
  views.forEach(({ label, positions }, k) => {
    if (!riskless[k]) return;
    if (positions.length > 1)
      throw new InputError(`The view ${label} compares assets that move as one, so it would be free money. Drop it.`);
    // An asset without risk moves alone.
    columns[k].fill(0)[positions[0]] = RISKLESS;
  });
  const mean = nextMean(model).map((gross) => gross - 1);
  const scales = views.map((one, k) => Math.sqrt(trustIn(one) / along(one, columns[k])));
  const system = new Matrix(
    views.map((one, k) => columns.map((column, l) => (k === l ? 1 : scales[k] * scales[l] * along(one, column)))),
  );
  requireIndependent(views, system);
  const gaps = Matrix.columnVector(views.map((one, k) => scales[k] * (one.value - along(one, mean))));
  const bets = solve(system, gaps)
    .to1DArray()
    .map((bet, k) => bet * scales[k]);
  const shifts = mean.map((_, i) => columns.reduce((total, column, k) => total + bets[k] * column[i], 0));
  const ruined = model.assets.filter((_, i) => mean[i] + shifts[i] <= -1);
  if (ruined.length > 0)
    throw new InputError(
      `The views imply that ${listSome(ruined)} would lose everything in one period. Soften them, or lower --confidence.`,
    );
  const squared = sum(views.map((one, k) => (riskless[k] ? 0 : bets[k] * along(one, shifts))));
  const sharpe = Math.sqrt(squared * model.periodsPerYear);
  const warning =
    `The views are far from what the model's risks allow: they add a bet with a Sharpe ratio of ${formatRough(sharpe)} ` +
    'a year, and may move other assets a long way. Check them, or lower --confidence.';
  return { model: shifted(model, shifts), warnings: sharpe > SHARPE.views ? [warning] : [] };
}

function requireIndependent(views: readonly ResolvedView[], system: Matrix): void {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(system, { assumeSymmetric: true });
  const flat = realEigenvalues.findIndex((value) => value < DEPENDENT);
  if (flat < 0) return;
  const involved = views.filter((_, k) => eigenvectorMatrix.get(k, flat) ** 2 > DEPENDENT).map(({ label }) => label);
  throw new InputError(
    `These exact views repeat or contradict each other: ${listSome(involved)}. Drop one, or give a --confidence below 1.`,
  );
}

/** Moves each intercept so that the coming period's mean is the blend. NaN leaves an asset alone. */
function blend(model: ReturnModel, { expectedReturns, confidence }: Opinions): Revision {
  if (expectedReturns.every(Number.isNaN)) return { model, warnings: [] };
  const mean = nextMean(model);
  const shifts = mean.map((gross, i) =>
    Number.isNaN(expectedReturns[i]) ? 0 : confidence[i] * (1 + expectedReturns[i] - gross),
  );
  return { model: shifted(model, shifts), warnings: twinWarnings(model, mean, shifts) };
}

function twinWarnings(model: ReturnModel, mean: readonly number[], shifts: readonly number[]): string[] {
  const { assets, periodsPerYear } = model;
  const std = longRunStd(model);
  const risky = std.map((one) => one ** 2 > RISKLESS);
  const moved = [...assets.keys()]
    .filter((i) => shifts[i] !== 0 && risky[i])
    .sort((a, b) => Math.abs(shifts[b]) / std[b] - Math.abs(shifts[a]) / std[a])
    .slice(0, MOST_TWIN_SEARCHES);
  const pairs = covarianceRows(model, moved).flatMap((row, k) =>
    assets.flatMap((twin, j) => {
      const i = moved[k];
      const correlation = row[j] / (std[i] * std[j]);
      if (!risky[j] || !(Math.abs(correlation) >= TWIN_CORRELATION) || moved.lastIndexOf(j, k) >= 0) return [];
      // Long one and short the other, with equal risk in each.
      const spread = (of: (asset: number) => number): number =>
        Math.abs(of(i) / std[i] - (Math.sign(correlation) * of(j)) / std[j]);
      const widening = spread((asset) => mean[asset] + shifts[asset] - 1) - spread((asset) => mean[asset] - 1);
      const risk = Math.sqrt(Math.max(DEPENDENT, 2 * (1 - Math.abs(correlation))) / periodsPerYear);
      return widening > SHARPE.twins * risk
        ? `${assets[i]} and ${twin} (${formatPercent(correlation)} correlated)`
        : [];
    }),
  );
  if (pairs.length === 0) return [];
  return [
    `--expected-returns sets near-twins apart: ${listSome(pairs, 3)}. The plan will favour one of them on that ` +
      'difference alone. Use --view, which moves correlated assets together.',
  ];
}
