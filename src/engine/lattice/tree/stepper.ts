import { projectOnDual } from '../../dsa/cones.js';
import type { Program } from '../program.js';
import type { NodeStepper } from '../run.js';
import type { TreeIterates } from './iterates.js';

/**
 * One SPDT step at each visit to a node, from where that node stopped in the pass before. The dual half comes first,
 * so that a node can hand Bᵀỹ to its parent within the same pass.
 */
export class TreeStepper implements NodeStepper {
  readonly point: Float64Array;
  readonly decision: Float64Array;
  draws: number = 0;
  /** The probability of the node. */
  private reach: number = 1;
  private program!: Program;
  private from: number = 0;
  private readonly yTilde: Float64Array;
  private readonly slope: Float64Array;

  constructor(
    private readonly tree: TreeIterates,
    private readonly parent: TreeStepper | undefined,
  ) {
    this.point = this.decision = new Float64Array(tree.lattice.variables);
    this.slope = new Float64Array(tree.lattice.variables);
    this.yTilde = new Float64Array(tree.lattice.rows);
  }

  enter(_index: number, probability: number): void {
    this.reach = probability * (this.parent?.reach ?? 1);
  }

  start(program: Program, u: Float64Array): void {
    const { tree, point, yTilde } = this;
    const { A, B, b } = program;
    const { weight, pull, nextX, nextY } = tree;
    const { x, y } = tree.current;
    const sigma = tree.steps.y;
    this.program = program;
    this.draws = program.next.length;
    this.from = nextX;
    tree.nextX += A.columns;
    tree.nextY += A.rows;
    for (let j = 0; j < A.columns; j++) point[j] = x[nextX + j];

    // y_k = argmin over K* of ⟨A x - b - B u, y⟩ + η/2 ‖y - y_{k-1}‖²
    for (let i = 0; i < b.length; i++) yTilde[i] = b[i];
    B.addProduct(1, u, yTilde);
    A.addProduct(-1, point, yTilde);
    for (let i = 0; i < b.length; i++) yTilde[i] = y[nextY + i] + weight * sigma[nextY + i] * yTilde[i];
    projectOnDual(program.cone, yTilde);

    // ỹ = (y_k - y_{k-1}) + y_k
    const latest = tree.latest.y;
    const anchor = tree.anchor.y;
    let moved = 0;
    for (let i = 0, at = nextY; i < b.length; i++, at++) {
      const move = yTilde[i] - y[at];
      moved += (move * move) / sigma[at];
      latest[at] = yTilde[i];
      yTilde[i] += move;
      y[at] = yTilde[i] + pull * (anchor[at] - yTilde[i]);
    }
    tree.moved += (this.reach * moved) / weight;
  }

  /** x_k = argmin over X of h(x) + ⟨G - Aᵀỹ, x⟩ + τ/2 ‖x - x_{k-1}‖² */
  step(G: Float64Array): boolean {
    const { tree, program, point, slope } = this;
    const { c, curvature, lower, upper } = program;
    const { weight, pull } = tree;
    const tau = tree.steps.x;
    for (let j = 0; j < c.length; j++) slope[j] = c[j] + G[j];
    program.A.addTransposedProduct(-1, this.yTilde, slope);
    const { x } = tree.current;
    const latest = tree.latest.x;
    const anchor = tree.anchor.x;
    let moved = 0;
    for (let j = 0, at = this.from; j < c.length; j++, at++) {
      const stiffness = weight * tau[at];
      const free = (stiffness * point[j] - slope[j]) / (stiffness + curvature[j]);
      const next = free < lower[j] ? lower[j] : free > upper[j] ? upper[j] : free;
      const move = next - point[j];
      moved += stiffness * move * move;
      latest[at] = next;
      x[at] = next + move + pull * (anchor[at] - next - move);
    }
    tree.moved += this.reach * moved;
    return true;
  }

  addSubgradient(weight: number, out: Float64Array): void {
    const { B, incomingCost } = this.program;
    B.addTransposedProduct(weight, this.yTilde, out);
    for (let j = 0; j < incomingCost.length; j++) out[j] += weight * incomingCost[j];
  }
}
