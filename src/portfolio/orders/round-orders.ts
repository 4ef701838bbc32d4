/** An order that must be a whole number of lots. Amounts are money, + for a purchase. */
export interface LotOrder {
  readonly asset: number;
  readonly wanted: number;
  readonly lot: number;
  /** Never passed: an order does not change direction, nor sell what is not owned. A last lot may be cut short here. */
  readonly range: readonly [least: number, most: number];
  /** The asset's own limits, kept where whole lots allow. */
  readonly limits: readonly [least: number, most: number];
}

/** The orders together may use at most `room`. */
export interface SharedLimit {
  readonly room: number;
  readonly use: (asset: number, amount: number) => number;
}

interface Move {
  readonly index: number;
  readonly lots: number;
  /** 0 harms no limit, 1 harms another shared limit, 2 breaks the asset's own. */
  readonly harm: number;
  /** Squared distance from the wanted amounts that it adds, per unit of breach that it mends. */
  readonly price: number;
}

/**
 * Rounds orders to the nearest lots, then moves the cheapest ones until the limits hold. The budget outranks the
 * other limits. A greedy search: near the wanted amounts, though not always the nearest. Returns each order's amount.
 */
export function roundOrders(
  orders: readonly LotOrder[],
  budget: SharedLimit,
  others: readonly SharedLimit[],
  tolerance: number,
): number[] {
  const rows = [budget, ...others];
  const search = (tried: readonly LotOrder[]): Rounding => new Rounding(tried, rows, tolerance).settle();
  let best = search(orders);
  // A large lot decides what is left for the rest, which single moves do not see. So try it on each side.
  const largest = [...orders.keys()].sort((a, b) => orders[b].lot - orders[a].lot).slice(0, LOTS_RETRIED);
  for (const index of largest) {
    const { wanted, lot, range, limits } = orders[index];
    for (const lots of [Math.floor(wanted / lot), Math.ceil(wanted / lot)]) {
      const amount = clamp(lots * lot, range);
      if (amount === best.amount(index) || amount !== clamp(amount, limits)) continue;
      const other = search(orders.with(index, { ...orders[index], range: [amount, amount] }));
      if (other.isBetterThan(best)) best = other;
    }
  }
  return orders.map((_, index) => best.amount(index));
}

const LOTS_RETRIED = 3;
const BUDGET = 0;

class Rounding {
  private lots: number[];
  private excess: number[];

  constructor(
    private readonly orders: readonly LotOrder[],
    private readonly rows: readonly SharedLimit[],
    private readonly tolerance: number,
  ) {
    this.lots = orders.map(({ wanted, lot }, index) => {
      const aim = clamp(wanted, orders[index].limits) / lot;
      const miss = (lots: number): number => Math.abs(this.amount(index, lots) - wanted);
      const [down, up] = [Math.floor(aim), Math.ceil(aim)];
      return (this.overstep(index, up) - this.overstep(index, down) || miss(up) - miss(down)) < 0 ? up : down;
    });
    this.excess = rows.map(({ room, use }) =>
      orders.reduce((total, { asset }, index) => total + use(asset, this.amount(index)), -room),
    );
  }

  amount(index: number, lots: number = this.lots[index]): number {
    return clamp(lots * this.orders[index].lot, this.orders[index].range) + 0;
  }

  settle(): this {
    // Mending the budget can undo another limit, which gets a second chance.
    for (let pass = 0; pass < 2; pass++) {
      for (let row = this.rows.length - 1; row >= 0; row--) this.mend(row);
    }
    this.topUp();
    return this;
  }

  /** Nearer to the wanted amounts, and no further beyond any limit. */
  isBetterThan(other: Rounding): boolean {
    const distance = (one: Rounding): number =>
      one.orders.reduce((total, { wanted }, index) => total + (one.amount(index) - wanted) ** 2, 0);
    return (
      distance(this) < distance(other) &&
      this.excess.every((excess, row) => excess <= Math.max(other.excess[row], this.tolerance)) &&
      this.lots.every((lots, index) => this.overstep(index, lots) <= other.overstep(index, other.lots[index]))
    );
  }

