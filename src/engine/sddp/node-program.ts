import { audit, type Extent } from './audit.js';
import { CutPool, cutThrough, type Cut } from './cut-pool.js';
import { HeldProgram } from './held-program.js';
import { createModel, PrecisionError, runModel, type Highs, type LpStatus, type Model } from './highs.js';
import type { Entries, LatticeNode, LinearStage } from './problem.js';

export interface NodeSolution {
  readonly decision: Float64Array;
  /** The outgoing state. */
  readonly state: Float64Array;
  /** This node's own cost. */
  readonly cost: number;
  /** With the cuts' estimate of the cost-to-go. */
  readonly value: number;
  /** A subgradient of `value` in the incoming state. */
  readonly slope: Float64Array;
}

const NOTHING = new Float64Array(0);

/** One node's linear program. It stays in HiGHS, so that each solve starts from the last basis. */
export class NodeProgram {
  readonly outcomes: readonly (LinearStage & { readonly probability: number })[];
  readonly cuts: CutPool;
  private readonly model: Model;
  /** Also the index of θ, the cost-to-go, which is held at 0 until it has a cut. */
  private readonly columns: number;
  private readonly rowLower: Float64Array;
  private readonly rowUpper: Float64Array;
  private readonly held: HeldProgram;

  constructor(
    private readonly highs: Highs,
    readonly node: LatticeNode,
    readonly name: string,
    private readonly extent?: Extent,
  ) {
    const { stage, outcomes = [{ probability: 1 }] } = node;
    this.outcomes = outcomes.map((outcome) => ({
      ...stage,
      ...Object.fromEntries(Object.entries(outcome).filter(([, value]) => value !== undefined)),
      probability: outcome.probability,
    }));
    this.columns = stage.cost.length;
    this.rowLower = Float64Array.from(stage.rowLower);
    this.rowUpper = Float64Array.from(stage.rowUpper);
    this.model = createModel(highs, {
      ...stage,
      cost: [...Array.from(stage.cost), 1],
      lower: [...Array.from(stage.lower), 0],
      upper: [...Array.from(stage.upper), 0],
    });
    this.held = new HeldProgram(this.model, stage);
    this.cuts = new CutPool(this.model, this.rowLower.length, node.state, this.columns);
  }

  dispose(): void {
    this.model.dispose();
  }

  addOptimalityCut(cut: Cut, state: Float64Array): boolean {
    if (!this.cuts.boundsCost) this.model.changeColBounds(this.columns, this.extent?.floor ?? -Infinity, Infinity);
    return this.cuts.addOptimality(cut, state);
  }

  solve(outcome: number, u: Float64Array): NodeSolution | Exclude<LpStatus, 'optimal'> {
    const stage = this.outcomes[outcome];
    if (this.columns + this.rowLower.length + (this.node.next?.length ?? 0) === 0) return withStateCost(stage, u);
    return this.solveStage(stage, u);
  }

  /** Solves with every infinite bound replaced by one `radius` away. Its value and slope bound nothing. */
  solveInBox(outcome: number, u: Float64Array, radius: number): NodeSolution | Exclude<LpStatus, 'optimal'> {
    const stage = this.outcomes[outcome];
    const lower = Array.from(stage.lower, (low, j) => (low > -Infinity ? low : Math.min(0, stage.upper[j]) - radius));
    const upper = Array.from(stage.upper, (up, j) => (up < Infinity ? up : Math.max(0, stage.lower[j]) + radius));
    return this.solveStage({ ...stage, lower, upper }, u);
  }

