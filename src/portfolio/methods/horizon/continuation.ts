import { InputError } from '../../../errors.js';
import type { Vector } from '../../../numeric/arena.js';
import { valuationOf } from '../../problem/period-loss.js';
import { settingOf, type Setup } from '../../step/setup.js';
import { Frontier } from '../../wealth/frontier.js';
import { WealthTable, type RiskAppetite } from '../../wealth/wealth-value.js';
import { patienceAt, principalRows, type Patience } from './patience.js';
import { SlowTrades } from './slow-trades.js';
import * as kernels from '../../kernels.generated.js';
import { FRONTIER_POINTS } from '../../assembly/layout.js';

/** A marginal utility below this has lost its digits. */
const LEAST_WORTH = 1e-200;
const MOST_ELASTICITY = 5;

/**
 * What a stage believes about the stages after it. Wealth is worth what it would be to an investor who trades free of
 * cost. Holdings away from that investor's ideal lose, in sure money,
 *
 *     slope · (z - center) + ½ Σ perAsset_i (z - center)_i² + ½ Σ perFactor_j (row_j · (z - center))²
 *
 * which counts each risk for as many later periods as it would stay untraded. `place` sets these for one node.
 */
export class Continuation<Table extends RiskAppetite = RiskAppetite> extends kernels.Continuation {
  declare readonly frontier: Frontier;
  declare readonly perFactor: Vector;
  /** The problem's own, with the metric's rows turned to suit the quadratic. */
  readonly setup: Setup;
  readonly table: Table;
  /** Today's marginal utility of wealth. */
  readonly worth: number;
  private readonly known: Patience[] = [];
  private readonly elasticity: number;
  private readonly slowTrades?: SlowTrades;

  constructor(plain: Setup, tabulate: (frontier: Frontier) => Table) {
    const { market, portfolio, metric } = plain;
    const { arena, length } = market;
    const { periods, costs } = portfolio;
    const frontier = new Frontier(plain);
    const table = tabulate(frontier);
    const value = valuationOf(arena, table.valueAt(0));
    // Past the peak of a quadratic, where the slope is of no use as a scale, the curvature serves.
    const worth = Math.max(value.slopeAt(1), (1e-3 * value.curvatureAt(1)) / portfolio.riskAversion);
    if (!(worth > LEAST_WORTH))
      throw new InputError('The risk aversion is too high to compute with over this horizon. Lower --risk-aversion.');
    const { weights } = table;
    const left = new Float64Array(periods + 1);
    for (let t = periods - 1; t >= 0; t--) left[t] = 1 + (left[t + 1] * (weights[t + 2] ?? 0)) / weights[t + 1];

    const tolerance = arena.vector(2);
    table.tolerance(0, 1, tolerance);
    const elasticity = Math.max(-MOST_ELASTICITY, Math.min(MOST_ELASTICITY, tolerance.data[1] / tolerance.data[0]));
    frontier.locate(1 / tolerance.data[0]);
    const { wander, signal } = patienceAt(plain, frontier, frontier.nearest, elasticity);
    const setup = { ...plain, metric: { ...metric, rows: principalRows(plain, wander) } };
    super(arena, {
      ...{ length, frontier, tolerance, setting: settingOf(setup), grid: table.grid ?? null, left: arena.vector(left) },
      perFactor: arena.vector(metric.rows.rows.length),
      along: arena.vector(metric.rows.rows.length),
      perRow: null,
      ...{ patiences: arena.list(FRONTIER_POINTS), riskPeriods: signal, hasImpact: costs.impact !== undefined },
      ...{ up: market.vector(costs.up), down: market.vector(costs.down) },
      isSkewed: costs.up.some((cost, i) => cost !== costs.down[i]),
    });
    [this.setup, this.table, this.worth, this.elasticity] = [setup, table, worth, elasticity];
    if (costs.impact) this.slowTrades = new SlowTrades(setup, costs.impact);
  }

  get patience(): Patience {
    return this.known[this.ideal.index];
  }

  /** @param held See `place`. */
  placeToday(held: Vector | null = null): void {
    this.place(0, this.setup.market.today, 1, held, 1);
  }

  /** In one asset alone, with the coming period's own risk. */
  curvatureOf(asset: number): number {
    const { aversion, perFactor } = this;
    const { rows, diagonal } = this.setup.metric;
    const own = this.perAsset.data[asset] + aversion * diagonal.data[asset];
    return rows.rows.reduce((sum, { data }, j) => sum + (perFactor.data[j] + aversion) * data[asset] ** 2, own);
  }

  readTolerance(period: number, wealth: number): void {
    this.table.tolerance(period, wealth, this.tolerance);
  }

  allowForImpact(aversion: number, later: number): void {
    this.slowTrades!.adjust(this, this.patience, aversion, later);
  }

  layOutPatience(): void {
    const { arena, ideal, setup } = this;
    const patience = (this.known[ideal.index] = patienceAt(setup, this.frontier, ideal, this.elasticity));
    const [lasting, perAsset, overall] = [patience.lasting, patience.perAsset, patience.overall].map((values) =>
      setup.market.vector(values),
    );
    this.patiences.data[ideal.index] = new kernels.Waits(arena, {
      ...{ ...patience, lasting, perAsset, overall, perFactor: arena.vector(patience.perFactor) },
      walls: arena.vector(patience.walls.flatMap(({ asset, price, cost, width }) => [asset, price, cost, width])),
      wallCount: patience.walls.length,
    }).address;
  }
}

/** The continuation of an investor who has a utility of wealth. */
export function continuationOf(setup: Setup): Continuation<WealthTable> {
  return new Continuation(setup, (frontier) => new WealthTable(setup, frontier));
}
