import type { Arena, RowMatrix, Vector } from '../../numeric/arena.js';
import type { Random } from '../../numeric/random.js';
import { counted } from '../../text/wording.js';
import { ANY, FieldError, list, numbers } from './fields.js';
import { Market, type MarketState } from './market.js';
import type { ModelBase, ReturnProcess } from './process.js';

/** Gross returns R_t = intercept + one row of `deviations`, drawn uniformly and independently in each period. */
export interface BootstrapModel extends ModelBase {
  readonly kind: 'bootstrap';
  /** One row per historical period, one column per asset. Each column has mean zero. */
  readonly deviations: readonly (readonly number[])[];
}

export const bootstrapProcess: ReturnProcess<BootstrapModel> = {
  symmetric: false,
  parse(fields, base) {
    const deviations = list(fields.deviations, 'deviations').map((row, t) =>
      numbers(row, `deviations[${t}]`, base.assets.length, 'asset', ANY),
    );
    if (deviations.length === 0) throw new FieldError('deviations is empty. Give one row per historical period.');
    const means = columnMeans(deviations, base.assets.length, (deviation) => deviation);
    // The allowance is for deviations rounded to six decimals.
    const offCentre = means.findIndex((mean) => Math.abs(mean) > 1e-6);
    if (offCentre < 0) return { ...base, kind: 'bootstrap', deviations };
    throw new FieldError(
      `deviations of ${base.assets[offCentre]} average ${means[offCentre].toPrecision(3)}, not 0. Move that mean into intercept.`,
    );
  },
  describe: ({ deviations }) => `drawn from ${counted(deviations.length, 'past period')}`,
  isDependent: () => false,
  riskRows: ({ deviations }) => deviations.length,
  nextMean: ({ intercept }) => [...intercept],
  nextVariance: ({ deviations, assets }) => columnMeans(deviations, assets.length, (deviation) => deviation ** 2),
  varianceBySource({ deviations }, weights) {
    const gains = deviations.map((row) => weights.reduce((gain, weight, i) => gain + weight * row[i], 0));
    return [['history', gains.reduce((total, gain) => total + gain ** 2, 0) / gains.length]];
  },
  // Rows without replacement: all of them, if there are few.
  scenarios({ assets, deviations }, count, random) {
    const left = [...deviations];
    const rows =
      left.length <= count ? left : Array.from({ length: count }, () => left.splice(random.integer(left.length), 1)[0]);
    return assets.map((_, i) => Float64Array.from(rows, (row) => row[i]));
  },
  select: ({ deviations }, pick) => ({ deviations: deviations.map(pick) }),
  market: (...parts) => new BootstrapMarket(...parts),
};

function columnMeans(rows: BootstrapModel['deviations'], columns: number, of: (entry: number) => number): number[] {
  const means = new Array<number>(columns).fill(0);
  for (const row of rows) for (let i = 0; i < columns; i++) means[i] += of(row[i]) / rows.length;
  return means;
}

class BootstrapMarket extends Market {
  readonly normal: boolean = false;
  readonly risk: RowMatrix;
  readonly riskWeight: number;
  private readonly odds: Vector;

  constructor({ intercept, deviations }: BootstrapModel, arena: Arena, cashRate: number, width: number) {
    super(arena, intercept, cashRate, width, 0);
    this.risk = arena.matrix(deviations.length, width);
    this.riskWeight = 1 / deviations.length;
    this.odds = arena.vector(deviations.length);
    deviations.forEach((row, period) => this.risk.rows[period].data.set(row));
  }

  draw(from: MarketState, random: Random, to: MarketState): void {
    this.arena.copy(to.surprise, this.risk.rows[random.integer(this.risk.rows.length)]);
    this.realise(from, to);
  }

  drawTilted(from: MarketState, random: Random, tilt: Vector, mirrored: boolean, to: MarketState): number {
    const { rows } = this.risk;
    const odds = this.odds.data;
    this.arena.multiply(this.odds, this.risk, tilt);
    let total = 0;
    for (let row = 0; row < rows.length; row++) total += odds[row] = Math.exp(-odds[row]);
    let left = total * (mirrored ? 1 - random.uniform() : random.uniform());
    let row = 0;
    while (row + 1 < rows.length && (left -= odds[row]) > 0) row++;
    this.arena.copy(to.surprise, rows[row]);
    this.realise(from, to);
    return (total * this.riskWeight) / odds[row];
  }
}
