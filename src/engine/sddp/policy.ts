import type { Random } from '../../numeric/random.js';
import { addScaled } from '../dsa/vectors.js';
import { pick, ROOT, totalProbability, transitionsFrom, type Chance, type Transition } from '../graph.js';
import type { Extent } from './audit.js';
import { cutThrough } from './cut-pool.js';
import { PrecisionError, type Highs } from './highs.js';
import { NodeProgram, type NodeSolution } from './node-program.js';
import type { Lattice } from './problem.js';

/** One node on a path, with what the policy did there. */
export interface Visit extends NodeSolution {
  readonly node: number;
  readonly outcome: number;
  /** The discount on the way to it; for a first node, its probability. */
  readonly weight: number;
}

/** Unwinds the passes when a run must end at once. */
export class Halt extends Error {
  constructor(
    readonly status: 'infeasible' | 'unbounded' | 'time-limit',
    readonly node?: string,
  ) {
    super(status);
  }
}

const BOX = { first: 1, growth: 10, largest: 1e10, patience: 5 };
const MOST_FEASIBILITY_CUTS = 10_000;
/** The paths of one pass may each find the same cut. Far more copies mean that HiGHS cannot see it. */
const MOST_REPEATS = 200;

/** The cuts of every node, and the passes that follow and improve them. */
export class Policy {
  readonly programs: NodeProgram[] = [];
  /** Called before each linear program, and may throw a `Halt`. */
  checkClock: () => void = () => {};
  private readonly largestBox: number;
  private readonly radii: number[];
  private readonly started: boolean[];
  private lastInfeasible?: string;

  constructor(
    highs: Highs,
    readonly lattice: Lattice,
    private readonly random: Random,
    extent?: Extent,
  ) {
    this.largestBox = Math.max(BOX.largest, BOX.growth * (extent?.farthest ?? 0));
    this.programs = lattice.nodes.map(
      (node, index) => new NodeProgram(highs, node, node.name ?? `node ${index + 1}`, extent),
    );
    this.radii = lattice.nodes.map(() => BOX.first);
    this.started = lattice.nodes.map(() => false);
  }

  dispose(): void {
    for (const program of this.programs) program.dispose();
  }

  arcsFrom(node: number): readonly Transition[] {
    return transitionsFrom(this.lattice, node).filter((arc) => arc.probability > 0);
  }

  /** Solves every node and outcome that can follow `parent`. False if one is infeasible, which cuts `state` off. */
  branch(parent: number, state: Float64Array, onChild: (child: Visit) => boolean | void): boolean {
    for (const { node, probability } of this.arcsFrom(parent)) {
      const { outcomes } = this.programs[node];
      for (let outcome = 0; outcome < outcomes.length; outcome++) {
        const weight = probability * outcomes[outcome].probability;
        if (weight === 0) continue;
        const solution = this.decide(parent, node, outcome, state);
        if (!solution || onChild({ node, outcome, weight, ...solution }) === false) return false;
      }
    }
    return true;
  }

  /** Follows the policy along one sampled path after `parent`. An incomplete path has met an infeasible node. */
  forward(parent: number, state: Float64Array): { visits: Visit[]; complete: boolean } {
    const visits: Visit[] = [];
    for (let weight = 1, arcs = this.arcsFrom(parent); arcs.length > 0; arcs = this.arcsFrom(parent)) {
      const { node } = arcs[this.pick(arcs)];
      const outcome = this.pick(this.programs[node].outcomes);
      const solution = this.decide(parent, node, outcome, state);
      if (!solution) return { visits, complete: false };
      weight *= totalProbability(arcs);
      visits.push({ node, outcome, weight, ...solution });
      [parent, state] = [node, solution.state];
    }
    return { visits, complete: true };
  }

  /** Cuts at every distinct state on the paths, from the last stage to the first. Says whether any cut was new. */
  backward(paths: readonly (readonly Pick<Visit, 'node' | 'state'>[])[]): boolean {
    let learnt = false;
    for (let t = Math.max(...paths.map(({ length }) => length)) - 1; t >= 0; t--) {
      const trials = paths.flatMap((path) => path[t] ?? []);
      trials.forEach(({ node, state }, k) => {
        const first = trials.findIndex((other) => other.node === node && other.state.every((x, i) => x === state[i]));
        if (first === k && this.arcsFrom(node).length > 0 && this.cutAt(node, state)) learnt = true;
      });
    }
    return learnt;
  }

  pick(choices: readonly Chance[]): number {
    return pick(choices, this.random.uniform());
  }

  private cutAt(node: number, state: Float64Array): boolean {
    const slope = new Float64Array(state.length);
    let value = 0;
    const feasible = this.branch(node, state, (child) => {
      value += child.weight * child.value;
      addScaled(child.weight, child.slope, slope);
    });
    return !feasible || this.programs[node].addOptimalityCut(cutThrough(value, slope, state), state);
  }

  /**
   * Solves a node, with a value that is a true lower bound: a node without cuts, or with too few to bound its
   * program, first gets more. An infeasible node gives its parent a feasibility cut and returns nothing.
   */
  private decide(parent: number, node: number, outcome: number, u: Float64Array): NodeSolution | undefined {
    const program = this.programs[node];
    const isLast = this.arcsFrom(node).length === 0;
    if (!this.started[node]) {
      this.started[node] = true;
      if (program.node.start && !isLast) this.cutAt(node, Float64Array.from(program.node.start));
    }
    for (let fruitless = 0; ;) {
      this.checkClock();
      const solution = program.solve(outcome, u);
      if (solution === 'infeasible') return void this.cutOff(parent, program, outcome, u);
      if (solution !== 'unbounded') {
        if (isLast || program.cuts.boundsCost) return solution;
        this.cutAt(node, solution.state);
        continue;
      }
      if (isLast || this.radii[node] > this.largestBox) throw new Halt('unbounded', program.name);
      // Learn the cost-to-go at the edge of a box, which grows once that teaches nothing more.
      const far = program.solveInBox(outcome, u, this.radii[node]);
      if (typeof far !== 'string') {
        const { visits, complete } = this.forward(node, far.state);
        fruitless = this.backward([[{ node, state: far.state }, ...visits]]) || !complete ? 0 : fruitless + 1;
        if (fruitless < BOX.patience) continue;
      }
      this.radii[node] *= BOX.growth;
      fruitless = 0;
    }
  }

  private cutOff(parent: number, program: NodeProgram, outcome: number, u: Float64Array): void {
    if (program.cuts.feasibility.length === 0) this.lastInfeasible = program.name;
    if (parent === ROOT) throw new Halt('infeasible', this.lastInfeasible ?? program.name);
    const { cuts } = this.programs[parent];
    const cut = program.feasibilityCut(outcome, u);
    const repeats = cuts.feasibility.filter(
      ({ intercept, slope }) => intercept === cut.intercept && slope.every((each, i) => each === cut.slope[i]),
    );
    if (cuts.feasibility.length >= MOST_FEASIBILITY_CUTS || repeats.length >= MOST_REPEATS) {
      throw new PrecisionError(`${program.name} stays infeasible however it is cut off. It may be badly scaled.`);
    }
    cuts.addFeasibility(cut);
  }
}
