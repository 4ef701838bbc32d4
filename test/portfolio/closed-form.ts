// Without costs or limits, quadratic utility has a closed form (Li and Ng, 2000). With B the peak of u,
// u(W) = 1/(4b) - b(B - W)², and the best last trade leaves E(B - W')² = (B - W)² / (1 + Sharpe²).
import { inverse, Matrix } from 'ml-matrix';
import type { FactorModel } from '../../src/returns/models/model.js';

const column = (values: readonly number[]) => Matrix.columnVector([...values]);
const form = (a: Matrix, M: Matrix, b: Matrix) => a.transpose().mmul(M).mmul(b).get(0, 0);

/** The three-stage objective at wealth 1 for a model with one factor, as a function of today's holdings. */
export function frictionlessProblem(model: FactorModel, riskAversion: number) {
  const b = riskAversion / (2 * (1 + riskAversion));
  const room = 1 / (2 * b) - 1;
  const [current, persistence, shockStd] = Object.values(model.factors).map(([value]) => value);
  const beta = column(model.loadings.map(([loading]) => loading));
  const residual = Matrix.diag(model.residualStd.map((std) => std ** 2));
  const precision = inverse(Matrix.add(residual, beta.mmul(beta.transpose()).mul(shockStd ** 2)));
  const excessAt = (factor: number) => Matrix.mul(beta, factor).add(column(model.intercept)).sub(1);

  // The objective is b·(mass·room² - 2·room·pull·z + z·H·z) - 1/(2b), integrated over the factor by the trapezoid rule.
  const H = Matrix.zeros(beta.rows, beta.rows);
  const pull = Matrix.zeros(beta.rows, 1);
  let mass = 0;
  for (let step = -32; step <= 32; step++) {
    const shock = step / 4;
    const factor = persistence * current + shockStd * shock;
    const [excess, next] = [excessAt(factor), excessAt(persistence * factor)];
    const density = Math.exp(-0.5 * shock ** 2) / Math.sqrt(2 * Math.PI) / 4;
    const weight = density * (1 + 1 / (1 + form(next, precision, next)));
    mass += weight;
    pull.add(Matrix.mul(excess, weight));
    H.add(excess.mmul(excess.transpose()).add(residual).mul(weight));
  }
  const objective = (holdings: readonly number[]) => {
    const z = column(holdings);
    return b * (mass * room ** 2 - 2 * room * pull.dot(z) + form(z, H, z)) - 1 / (2 * b);
  };
  return { objective, best: inverse(H).mmul(pull).mul(room).to1DArray() };
}
