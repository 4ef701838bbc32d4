import type { Plan } from '../../portfolio/problem/plan.js';

/**
 * The paper's problem with independent returns μ + σε, in units of the starting wealth. The FV of a fixed plan is then
 * exact, by a recursion on means and variances. This file shares no code with the solvers or the evaluator.
 */
export interface IndependentProblem {
  readonly mean: readonly number[];
  readonly std: readonly number[];
  readonly periods: number;
  readonly cost: number;
  readonly tradeLimit: number;
  /** u(W) = W - bW². */
  readonly b: number;
}

export interface BestFixedPlan {
  readonly value: number;
  /** No fixed plan is below `value - gap`. */
  readonly gap: number;
  /** With purchases and sales netted. The optimum may do both at once, to shed wealth beyond the utility's peak. */
  readonly plan: Plan;
}

const GAP = 1e-7;
const MOST_STEPS = 50_000;

// A point holds the first split (n assets, then cash), and for each period n purchases and then n sales.
const purchasesAt = (n: number, period: number): number => n + 1 + 2 * n * period;

export function exactValue(problem: IndependentProblem, { initial, initialCash, trades }: Plan): number {
  const sides = trades.flatMap((row) => [...row.map((d) => Math.max(0, d)), ...row.map((d) => Math.max(0, -d))]);
  const point = Float64Array.from([...initial, initialCash, ...sides]);
  return new MomentRecursion(problem).evaluate(point, new Float64Array(point.length));
}

class MomentRecursion {
  /** By period and asset, the mean holding after trades. */
  private readonly invested: Float64Array;
  private readonly meanWealth: Float64Array;

  constructor(private readonly problem: IndependentProblem) {
    this.invested = new Float64Array(problem.periods * problem.mean.length);
    this.meanWealth = new Float64Array(problem.periods);
  }

  /** Σ_t -E u(W_t), with E W² = (E W)² + Σ_i Var x_i. Writes the gradient. */
  evaluate(point: Float64Array, gradient: Float64Array): number {
    const { mean, std, periods, cost, b } = this.problem;
    const { invested, meanWealth } = this;
    const n = mean.length;
    let value = 0;
    meanWealth.fill(point[n]);
    for (let i = 0; i < n; i++) {
      let [held, variance, spent] = [point[i], 0, 0];
      for (let t = 0; t < periods; t++) {
        const at = purchasesAt(n, t) + i;
        const z = (invested[t * n + i] = held + point[at] - point[at + n]);
        spent += (1 + cost) * point[at] - (1 - cost) * point[at + n];
        variance = (mean[i] ** 2 + std[i] ** 2) * variance + (std[i] * z) ** 2;
        held = mean[i] * z;
        meanWealth[t] += held - spent;
        value += b * variance;
      }
    }
    for (const wealth of meanWealth) value += b * wealth * wealth - wealth;

    // The same recursion backwards: what one more unit of holding, variance and cash adds to the value.
    for (let i = 0; i < n; i++) {
      let [perHeld, perVariance, perCash] = [0, 0, 0];
      for (let t = periods - 1; t >= 0; t--) {
        const at = purchasesAt(n, t) + i;
        const perWealth = 2 * b * meanWealth[t] - 1;
        perCash += perWealth;
        perVariance = b + (mean[i] ** 2 + std[i] ** 2) * perVariance;
        perHeld = mean[i] * (perHeld + perWealth) + 2 * perVariance * std[i] ** 2 * invested[t * n + i];
        gradient[at] = perHeld - (1 + cost) * perCash;
        gradient[at + n] = (1 - cost) * perCash - perHeld;
      }
      gradient[i] = perHeld;
      gradient[n] = perCash;
    }
    return value;
  }
}

/** Accelerated projected gradient with restarts, until the Frank–Wolfe gap proves the value. */
export function bestFixedPlan(problem: IndependentProblem): BestFixedPlan {
  const { periods, tradeLimit } = problem;
  const n = problem.mean.length;
  const recursion = new MomentRecursion(problem);
  const vector = (): Float64Array => new Float64Array(purchasesAt(n, periods));
  const [ahead, gradient, gradientNext] = [vector(), vector(), vector()];
  let [x, next] = [vector().fill(1 / (n + 1), 0, n + 1), vector()];
  ahead.set(x);
  let [value, gap, curvature, momentum] = [NaN, Infinity, 1e-3, 0];
  for (let step = 0; step < MOST_STEPS && gap > GAP; step++) {
    recursion.evaluate(ahead, gradient);
    for (let j = 0; j < x.length; j++) next[j] = ahead[j] - gradient[j] / curvature;
    project(next, n + 1, tradeLimit);
    value = recursion.evaluate(next, gradientNext);
    gap = frankWolfeGap(next, gradientNext, n + 1, tradeLimit);
    let [bend, length, turn] = [0, 0, 0];
    for (let j = 0; j < x.length; j++) {
      const move = next[j] - ahead[j];
      bend += (gradientNext[j] - gradient[j]) * move;
      length += move * move;
      turn += move * (next[j] - x[j]);
    }
    if (bend > curvature * length && gap > GAP) {
      curvature *= 2;
      continue;
    }
    momentum = turn < 0 ? 0 : momentum + 1;
    for (let j = 0; j < x.length; j++) ahead[j] = next[j] + (momentum / (momentum + 3)) * (next[j] - x[j]);
    [x, next] = [next, x];
  }
  const initial = Array.from(x.subarray(0, n));
  const net = (t: number): number[] => initial.map((_, i) => x[purchasesAt(n, t) + i] - x[purchasesAt(n, t) + n + i]);
  return {
    value,
    gap,
    plan: { initial, initialCash: x[n], trades: Array.from({ length: periods }, (_, t) => net(t)) },
  };
}

/** The first `split` entries onto the unit simplex, and the others onto [0, limit]. */
function project(point: Float64Array, split: number, limit: number): void {
  const sorted = point.slice(0, split).sort().reverse();
  let [sum, threshold] = [0, -Infinity];
  for (let k = 0; k < split; k++) threshold = Math.max(threshold, ((sum += sorted[k]) - 1) / (k + 1));
  for (let j = 0; j < point.length; j++) {
    point[j] = Math.max(0, j < split ? point[j] - threshold : Math.min(limit, point[j]));
  }
}

/** How far the tangent at `point` falls over the feasible set: by convexity, the most that is left to gain. */
function frankWolfeGap(point: Float64Array, gradient: Float64Array, split: number, limit: number): number {
  let [gap, steepest] = [0, Infinity];
  for (let j = 0; j < point.length; j++) {
    gap += gradient[j] * point[j];
    if (j < split) steepest = Math.min(steepest, gradient[j]);
    else if (gradient[j] < 0) gap -= gradient[j] * limit;
  }
  return Math.max(0, gap - steepest);
}
