import { Random } from '../../../numeric/random.js';
import type { Program, ScaledLattice } from '../program.js';
import type { Bracket, Limits } from './node-saddle.js';
import { NodeSolver, WarmStart } from './node-solver.js';
import { SubgradientMemory } from './subgradients.js';

const SLOTS = 1000;

/** What one pass saw of the policy that it followed. */
export class Tally {
  /** An unbiased estimate of the policy's expected cost. */
  cost: number = 0;
  gross: number = 0;
  pressure: number = 0;
  violation: number = 0;
  /** The nodes where the last two were largest. */
  pressedNode: number = 0;
  violatedNode: number = 0;
  /** The largest violation by a solve that finished. One that ran out of steps says nothing about the penalty. */
  chosenViolation: number = 0;
  readonly decisions: Float64Array[] = [];

  /** Counts a decision that the policy takes with probability `reach`. */
  add(reach: number, { gross, pressure, violation, isTight }: Bracket, node: number): void {
    if (isTight) this.chosenViolation = Math.max(this.chosenViolation, violation);
    if (reach * pressure > this.pressure) this.pressedNode = node;
    if (violation > this.violation) [this.violation, this.violatedNode] = [violation, node];
    this.gross += reach * gross;
    this.pressure += reach * pressure;
  }
}

/** What the stages share: a memory for each node of the lattice, and two warm starts for each of its outcomes. */
export class PassState {
  readonly limits: Limits = { radius: 100, penalty: 30 };
  readonly random: Random;
  readonly solver: NodeSolver;
  /** For the solve that gives ȳ, and for the one that gives the point at which the next stage is asked. */
  readonly answers: readonly WarmStart[];
  readonly queries: readonly WarmStart[];
  /** The duality gap at which a node's steps stop. */
  accuracy: number = 0.1;
  tally: Tally = new Tally();
  /** True in a pass that follows the dearest outcomes, to find constraints that only rare paths break. */
  probing: boolean = false;
  /** The value of each program at its last solve. */
  readonly values: Float64Array;
  private memories: SubgradientMemory[] = [];

  constructor(
    readonly lattice: ScaledLattice,
    seed: number,
  ) {
    this.random = new Random(seed);
    this.solver = new NodeSolver(lattice, this.limits);
    this.values = new Float64Array(lattice.programs.length);
    this.answers = lattice.programs.map((program) => new WarmStart(program));
    this.queries = lattice.programs.map((program) => new WarmStart(program));
  }

  memoryOf({ node, next }: Program): SubgradientMemory {
    return (this.memories[node] ??= new SubgradientMemory(this.lattice.initialState.length, next.length && SLOTS));
  }

  forget(): void {
    this.memories = [];
  }
}
