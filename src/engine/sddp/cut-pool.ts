import { nearestPowerOfTwo, type Model } from './highs.js';

/** The affine function intercept + ⟨slope, state⟩. */
export interface Cut {
  readonly intercept: number;
  readonly slope: Float64Array;
}

/** A cut with its multiplier in a solution. */
export interface BindingCut extends Cut {
  readonly weight: number;
}

interface PooledCut extends Cut {
  /** An optimality cut lies below the cost-to-go θ; a feasibility cut lies below 0. */
  readonly boundsCost: boolean;
  /** Its row is the cut divided by this. */
  readonly unit: number;
  loaded: boolean;
  lastBinding: number;
}

const VIOLATION = 1e-9;
const STEEP = 1e6;
/** Idle cuts leave the linear program once it holds this many. */
const CROWD = 24;
const IDLE_ROUNDS = 2;

export function heightOf({ intercept, slope }: Cut, state: Float64Array): number {
  let height = intercept;
  for (let i = 0; i < slope.length; i++) height += slope[i] * state[i];
  return height;
}

/** Lowered by the rounding of its intercept, which a steep cut would carry to states where the cost is small. */
export function cutThrough(value: number, slope: Float64Array, state: Float64Array): Cut {
  const gross = slope.reduce((sum, each, i) => sum + Math.abs(each * state[i]), Math.abs(value));
  return { intercept: value - heightOf({ intercept: 0, slope }, state) - Number.EPSILON * gross, slope };
}

/** A feasibility cut has no unit of its own. An optimality cut has that of θ, until it is too steep for HiGHS. */
function pooled(cut: Cut, boundsCost: boolean): PooledCut {
  const steepest = cut.slope.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
  const unit = boundsCost
    ? Math.min(1e9, Math.max(1, steepest / STEEP))
    : Math.min(steepest || 1, Math.max(1, steepest / STEEP));
  return { ...cut, boundsCost, unit: nearestPowerOfTwo(unit), loaded: false, lastBinding: 0 };
}

/**
 * All the cuts of one node. Cuts are dense and slow the simplex method down, so only those that have lately been
 * binding are rows of the linear program; any other comes back as soon as a solution violates it.
 */
export class CutPool {
  readonly feasibility: Cut[] = [];
  private readonly optimality: PooledCut[] = [];
  private loaded: PooledCut[] = [];
  private round: number = 0;
  private readonly columns: Int32Array;

  constructor(
    private readonly model: Model,
    private readonly firstRow: number,
    state: readonly number[],
    theta: number,
  ) {
    this.columns = Int32Array.from([...state, theta]);
  }

  get count(): number {
    return this.optimality.length + this.feasibility.length;
  }

  get boundsCost(): boolean {
    return this.optimality.length > 0;
  }

  /** Adds a cut made at `state`, unless the pool is as high there already. Says whether it was added. */
  addOptimality(cut: Cut, state: Float64Array): boolean {
    const height = heightOf(cut, state);
    const enough = height - VIOLATION * (1 + Math.abs(height));
    if (this.optimality.some((known) => heightOf(known, state) >= enough)) return false;
    const added = pooled(cut, true);
    this.optimality.push(added);
    this.load(added);
    return true;
  }

  addFeasibility(cut: Cut): void {
    this.feasibility.push(cut);
    this.load(pooled(cut, false));
  }

  /** Loads the cut that a solution violates most. False if it violates none. */
  loadViolated(state: Float64Array, theta: number): boolean {
    let worst: PooledCut | undefined;
    let highest = theta + VIOLATION * (1 + Math.abs(theta));
    for (const cut of this.optimality) {
      const height = cut.loaded ? -Infinity : heightOf(cut, state);
      if (height > highest) [worst, highest] = [cut, height];
    }
    if (worst) this.load(worst);
    return worst !== undefined;
  }

  /** False if all were loaded already. */
  loadAll(): boolean {
    const missing = this.optimality.filter(({ loaded }) => !loaded);
    for (const cut of missing) this.load(cut);
    return missing.length > 0;
  }

  noteBinding(rowDual: Float64Array): void {
    for (let k = 0; k < this.loaded.length; k++) {
      if (rowDual[this.firstRow + k] !== 0) this.loaded[k].lastBinding = this.round;
    }
  }

  /** The weights of the optimality cuts sum to 1, as they must for a bound on θ, or to less if its `floor` is 0. */
  binding(rowDual: Float64Array, floor: number): BindingCut[] {
    const weightOf = ({ unit }: PooledCut, k: number): number => Math.max(0, -rowDual[this.firstRow + k] / unit);
    const total = this.loaded.reduce((sum, cut, k) => sum + (cut.boundsCost ? weightOf(cut, k) : 0), 0);
    const divisor = floor === 0 ? Math.max(1, total) : total;
    const binding: BindingCut[] = [];
    this.loaded.forEach((cut, k) => {
      const weight = weightOf(cut, k) / (cut.boundsCost ? divisor : 1);
      if (weight !== 0) binding.push({ intercept: cut.intercept, slope: cut.slope, weight });
    });
    return binding;
  }

  /** Ends a round of solves. */
  unloadIdle(): void {
    const since = ++this.round - IDLE_ROUNDS;
    if (this.loaded.length < CROWD) return;
    const idle = this.loaded.flatMap((cut, k) => {
      cut.loaded = !cut.boundsCost || cut.lastBinding >= since;
      return cut.loaded ? [] : [this.firstRow + k];
    });
    if (idle.length > 0) this.model.deleteRows({ kind: 'set', indices: idle });
    this.loaded = this.loaded.filter(({ loaded }) => loaded);
  }

  private load(cut: PooledCut): void {
    const values = new Float64Array(this.columns.length).fill(cut.boundsCost ? -1 : 0);
    values.set(cut.slope);
    this.model.addRow(-Infinity, -cut.intercept / cut.unit, {
      indices: this.columns,
      values: values.map((value) => value / cut.unit),
    });
    cut.loaded = true;
    cut.lastBinding = this.round;
    this.loaded.push(cut);
  }
}
