import { addScaled, clamp } from '../../dsa/vectors.js';
import { pick, totalProbability } from '../../graph.js';
import type { Program } from '../program.js';
import type { NodeStepper } from '../run.js';
import type { WarmStart } from './node-solver.js';
import type { PassState } from './pass.js';

/** The prox term may cost this many times the error of the memory at the point that it chose. */
const PULL_BUDGET = 3;
const PULL_CHANGE = 1.3;

/**
 * A node takes its SPDT steps with G mixed from the ε-subgradients that its lattice node has seen. All the outcomes
 * of a stage do so, and one of them, drawn at random, also asks the next stage for a new subgradient.
 */
export class MemoryStepper implements NodeStepper {
  readonly point: Float64Array;
  readonly decision: Float64Array;
  value: number = 0;
  settled: boolean = true;
  draws: number = 0;
  private program!: Program;
  private u!: Float64Array;
  /** The node's weight in an expectation over the batch, and as the one draw of the path (0 if it is not). */
  private share: number = 0;
  private reach: number = 0;
  /** The branch that the path takes from here, and the sum of the probabilities of all branches. */
  private chosen: number = 0;
  private onward: number = 0;
  /** What the prox term added to the node's value. */
  private excess: number = 0;

  constructor(
    private readonly state: PassState,
    private readonly parent: MemoryStepper | undefined,
  ) {
    this.point = this.decision = new Float64Array(state.lattice.initialState.length);
  }

  enter(index: number, probability: number): void {
    const { parent } = this;
    this.share = probability * (parent?.reach ?? 1);
    if (!parent) this.reach = probability;
    else this.reach = index === parent.chosen ? parent.reach * parent.onward : 0;
  }

  start(program: Program, u: Float64Array): void {
    const { state, share, reach } = this;
    const { tally } = state;
    const { bracket } = state.solver;
    const memory = state.memoryOf(program);
    [this.program, this.u, this.draws] = [program, u, program.next.length];
    let taken = this.solve(state.answers[program.id]);
    this.value = state.values[program.id] = bracket.lower;
    this.settled = this.draws === 0 || (reach === 0 && memory.count > 0);
    if (this.draws === 0) {
      tally.cost += share * bracket.cost;
      tally.add(share, bracket, program.node);
    } else {
      // The values of all the outcomes are a control variate for the one that the path follows.
      tally.cost += (share - reach) * this.value;
    }
    if (!this.settled) {
      taken = this.solve(state.queries[program.id]);
      for (let j = 0; j < this.point.length; j++) this.point[j] = taken.x[j];
      this.excess = bracket.cost + memory.highest(this.point) - this.value;
      tally.cost += reach * bracket.cost;
      tally.add(reach, bracket, program.node);
      this.choose();
    }
    if (!this.parent) tally.decisions.push(taken.x.slice());
  }

  step(G: Float64Array, _k: number, _batch: number, recourseValue: number = NaN): boolean {
    const { state, program, point } = this;
    const memory = state.memoryOf(program);
    const query = state.queries[program.id];
    const error = recourseValue - memory.highest(point);
    const change = this.excess > PULL_BUDGET * Math.max(error, 0) ? 1 / PULL_CHANGE : PULL_CHANGE;
    query.pull = memory.count === 0 ? 1 : clamp(query.pull * change, 1e-12, 1e3);
    if (error > 0.1 * state.accuracy) memory.add(recourseValue, G, point);
    this.solve(state.answers[program.id]);
    this.value = state.solver.bracket.lower;
    return true;
  }

  addSubgradient(weight: number, out: Float64Array): void {
    const { program } = this;
    program.B.addTransposedProduct(weight, this.state.answers[program.id].y, out);
    addScaled(weight, program.incomingCost, out);
  }

  private solve(warm: WarmStart): WarmStart {
    const { state, program } = this;
    state.solver.solve(program, state.memoryOf(program), this.u, warm, state.accuracy);
    return warm;
  }

  private choose(): void {
    const { next } = this.program;
    const { probing, values, random } = this.state;
    this.onward = totalProbability(next);
    this.chosen = pick(next, random.uniform());
    if (!probing || random.uniform() * this.state.lattice.depth < 1) return;
    next.forEach(({ program }, index) => {
      if (values[program.id] > values[next[this.chosen].program.id]) this.chosen = index;
    });
  }
}
