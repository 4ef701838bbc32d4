import { geometricSum } from '../../numeric/assembly/geometric.js';

/** One factor, summed over k periods. */
export interface SummedFactor {
  readonly current: number;
  readonly persistence: number;
  readonly shockStd: number;
  /** The covariances of all pairs of different periods in the sum, each pair once. */
  readonly autocovariance: number;
}

/** A factor forgets if this little carries over, and its usual forecast is this small beside its risk. */
const NEGLIGIBLE = { persistence: 0.01, forecast: 0.1 };

/** The factor whose forecasts are those of the sums of k periods, and whose shock is the coming sum's surprise. */
export function sumFactor(current: number, phi: number, shockStd: number, k: number): SummedFactor {
  // In units of the shock's variance: that of the sum, and that of its terms.
  let [ofSum, ofTerms] = [0, 0];
  for (let t = 1; t < k + 1; t++) {
    const part = Math.min(1, k + 1 - t);
    ofSum += part * geometricSum(phi, t) ** 2;
    ofTerms += part * geometricSum(phi * phi, t);
  }
  // The real part of φ^k, which serves a negative φ too.
  const persistence = Math.abs(phi) ** k * (phi < 0 ? Math.cos(Math.PI * k) : 1);
  const reach = phi === 1 ? k : (phi * (1 - persistence)) / (1 - phi);
  const usualForecast = Math.abs(reach) / Math.sqrt((1 - phi * phi) * ofSum);
  const forgets =
    persistence === 0 || (Math.abs(persistence) < NEGLIGIBLE.persistence && usualForecast < NEGLIGIBLE.forecast);
  return {
    current: forgets ? 0 : (reach * current) / persistence,
    persistence: forgets ? 0 : persistence,
    shockStd: shockStd * Math.sqrt(ofSum),
    autocovariance: (shockStd ** 2 * (ofSum - ofTerms)) / 2,
  };
}
