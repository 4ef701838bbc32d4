import { InputError } from '../../errors.js';
import { checkData, checkVector, type Shape } from './check-data.js';
import { coneSize, projectOnDual, type Cone } from './cones.js';
import { DenseMatrix, isOperator, SparseMatrix, type Matrix, type Operator } from './operators.js';
import type { ConicStage, StageData } from './problem.js';
import { addScaled, allFinite, copy, dot } from './vectors.js';

/** One node's saddle problem, max over y in K* of min over x in X of ⟨b + B u - A x, y⟩ + h(x) + ṽ(x), and SPDT on it. */
export class Saddle<Noise> {
  readonly shape: Shape;
  readonly cone: Cone;
  /** The iterates x_k, y_k and y_{k-1}. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly yBefore: Float64Array;
  /** The linear term of the last primal step: c + G - Aᵀỹ. */
  readonly slope: Float64Array;
  /** b + B u. */
  readonly target: Float64Array;
  /** Multiplies η in each row. All ones, as printed, unless the rows are equilibrated. */
  readonly rowWeights: Float64Array;
  data: StageData = {};
  A: Operator;
  private B: Operator;
  private readonly rowScratch: Float64Array;
  private readonly curvature: Float64Array;
  private readonly subgradientOfF: Float64Array;
  private readonly noRows: Operator;
  private readonly denseA: DenseMatrix = new DenseMatrix([]);
  private readonly denseB: DenseMatrix = new DenseMatrix([]);

  constructor(
    readonly stage: ConicStage<Noise>,
    place: string,
    previous: number,
  ) {
    this.cone = stage.cone ?? [];
    const [variables, rows] = [stage.set.size, coneSize(this.cone)];
    this.shape = { place, variables, rows, previous };
    checkVector(place, 'start', stage.start, variables, 'variable of the set');
    this.x = new Float64Array(variables);
    this.slope = new Float64Array(variables);
    this.curvature = new Float64Array(variables);
    this.subgradientOfF = new Float64Array(variables);
    this.y = new Float64Array(rows);
    this.yBefore = new Float64Array(rows);
    this.target = new Float64Array(rows);
    this.rowScratch = new Float64Array(rows);
    this.rowWeights = new Float64Array(rows).fill(1);
    this.A = this.B = this.noRows = new SparseMatrix(0, 0, []);
    this.coldStart();
  }

  /** Takes up a node: its ξ and the previous stage's point u. */
  load(noise: Noise, u: Float64Array): void {
    const { data: source } = this.stage;
    const data = typeof source === 'function' ? source(noise) : source;
    if (typeof source === 'function' || data !== this.data) checkData(data, this.shape);
    this.data = data;
    this.A = this.view(data.A, this.denseA);
    this.B = this.view(data.B, this.denseB);
    if (data.curvature) copy(data.curvature, this.curvature);
    else this.curvature.fill(0);
    if (data.b) copy(data.b, this.target);
    else this.target.fill(0);
    this.B.addProduct(1, u, this.target);
    copy(this.y, this.yBefore);
  }

  coldStart(): void {
    copy(this.stage.start ?? this.stage.set.center, this.x);
    this.y.fill(0);
    this.yBefore.fill(0);
  }

  moveTo(x: Float64Array, y: Float64Array): void {
    copy(x, this.x);
    copy(y, this.y);
    copy(y, this.yBefore);
  }

  /** out = recourse + F′(x), the whole of G. Returns F(x). */
  subgradient(recourse: Float64Array, out: Float64Array): number {
    copy(recourse, out);
    if (!this.data.F) return 0;
    const value = this.data.F(this.x, this.subgradientOfF.fill(0));
    if (!Number.isFinite(value) || !allFinite(this.subgradientOfF)) {
      throw new InputError(`${this.shape.place}: F must return a finite value and subgradient everywhere on the set.`);
    }
    addScaled(1, this.subgradientOfF, out);
    return value;
  }

  /** The stochastic primal-dual transformation: (x_{k-1}, y_{k-1}, y_{k-2}) becomes (x_k, y_k, y_{k-1}). */
  spdt(G: Float64Array, theta: number, tau: number, eta: number): void {
    const { x, y, yBefore, slope, rowScratch, rowWeights, data } = this;

    // ỹ = θ (y_{k-1} - y_{k-2}) + y_{k-1}
    for (let i = 0; i < y.length; i++) rowScratch[i] = theta * (y[i] - yBefore[i]) + y[i];

    // x_k = argmin over X of ⟨b + B u - A x, ỹ⟩ + h(x) + ⟨G, x⟩ + τ P_X(x_{k-1}, x)
    copy(G, slope);
    if (data.c) addScaled(1, data.c, slope);
    this.A.addTransposedProduct(-1, rowScratch, slope);
    if (data.h) data.h.prox(x, slope, tau);
    else this.stage.set.prox(x, slope, this.curvature, tau, 0);

    // y_k = argmin over K* of ⟨A x_k - b - B u, y⟩ + η/2 ‖y - y_{k-1}‖²
    const shortfall = this.shortfall(x);
    for (let i = 0; i < y.length; i++) {
      yBefore[i] = y[i];
      y[i] += shortfall[i] / (eta * rowWeights[i]);
    }
    projectOnDual(this.cone, y);
  }

  /** h(x) + ⟨b + B u - A x, y⟩ */
  lagrangian(x: Float64Array, y: Float64Array): number {
    const { c, constant = 0, h } = this.data;
    let value = constant + (c ? dot(c, x) : 0) + (h ? h.value(x) : 0) + dot(this.shortfall(x), y);
    for (let j = 0; j < x.length; j++) value += 0.5 * this.curvature[j] * x[j] * x[j];
    return value;
  }

  /** The largest entry of δ, the least change that puts A x - b - B u in K. */
  violation(x: Float64Array): number {
    const delta = this.shortfall(x);
    projectOnDual(this.cone, delta);
    let largest = 0;
    for (let i = 0; i < delta.length; i++) largest = Math.max(largest, Math.abs(delta[i]));
    return largest;
  }

  /** out += weight · Bᵀy */
  addSubgradient(weight: number, y: Float64Array, out: Float64Array): void {
    this.B.addTransposedProduct(weight, y, out);
  }

  /** b + B u - A x, in a reused array. */
  private shortfall(x: Float64Array): Float64Array {
    copy(this.target, this.rowScratch);
    this.A.addProduct(-1, x, this.rowScratch);
    return this.rowScratch;
  }

  private view(matrix: Matrix | undefined, dense: DenseMatrix): Operator {
    if (matrix === undefined) return this.noRows;
    if (isOperator(matrix)) return matrix;
    dense.entries = matrix;
    return dense;
  }
}
