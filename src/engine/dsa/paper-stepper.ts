import { InputError } from '../../errors.js';
import { ConicStepper } from './conic-stepper.js';
import { NormEstimator } from './operator-norm.js';
import type { Saddle } from './saddle.js';
import { ruleFor, stepRules, type RuleConstants, type StepSizes } from './step-rules.js';

// The rules give τ = 0 at the first strongly convex step, and η = 0 where A = 0 and y cannot affect x.
const NEARLY_ZERO = 1e-12;

/** I-PDSA as printed: a cold start at every node, and one of the four step rules. */
export class PaperStepper<Noise> extends ConicStepper<Noise> {
  private readonly rule: (typeof stepRules)['convex'];
  private readonly needsM: boolean;
  private readonly constants: RuleConstants;
  private readonly sizes: StepSizes = { w: 0, tau: 0, eta: 0 };
  private readonly norms: NormEstimator;
  private N: number = 0;

  constructor(
    saddle: Saddle<Noise>,
    isFirst: boolean,
    private readonly isLast: boolean,
  ) {
    super(saddle);
    const { place, rows, variables } = saddle.shape;
    const { rule: chosen, ...given } = saddle.stage.constants ?? {};
    for (const [name, value] of Object.entries(given)) {
      const mayBeZero = name === 'M' || name === 'normA';
      if (value === undefined || (Number.isFinite(value) && (value > 0 || (mayBeZero && value === 0)))) continue;
      throw new InputError(`${place}: constants.${name} is ${value}. Give a finite positive number.`);
    }
    const name = chosen ?? ruleFor(!isFirst && !isLast, given.mu !== undefined);
    if (!Object.hasOwn(stepRules, name)) {
      throw new InputError(`${place}: no step rule is named '${name}'. Give ${Object.keys(stepRules).join(', ')}.`);
    }
    const { M = 0, omega = Math.sqrt(saddle.stage.set.diameterSquared), normA = 0, alpha = 1, mu = 0 } = given;
    const strong = name.startsWith('strongly');
    if (strong && mu === 0) throw new InputError(`${place}: the rule '${name}' needs constants.mu.`);
    if (!strong && M > 0 && omega === Infinity) {
      throw new InputError(`${place}: the set is unbounded, so the rule '${name}' needs constants.omega.`);
    }
    this.rule = stepRules[name];
    this.needsM = !strong && given.M === undefined;
    this.constants = { M, omega: omega || 1, normA, alpha, mu };
    this.norms = new NormEstimator(rows, variables);
  }

  start(noise: Noise, previous: Float64Array, iterations: number): void {
    const { saddle } = this;
    saddle.load(noise, previous);
    saddle.coldStart();
    if (this.needsM && (!this.isLast || saddle.data.F)) {
      throw new InputError(`${saddle.shape.place}: the paper's convex step rules need constants.M.`);
    }
    this.constants.normA = saddle.stage.constants?.normA ?? this.norms.measure(saddle.A);
    this.N = iterations;
    this.sizes.w = 0;
    this.sum.clear();
  }

  step(recourse: Float64Array, k: number, _batch: number, recourseValue: number = NaN): boolean {
    const { saddle, sizes, G } = this;
    const value = saddle.subgradient(recourse, G) + recourseValue;
    const wBefore = sizes.w;
    this.rule(k, this.N, this.constants, sizes);
    saddle.spdt(G, wBefore / sizes.w, sizes.tau || NEARLY_ZERO, sizes.eta || 1);
    this.sum.add(sizes.w, saddle.x, saddle.y, value);
    return false;
  }
}