  private mend(row: number, maySwap: boolean = true): void {
    while (this.excess[row] > this.tolerance) {
      let best: Move | undefined;
      for (let index = 0; index < this.orders.length; index++) {
        for (let direction = -1; direction <= 1; direction += 2) {
          const move = this.remedy(row, index, direction);
          if (move && (!best || (move.harm - best.harm || move.price - best.price) < 0)) best = move;
        }
      }
      if (!best) return;
      if (row === BUDGET || best.harm === 0) this.apply(best.index, best.lots);
      else if (!maySwap || best.harm > 1 || !this.swap(row, best)) return;
    }
  }

  /** Makes a move that harms other shared limits, and keeps it only if further moves undo that harm. */
  private swap(row: number, move: Move): boolean {
    const before = { lots: [...this.lots], excess: [...this.excess] };
    const isHarmed = (other: number): boolean =>
      other !== BUDGET && this.excess[other] > Math.max(before.excess[other], this.tolerance);
    this.apply(move.index, move.lots);
    for (const other of this.rows.keys()) if (isHarmed(other)) this.mend(other, false);
    if (this.excess[row] < before.excess[row] && !this.rows.some((_, other) => isHarmed(other))) return true;
    [this.lots, this.excess] = [before.lots, before.excess];
    return false;
  }

  /** Gives back lots that the mending took without need, to the orders that are furthest off first. */
  private topUp(): void {
    const miss = (index: number, lots?: number): number => this.orders[index].wanted - this.amount(index, lots);
    for (const index of [...this.orders.keys()].sort((a, b) => Math.abs(miss(b)) - Math.abs(miss(a)))) {
      for (let step = Math.round(miss(index) / this.orders[index].lot); step !== 0; step = Math.trunc(step / 2)) {
        const helps = (lots: number): boolean =>
          Math.abs(miss(index, lots)) < Math.abs(miss(index)) && this.harm(index, lots, BUDGET) === 0;
        while (helps(this.lots[index] + step)) this.apply(index, this.lots[index] + step);
      }
    }
  }

  private remedy(row: number, index: number, direction: number): Move | undefined {
    const now = this.lots[index];
    const relief = -this.change(row, index, now + direction);
    if (!(relief > 0)) return undefined;
    const { wanted, lot, limits } = this.orders[index];
    const amount = this.amount(index);
    const spare = Math.floor(direction > 0 ? (limits[1] - amount) / lot : (amount - limits[0]) / lot);
    const needed = Math.ceil(this.excess[row] / relief);
    const lots = now + direction * (spare >= 1 ? Math.min(needed, spare) : needed);
    const mended = Math.min(this.excess[row], -this.change(row, index, lots));
    if (!(mended > 0)) return undefined;
    const added = (this.amount(index, lots) - wanted) ** 2 - (amount - wanted) ** 2;
    return { index, lots, harm: this.harm(index, lots, BUDGET + 1), price: added / mended };
  }

  private harm(index: number, lots: number, firstRow: number): number {
    if (this.overstep(index, lots) > this.overstep(index, this.lots[index])) return 2;
    for (let row = firstRow; row < this.rows.length; row++) {
      const change = this.change(row, index, lots);
      if (change > 0 && this.excess[row] + change > this.tolerance) return 1;
    }
    return 0;
  }

  private overstep(index: number, lots: number): number {
    const amount = this.amount(index, lots);
    return Math.max(0, Math.abs(amount - clamp(amount, this.orders[index].limits)) - this.tolerance);
  }

  private change(row: number, index: number, lots: number): number {
    const { asset } = this.orders[index];
    return this.rows[row].use(asset, this.amount(index, lots)) - this.rows[row].use(asset, this.amount(index));
  }

  private apply(index: number, lots: number): void {
    for (let row = 0; row < this.rows.length; row++) this.excess[row] += this.change(row, index, lots);
    const { lot, range } = this.orders[index];
    this.lots[index] = clamp(lots, [Math.floor(range[0] / lot), Math.ceil(range[1] / lot)]);
  }
}

function clamp(value: number, range: readonly [least: number, most: number]): number {
  return Math.max(range[0], Math.min(range[1], value));
}
