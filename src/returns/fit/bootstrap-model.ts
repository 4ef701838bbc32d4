import { InputError } from '../../errors.js';
import { Random } from '../../numeric/random.js';
import type { Panel } from './components.js';
import type { Sample } from './sample.js';
import { moments } from '../../numeric/statistics.js';

/** The model holds every row, and its file must fit in one string. */
const MOST_ENTRIES = 20_000_000;

export function checkBootstrapSize({ assets, periods }: Sample): void {
  if (assets.length * periods <= MOST_ENTRIES) return;
  throw new InputError(
    `A bootstrap model holds at most ${MOST_ENTRIES} returns, and ${assets.length} assets over ${periods} periods ` +
      'are more. Use fewer rows, or a factor model.',
  );
}

/** Each period's returns less the assets' means. `means` has one entry per series. */
export function bootstrapDeviations({ matrix }: Panel, sample: Sample, means: readonly number[]): number[][] {
  const random = new Random(1, 1);
  const columns = sample.series.map(({ std, addedVariance }, i) => {
    const column = new Float64Array(sample.periods);
    for (let t = 0; t < column.length; t++) column[t] = std * matrix.rows[t].data[i];
    if (addedVariance > 0) addNoise(column, addedVariance, random);
    // Moving the mean must not make the worst period lose more than everything.
    const worst = -column.reduce((least, deviation) => Math.min(least, deviation), 0);
    const gross = Math.max(0, 1 + means[i]);
    return worst > gross ? column.map((deviation) => (deviation * gross) / worst) : column;
  });
  return matrix.rows.map((_, t) => sample.assets.map((asset) => columns[asset.series][t]));
}

function addNoise(column: Float64Array, variance: number, random: Random): void {
  const noise = column.map(() => random.normal());
  const { mean, std } = moments(noise);
  noise.forEach((draw, t) => (column[t] += ((draw - mean) / std) * Math.sqrt(variance)));
}
