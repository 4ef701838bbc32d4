import { CutPool, cutThrough, type Cut } from './cut-pool.js';
import { byPosition, createModel, runModel, type Highs, type LpStatus, type Model } from './highs.js';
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
  private loaded: LinearStage;

  constructor(
    private readonly highs: Highs,
    readonly node: LatticeNode,
    readonly name: string,
  ) {
    const { stage, outcomes = [{ probability: 1 }] } = node;
    this.outcomes = outcomes.map((outcome) => ({
      ...stage,
      ...Object.fromEntries(Object.entries(outcome).filter(([, value]) => value !== undefined)),
      probability: outcome.probability,
    }));
    this.loaded = stage;
    this.columns = stage.cost.length;
    this.rowLower = Float64Array.from(stage.rowLower);
    this.rowUpper = Float64Array.from(stage.rowUpper);
    this.model = createModel(highs, {
      ...stage,
      cost: [...Array.from(stage.cost), 1],
      lower: [...Array.from(stage.lower), 0],
      upper: [...Array.from(stage.upper), 0],
    });
    this.cuts = new CutPool(this.model, this.rowLower.length, node.state, this.columns);
  }

  dispose(): void {
    this.model.dispose();
  }

  addOptimalityCut(cut: Cut, state: Float64Array): boolean {
    if (!this.cuts.boundsCost) this.model.changeColBounds(this.columns, -Infinity, Infinity);
    return this.cuts.addOptimality(cut, state);
  }

  solve(outcome: number, u: Float64Array): NodeSolution | Exclude<LpStatus, 'optimal'> {
    const stage = this.outcomes[outcome];
    if (this.columns + this.rowLower.length + (this.node.next?.length ?? 0) === 0) return withStateCost(stage, u);
    this.load(stage, u);
    return this.solveLoaded(u);
  }

  /** Solves with every infinite bound replaced by one `radius` away. Its value and slope bound nothing. */
  solveInBox(outcome: number, u: Float64Array, radius: number): NodeSolution | Exclude<LpStatus, 'optimal'> {
    const stage = this.outcomes[outcome];
    const lower = Array.from(stage.lower, (low, j) => (low > -Infinity ? low : Math.min(0, stage.upper[j]) - radius));
    const upper = Array.from(stage.upper, (up, j) => (up < Infinity ? up : Math.max(0, stage.lower[j]) + radius));
    this.load({ ...stage, lower, upper }, u);
    return this.solveLoaded(u);
  }

  /** A tangent at u of the least total violation of the rows: every feasible incoming state keeps it below 0. */
  feasibilityCut(outcome: number, u: Float64Array): Cut {
    const stage = this.outcomes[outcome];
    this.load(stage, u);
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

  private solveLoaded(u: Float64Array): NodeSolution | Exclude<LpStatus, 'optimal'> {
    const { model, cuts, columns, loaded } = this;
    for (;;) {
      const status = runModel(model, this.name);
      if (status === 'unbounded' && cuts.loadAll()) continue;
      if (status !== 'optimal') return status;
      const { colValue, rowDual } = model.getSolution();
      const state = new Float64Array(this.node.state.length);
      for (let i = 0; i < state.length; i++) state[i] = colValue[this.node.state[i]];
      if (cuts.loadViolated(state, colValue[columns])) continue;
      cuts.noteBinding(rowDual);
      const slope = slopeOf(loaded, rowDual, u);
      let cost = (loaded.constant ?? 0) + (loaded.stateCost?.(u, slope) ?? 0);
      for (let j = 0; j < columns; j++) cost += loaded.cost[j] * colValue[j];
      return { decision: colValue.subarray(0, columns), state, cost, value: cost + colValue[columns], slope };
    }
  }

  private load(stage: LinearStage, u: Float64Array): void {
    const { model, loaded, columns, rowLower, rowUpper } = this;
    const all = (count: number) => ({ kind: 'range', from: 0, to: count - 1 }) as const;
    if (columns > 0 && stage.cost !== loaded.cost) model.changeColsCost(all(columns), Float64Array.from(stage.cost));
    if (columns > 0 && (stage.lower !== loaded.lower || stage.upper !== loaded.upper)) {
      model.changeColsBounds(all(columns), Float64Array.from(stage.lower), Float64Array.from(stage.upper));
    }
    if (stage.A !== loaded.A) {
      const [before, after] = [byPosition(loaded.A, columns), byPosition(stage.A, columns)];
      for (const position of new Set([...before.keys(), ...after.keys()])) {
        const value = after.get(position) ?? 0;
        if (value === (before.get(position) ?? 0)) continue;
        model.changeCoefficient(Math.floor(position / columns), position % columns, value);
      }
    }
    this.loaded = stage;
    if (rowLower.length === 0) return;
    rowLower.set(stage.rowLower);
    rowUpper.set(stage.rowUpper);
    for (const entry of stage.B) {
      const shift = entry[2] * u[entry[1]];
      rowLower[entry[0]] -= shift;
      rowUpper[entry[0]] -= shift;
    }
    model.changeRowsBounds(all(rowLower.length), rowLower, rowUpper);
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