  /** A tangent at u of the least total violation of the rows: every feasible incoming state keeps it below 0. */
  feasibilityCut(outcome: number, u: Float64Array): Cut {
    const stage = this.outcomes[outcome];
    this.shiftRows(stage, u);
    const { columns } = this;
    const { feasibility } = this.cuts;
    const rowLower = [...this.rowLower, ...feasibility.map(() => -Infinity)];
    const slacks = new Array<number>(2 * rowLower.length);
    const A: Entries = [
      ...stage.A,
      ...feasibility.flatMap(({ slope }, k) =>
        this.node.state.map((column, i) => [this.rowLower.length + k, column, slope[i]] as const),
      ),
      ...rowLower.flatMap((_, i) => [[i, columns + 2 * i, 1] as const, [i, columns + 2 * i + 1, -1] as const]),
    ];
    const elastic = createModel(this.highs, {
      cost: [...new Array<number>(columns).fill(0), ...slacks.fill(1)],
      lower: [...Array.from(stage.lower), ...slacks.fill(0)],
      upper: [...Array.from(stage.upper), ...slacks.fill(Infinity)],
      A,
      rowLower,
      rowUpper: [...this.rowUpper, ...feasibility.map(({ intercept }) => -intercept)],
    });
    try {
      // Only crossed bounds defeat the slacks, and then no state helps.
      if (runModel(elastic, this.name) !== 'optimal') return { intercept: 1, slope: new Float64Array(u.length) };
      return cutThrough(elastic.getObjectiveValue(), slopeOf(stage, elastic.getSolution().rowDual, u), u);
    } finally {
      elastic.dispose();
    }
  }

  private solveStage(stage: LinearStage, u: Float64Array): NodeSolution | Exclude<LpStatus, 'optimal'> {
    const { model, cuts, columns, extent } = this;
    this.shiftRows(stage, u);
    this.held.become(stage, this.rowLower, this.rowUpper);
    for (;;) {
      const status = runModel(model, this.name);
      if (status === 'unbounded' && cuts.loadAll()) continue;
      if (status === 'unbounded' && extent?.floor === 0)
        throw new PrecisionError(`HiGHS sees a false ray in ${this.name}.`);
      if (status !== 'optimal') return status;
      const { colValue, rowDual } = model.getSolution();
      if (cuts.loadViolated(this.stateIn(colValue), colValue[columns])) continue;
      cuts.noteBinding(rowDual);
      const decision = colValue.subarray(0, columns);
      const audited =
        extent &&
        audit(
          { stage, u, state: this.node.state, cuts: cuts.binding(rowDual, extent.floor) },
          decision,
          rowDual,
          extent,
        );
      const slope = slopeOf(stage, rowDual, u);
      const fixed = (stage.constant ?? 0) + (stage.stateCost?.(u, slope) ?? 0);
      let cost = fixed + (audited?.penalty ?? 0);
      for (let j = 0; j < columns; j++) cost += stage.cost[j] * decision[j];
      const value = audited ? fixed + audited.bound : cost + colValue[columns];
      return { decision, state: this.stateIn(decision), cost, value, slope };
    }
  }

  private stateIn(decision: Float64Array): Float64Array {
    const state = new Float64Array(this.node.state.length);
    for (let i = 0; i < state.length; i++) state[i] = decision[this.node.state[i]];
    return state;
  }

  private shiftRows(stage: LinearStage, u: Float64Array): void {
    const { rowLower, rowUpper } = this;
    rowLower.set(stage.rowLower);
    rowUpper.set(stage.rowUpper);
    for (const entry of stage.B) {
      const shift = entry[2] * u[entry[1]];
      rowLower[entry[0]] -= shift;
      rowUpper[entry[0]] -= shift;
    }
  }
}

/** -Bᵀy. */
function slopeOf({ B }: LinearStage, rowDual: Float64Array, u: Float64Array): Float64Array {
  const slope = new Float64Array(u.length);
  for (const entry of B) slope[entry[1]] -= entry[2] * rowDual[entry[0]];
  return slope;
}

/** A last node with nothing to decide needs no linear program. */
function withStateCost({ constant = 0, stateCost }: LinearStage, u: Float64Array): NodeSolution {
  const slope = new Float64Array(u.length);
  const cost = constant + (stateCost?.(u, slope) ?? 0);
  return { decision: NOTHING, state: NOTHING, cost, value: cost, slope };
}
