// The whole horizon as one convex program: mean less variance in each period along the expected path, less costs.
import type { FactorModel } from '../../../src/returns/models/model.js';
import { inShares, type KnownProblem } from '../../../test/support/dynamic/problems.js';
import { Program, type Affine, type Scs } from '../peers/scs-program.js';

/** SCS gives the same answers at 1,000, and takes longer. */
const OBJECTIVE_SCALE = 100;

/** Today's holdings as shares of wealth. Long only, and without borrowing unless the settings allow it. */
export function solveLookAhead(scs: Scs, { model, start, settings }: KnownProblem): number[] {
  const { intercept, loadings, residualStd, factors } = model as FactorModel;
  const cashRate = (settings.cashRate as { perPeriod: number } | undefined)?.perPeriod ?? 0;
  const costs = intercept.map((_, i) => (Array.isArray(settings.cost) ? settings.cost[i] : settings.cost) as number);
  // A typical holding is 1.
  const unit = intercept.length;
  const bend = (OBJECTIVE_SCALE * settings.riskAversion!) / unit;
  const opening = inShares(start.holdings);
  const program = new Program();
  let held: Affine[] = opening.map((share) => ({ constant: unit * share, terms: [] }));
  let today: number[] | undefined;
  for (let t = 1; t < settings.stages!; t++) {
    const expected = factors.current.map((value, j) => value * factors.persistence[j] ** t);
    const gross = intercept.map((base, i) => loadings[i].reduce((sum, one, j) => sum + one * expected[j], base));
    const z = gross.map((mean, i) =>
      program.variable(-OBJECTIVE_SCALE * (mean - 1 - cashRate), bend * residualStd[i] ** 2),
    );
    const spent = z.flatMap((holding, i): Affine['terms'] => {
      const [bought, sold] = [0, 1].map(() => program.variable(OBJECTIVE_SCALE * costs[i], 0));
      for (const one of [holding, bought, sold]) program.nonNegative.push({ constant: 0, terms: [[one, 1]] });
      program.zero.push({ ...held[i], terms: [...held[i].terms, [bought, 1], [sold, -1], [holding, -1]] });
      return [
        [holding, -1],
        [bought, -costs[i]],
        [sold, -costs[i]],
      ];
    });
    if (!settings.allowShort) program.nonNegative.push({ constant: unit, terms: spent });
    factors.shockStd.forEach((std, j) => {
      const exposure = z.map((holding, i) => [holding, loadings[i][j]] as const).filter(([, loading]) => loading !== 0);
      program.zero.push({ constant: 0, terms: [...exposure, [program.variable(0, bend * std ** 2), -1]] });
    });
    // Exponential utility judges amounts. Power utility judges weights, which drift against the growth of wealth.
    const growth =
      settings.utility === 'exponential'
        ? 1
        : opening.reduce((sum, share, i) => sum + share * (gross[i] - 1 - cashRate), 1 + cashRate);
    held = z.map((holding, i) => ({ constant: 0, terms: [[holding, gross[i] / growth]] }));
    today ??= z;
  }
  const x = program.solve(scs);
  return today!.map((variable) => Math.max(0, x[variable] / unit));
}
