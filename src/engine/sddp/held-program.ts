import type { Model } from './highs.js';
import type { Entries, LinearStage } from './problem.js';

type Selection = { kind: 'set'; indices: number[] };
type Send = (selection: Selection, ...values: Float64Array[]) => unknown;

/** The numbers that a model holds. Each one sent to HiGHS costs time, so only those that change are sent. */
export class HeldProgram {
  private readonly cost: Float64Array[];
  private readonly bounds: Float64Array[];
  private readonly rowBounds: Float64Array[];
  private readonly positions: WeakMap<Entries, Map<number, number>> = new WeakMap();

  constructor(
    private readonly model: Model,
    private stage: LinearStage,
  ) {
    const copies = (...lists: ArrayLike<number>[]): Float64Array[] => lists.map((list) => Float64Array.from(list));
    this.cost = copies(stage.cost);
    this.bounds = copies(stage.lower, stage.upper);
    this.rowBounds = copies(stage.rowLower, stage.rowUpper);
  }

  /** Takes the stage's costs, bounds and matrix, with the given bounds on its rows. */
  become(stage: LinearStage, rowLower: Float64Array, rowUpper: Float64Array): void {
    const { model, stage: before } = this;
    if (stage.cost !== before.cost) update(this.cost, [stage.cost], (at, cost) => model.changeColsCost(at, cost));
    if (stage.lower !== before.lower || stage.upper !== before.upper) {
      update(this.bounds, [stage.lower, stage.upper], (at, lower, upper) => model.changeColsBounds(at, lower, upper));
    }
    if (stage.A !== before.A) this.changeMatrix(this.byPosition(before.A), this.byPosition(stage.A));
    update(this.rowBounds, [rowLower, rowUpper], (at, lower, upper) => model.changeRowsBounds(at, lower, upper));
    this.stage = stage;
  }

  private changeMatrix(before: Map<number, number>, after: Map<number, number>): void {
    const columns = this.stage.cost.length;
    const change = (position: number, value: number): unknown =>
      this.model.changeCoefficient(Math.floor(position / columns), position % columns, value);
    for (const position of before.keys()) if (!after.has(position)) change(position, 0);
    for (const [position, value] of after) if (value !== before.get(position)) change(position, value);
  }

  /** A matrix by position, row · columns + column, with repeated entries added up. */
  private byPosition(entries: Entries): Map<number, number> {
    let values = this.positions.get(entries);
    if (values) return values;
    const columns = this.stage.cost.length;
    this.positions.set(entries, (values = new Map<number, number>()));
    for (const [i, j, value] of entries) values.set(i * columns + j, (values.get(i * columns + j) ?? 0) + value);
    return values;
  }
}

/** Brings one or two parallel lists up to date, and sends the places where they differed. */
function update(held: Float64Array[], wanted: ArrayLike<number>[], send: Send): void {
  const indices: number[] = [];
  const last = held.length - 1;
  for (let i = 0; i < held[0].length; i++) {
    if (held[0][i] !== wanted[0][i] || held[last][i] !== wanted[last][i]) indices.push(i);
  }
  if (indices.length === 0) return;
  const changes = held.map((list, k) => new Float64Array(indices.map((i) => (list[i] = wanted[k][i]))));
  send({ kind: 'set', indices }, ...changes);
}
