import { InputError } from '../../errors.js';
import { nextVariance, type ReturnModel } from '../../returns/models/model.js';
import { PERIODS_PER_YEAR } from '../../text/periods.js';
import { listSome } from '../../text/wording.js';

/**
 * K σ / √V for each asset, with σ and the money traded V for one of the model's periods. Times |u|^1.5 it is the cost
 * of trading the money u. @param given Daily volumes, NaN where the model's own serve.
 */
export function impactRates(size: number, model: ReturnModel, given: ArrayLike<number>): Float64Array {
  const volumes = model.assets.map((_, i) => given[i] || model.dailyVolume?.[i] || 0);
  const missing = model.assets.filter((_, i) => volumes[i] === 0);
  if (missing.length > 0)
    throw new InputError(
      `--impact needs the money traded in a day, and there is none for ${listSome(missing)}. Give --daily-volume, ` +
        'or prices with a Volume column.',
    );
  const days = PERIODS_PER_YEAR.daily / model.periodsPerYear;
  return Float64Array.from(nextVariance(model), (variance, i) => size * Math.sqrt(variance / (days * volumes[i])));
}
