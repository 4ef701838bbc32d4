import { mean, standardError } from '../../../numeric/statistics.js';
import { addScaled } from '../../dsa/vectors.js';
import type { ScaledLattice } from '../program.js';
import { sizeOfObjective, type Estimate, type Scheme, type Verdict } from '../run.js';
import { PassState, Tally } from './pass.js';
import { MemoryStepper } from './stepper.js';

/** The sampled passes behind one estimate of the policy's cost. */
const WINDOW = 50;
/** One pass in this many probes, once a constraint has been seen broken. */
const PROBE_PERIOD = 2;
/** The share of the gap that the inexact steps of all stages together may take. */
const INEXACT_SHARE = 0.25;
/** Work, as `workOf` counts it, that is spent on more digits than were asked for, and the gap at which it stops. */
const SPARE_WORK = 3e8;
const FINE = 1e-6;
/** The most relative violation seen in a problem that is reported as solved. */
const FEASIBLE = 1e-4;
const GROWTH = 10;
const LARGEST = { radius: 1e7, penalty: 1e10 };
/** No problem is called infeasible within a smaller radius. */
const INFEASIBLE_RADIUS = 1e5;
/** Constraints still broken at this price may not be feasible at all. */
const DOUBTFUL_PENALTY = 1000;

/** For a tree too large to keep: the nodes of the lattice remember subgradients, and each pass follows one path. */
export class MemoryScheme implements Scheme {
  readonly steppers: MemoryStepper[] = [];
  estimate: Estimate | undefined;
  private readonly state: PassState;
  private sampled: Tally[] = [];
  /** With the probing passes. */
  private recent: Tally[] = [];
  /** The best value of the first stage against its memory. It cannot exceed the optimum within the limits. */
  private lower: number = -Infinity;
  private smoothedGap: number = Infinity;
  private passes: number = 0;
  private seenBroken: boolean = false;

  /** With `feasibilityOnly`, the lattice has no costs, so any value above 0 is a violation that cannot be avoided. */
  constructor(
    lattice: ScaledLattice,
    private readonly tolerance: number,
    seed: number,
    private readonly feasibilityOnly: boolean,
  ) {
    this.state = new PassState(lattice, seed);
    for (let t = 0; t < lattice.depth; t++) this.steppers.push(new MemoryStepper(this.state, this.steppers.at(-1)));
  }

  review(value: number): Verdict | undefined {
    const { state } = this;
    const { tally, limits, probing } = state;
    // The pass that fills the memories has no estimate of the cost.
    if (this.lower > -Infinity) {
      if (this.recent.push(tally) > WINDOW) this.recent.shift();
      if (!probing && this.sampled.push(tally) > WINDOW) this.sampled.shift();
    }
    this.lower = Math.max(this.lower, value);
    this.seenBroken ||= this.isBroken(tally);
    state.tally = new Tally();
    state.probing = ++this.passes % (this.seenBroken ? PROBE_PERIOD : 5 * PROBE_PERIOD) === 0;
    if (probing || this.sampled.length < 2) return undefined;

    const { allowed, goal } = this.targets();
    const gapNow = Math.max(0, tally.cost - this.lower);
    this.smoothedGap = Math.min(0.8 * this.smoothedGap + 0.2 * gapNow, Math.abs(this.lower) + 1);
    state.accuracy = (INEXACT_SHARE * Math.max(this.smoothedGap, goal)) / state.lattice.depth;
    const { gap, violation } = (this.estimate = this.summarize());
    if (this.sampled.length < WINDOW) return undefined;

    const node = [...this.sampled, ...this.recent].reduce((worst, each) =>
      each.violation > worst.violation ? each : worst,
    ).violatedNode;
    const pressed = this.mean(({ pressure }) => pressure) > 0.05 * allowed;
    if (gap <= goal && pressed) return this.widen(tally.pressedNode);
    if (this.feasibilityOnly) {
      if (gap <= goal && this.lower > 1e-3 * FEASIBLE * limits.penalty) {
        // A far wider box may mend the violation, even if one twice as wide would hardly dent it.
        return limits.radius < INFEASIBLE_RADIUS ? this.widen(node, INFEASIBLE_RADIUS) : { status: 'infeasible', node };
      }
      return gap <= goal && violation <= FEASIBLE ? { status: 'converged' } : undefined;
    }
    if (gap <= goal && violation <= FEASIBLE) return { status: 'converged' };
    const keepsBreaking = this.recent.filter((each) => this.isBroken(each)).length > WINDOW / 5;
    // Constraints may be out of reach within the radius, and then no price would mend them.
    const isCramped = pressed && tally.pressure > 0.05 * allowed && limits.radius < LARGEST.radius;
    if (keepsBreaking && isCramped) return this.widen(tally.pressedNode);
    return keepsBreaking || gap <= goal ? this.raisePenalty(node) : undefined;
  }

  /** By more than inexact steps explain. */
  private isBroken({ chosenViolation: violation }: Tally): boolean {
    return violation > FEASIBLE && violation * this.state.limits.penalty > 2 * this.state.accuracy;
  }

  /** The gap that counts as converged, and the one to aim for now. */
  private targets(): { allowed: number; goal: number } {
    const { state, lower } = this;
    if (this.feasibilityOnly) {
      const allowed = Math.max(0.5 * FEASIBLE * state.limits.penalty, 0.5 * lower);
      return { allowed, goal: allowed };
    }
    const gross = this.mean((tally) => tally.gross);
    const size = sizeOfObjective(state.lattice, lower, gross);
    const allowed = this.tolerance * size;
    const fine = Math.min(allowed, FINE * Math.max(size, 1e-4 * gross));
    return { allowed, goal: state.solver.work > SPARE_WORK ? allowed : fine };
  }

  /** The remembered subgradients stay true, since the value only rises. */
  private raisePenalty(node: number): Verdict | undefined {
    const { limits } = this.state;
    const before = limits.penalty;
    limits.penalty = Math.min(LARGEST.penalty, GROWTH * before);
    [this.recent, this.sampled] = [[], []];
    return before < DOUBTFUL_PENALTY && limits.penalty >= DOUBTFUL_PENALTY ? { status: 'doubtful', node } : undefined;
  }

  /** The subgradients were those of a problem in a smaller box, so they go. */
  private widen(node: number, radius: number = GROWTH * this.state.limits.radius): Verdict | undefined {
    const { state } = this;
    if (state.limits.radius >= LARGEST.radius) return { status: 'unbounded', node };
    state.limits.radius = radius;
    state.forget();
    for (const query of state.queries) query.pull = 0;
    [this.recent, this.sampled, this.lower, this.smoothedGap] = [[], [], -Infinity, Infinity];
    return undefined;
  }

  /** By convexity, the mean of the recent first-stage decisions costs no more than the mean of their costs. */
  private summarize(): Estimate {
    const { sampled, lower } = this;
    const costs = sampled.map((tally) => tally.cost);
    const decisions = sampled[0].decisions.map(({ length }, branch) => {
      const average = new Float64Array(length);
      for (const tally of sampled) addScaled(1 / sampled.length, tally.decisions[branch], average);
      return average;
    });
    const violation = Math.max(...[...sampled, ...this.recent].map((tally) => tally.violation));
    return { objective: lower, gap: Math.max(0, mean(costs) - lower) + 2 * standardError(costs), violation, decisions };
  }

  private mean(of: (tally: Tally) => number): number {
    return this.sampled.reduce((sum, tally) => sum + of(tally), 0) / this.sampled.length;
  }
}
