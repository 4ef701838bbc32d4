import { Random } from '../../numeric/random.js';
import { counted } from '../../text/wording.js';
import { ANY, FieldError, list, numbers } from './fields.js';
import { Market } from './market.js';
import type { ModelBase, ReturnProcess } from './process.js';

/** Gross returns R_t = intercept + one row of `deviations`, drawn uniformly and independently in each period. */
export interface BootstrapModel extends ModelBase {
  readonly kind: 'bootstrap';
  /** One row per historical period, one column per asset. Each column has mean zero. */
  readonly deviations: readonly (readonly number[])[];
}

const COMPOUNDED_ROWS = 1000;
/** Of the mean gross return: a total loss has no logarithm. */
const LEAST_GROSS = 0.01;
/** A variance that needs more than this is beyond what the sample can show. */
const MOST_POWER = 3;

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
  compound(model, k) {
    const { intercept, deviations } = model;
    const size = Math.max(COMPOUNDED_ROWS, deviations.length);
    const picks = balancedPicks(deviations.length, size, Math.ceil(k));
    const variance = this.nextVariance(model);
    const columns = intercept.map((mean, i) => {
      const logs = Float64Array.from(deviations, (row) => Math.log(Math.max(LEAST_GROSS, 1 + row[i] / mean)));
      const sums = new Float64Array(size);
      picks.forEach((rows, t) => {
        // A part of a period has that part of its variance.
        const weight = Math.sqrt(Math.min(1, k - t));
        for (let s = 0; s < size; s++) sums[s] += weight * logs[rows[s]];
      });
      return growthsWithVariance(sums, Math.expm1(k * Math.log1p(variance[i] / mean ** 2)));
    });
    const means = intercept.map((mean) => mean ** k);
    return {
      intercept: means,
      deviations: Array.from({ length: size }, (_, s) => means.map((mean, i) => mean * (columns[i][s] - 1))),
    };
  },
  steady: () => ({}),
  scaled: ({ deviations }, sizes) => ({ deviations: deviations.map((row) => row.map((one, i) => sizes[i] * one)) }),
  longRun: (model) => model,
  oftenClipped: () => [],
  market({ intercept, deviations }, arena, cashRate, width) {
    const risk = arena.matrix(deviations.length, width);
    deviations.forEach((row, period) => risk.rows[period].data.set(row));
    return new Market(arena, intercept, cashRate, width, { risk, riskWeight: 1 / deviations.length, normal: false });
  },
};

/** `count` shuffled lists of `size` rows, which together use every row about equally often. The same on every call. */
function balancedPicks(rows: number, size: number, count: number): Int32Array[] {
  const random = new Random(0);
  return Array.from({ length: count }, (_, t) => {
    const picks = new Int32Array(size);
    for (let s = 0; s < size; s++) {
      const other = random.integer(s + 1);
      picks[s] = picks[other];
      picks[other] = (t * size + s) % rows;
    }
    return picks;
  });
}

/** exp(power · logs), scaled to mean 1, with the power that gives the variance. Unlike a stretch, it stays positive. */
function growthsWithVariance(logs: Float64Array, variance: number): Float64Array {
  const growths = new Float64Array(logs.length);
  const highest = logs.reduce((a, b) => Math.max(a, b));
  for (let step = 0, power = 1; step < 50; step++) {
    let [mean, found] = [0, 0];
    for (let s = 0; s < logs.length; s++) mean += growths[s] = Math.exp(power * (logs[s] - highest));
    mean /= logs.length;
    for (let s = 0; s < logs.length; s++) found += ((growths[s] /= mean) - 1) ** 2;
    // ln(1 + variance) grows about as the square of the power.
    const ratio = Math.sqrt(Math.log1p(variance) / Math.log1p(found / logs.length));
    if (!(Math.abs(ratio - 1) > 1e-10 && power < MOST_POWER)) break;
    power = Math.min(MOST_POWER, power * ratio);
  }
  return growths;
}

function columnMeans(rows: BootstrapModel['deviations'], columns: number, of: (entry: number) => number): number[] {
  const means = new Array<number>(columns).fill(0);
  for (const row of rows) for (let i = 0; i < columns; i++) means[i] += of(row[i]) / rows.length;
  return means;
}
