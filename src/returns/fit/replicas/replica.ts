import { sum } from '../../../numeric/statistics.js';
import { formatPercent } from '../../../text/numbers.js';
import { counted, listSome } from '../../../text/wording.js';
import type { FactorModel } from '../../models/model.js';
import type { Sample } from '../sample.js';

/** Every asset keeps this share of its variance to itself, so that no combination of assets is riskless. */
export const LEAST_RESIDUAL_SHARE = 1e-4;
/** Each further factor slows every solve. */
const MOST_SHARED_RESIDUALS = 100;

/** A model's risk with one row per series, not per asset. */
export type SeriesRisk = Pick<FactorModel, 'loadings' | 'residualStd' | 'factors'>;

/** A series that takes its risk and mean from others: a twin from its one leader, or an index from its members. */
export interface Replica {
  readonly series: number;
  readonly members: readonly { readonly series: number; readonly weight: number }[];
  /** The variance and the mean, per period, of its return less the members'. */
  readonly variance: number;
  readonly lead: number;
}

/** Σw: each series' covariance with a portfolio. */
export function covarianceWith({ loadings, residualStd, factors }: SeriesRisk, weights: readonly number[]): number[] {
  const exposures = factors.shockStd.map((std, j) => std ** 2 * sum(weights.map((w, i) => w * loadings[i][j])));
  return weights.map((w, i) => w * residualStd[i] ** 2 + sum(exposures.map((value, j) => value * loadings[i][j])));
}

/** Gives each replica its members' risk. Their largest residuals become i.i.d. factors, so that it can share them. */
export function tieRisk(risk: SeriesRisk, replicas: readonly Replica[], { series }: Sample): SeriesRisk {
  if (replicas.length === 0) return risk;
  const least = series.map(({ std }) => LEAST_RESIDUAL_SHARE * std ** 2);
  const residuals = risk.residualStd.map((std) => std ** 2);
  const loadings = risk.loadings.map((row) => [...row]);
  const shockStd = [...risk.factors.shockStd];
  for (const { series: replica, members, variance } of replicas) {
    // Twins split their gap evenly, or the leader would be the safer one.
    const kept = (i: number): number => (members.length === 1 ? Math.max(least[i], variance / 2) : least[i]);
    const brought = ({ series: i, weight }: Replica['members'][number]): number => weight ** 2 * residuals[i];
    let unshared = 0;
    for (const member of members.toSorted((a, b) => brought(b) - brought(a))) {
      const i = member.series;
      residuals[i] = Math.max(residuals[i], kept(i));
      const spare = residuals[i] - kept(i);
      const matters = member.weight ** 2 * spare > least[replica] / members.length;
      if (matters && shockStd.length < risk.factors.shockStd.length + MOST_SHARED_RESIDUALS) {
        shockStd.push(Math.sqrt(spare));
        loadings.forEach((row, k) => row.push(k === i ? 1 : 0));
        residuals[i] = kept(i);
      }
      unshared += brought(member);
    }
    loadings[replica] = shockStd.map((_, j) => sum(members.map(({ series: i, weight }) => weight * loadings[i][j])));
    residuals[replica] = members.length === 1 ? unshared : Math.max(least[replica], variance + unshared);
  }
  const padded = (values: readonly number[]): number[] => shockStd.map((_, j) => values[j] ?? 0);
  const factors = { current: padded(risk.factors.current), persistence: padded(risk.factors.persistence), shockStd };
  return { loadings, residualStd: residuals.map(Math.sqrt), factors };
}

/** Tells the user which assets have no estimates of their own. */
export function describeReplicas(replicas: readonly Replica[], { series }: Sample, periodsPerYear: number): string[] {
  const parts = replicas.map(({ series: replica, members, lead }) => {
    const source =
      members.length > 1 ? `a mix of ${counted(members.length, 'asset')}` : series[members[0].series].names[0];
    const fee =
      lead === 0 ? '' : ` ${lead > 0 ? 'plus' : 'less'} ${formatPercent(Math.abs(lead) * periodsPerYear, 2)} a year`;
    return `${series[replica].names[0]} as ${source}${fee}`;
  });
  return parts.length > 0 ? [`Fitted with the risk and mean of what they track: ${listSome(parts)}.`] : [];
}
