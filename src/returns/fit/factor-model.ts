import { InputError } from '../../errors.js';
import { factorStrengths, principalComponents, scoresAlong, type Components, type Panel } from './components.js';
import { chooseDynamics, compareDynamics, fitDynamics } from './dynamics.js';
import { chooseFactorCount } from './factor-count.js';
import type { FitOptions } from './fit-options.js';
import type { FactorModel } from '../models/model.js';
import type { RiskDiagnostics } from './risk-diagnostics.js';
import type { Sample } from './sample.js';
import { mean, moments } from '../../numeric/statistics.js';
import { counted } from '../../text/wording.js';

/** Every asset keeps this share of its variance to itself, so that no combination of assets is riskless. */
const LEAST_RESIDUAL_SHARE = 1e-4;

export interface FactorFit {
  readonly risk: Pick<FactorModel, 'loadings' | 'residualStd' | 'factors'>;
  readonly diagnostics: RiskDiagnostics;
}

/** Principal components of the correlations, with a residual that makes up each asset's own variance. */
export function fitFactors(panel: Panel, sample: Sample, options: FitOptions): FactorFit {
  const { factors: asked = 'auto', dynamics: askedDynamics = 'auto', shrink = true } = options;
  const { series, periods } = sample;
  const choice = asked === 'auto' ? chooseFactorCount(panel) : { count: asked, comparison: [] };
  const wanted = Math.max(choice.count, askedDynamics === 'ar1' || askedDynamics === 'random-walk' ? 1 : 0);
  const components = principalComponents(panel, wanted + 1);
  if (asked !== 'auto') requireRank(components, wanted, sample);
  const strengths = factorStrengths(components, panel.width, Math.min(wanted, components.values.length));

  const stds = series.map(({ std, count }) => std * Math.sqrt(count / (count - 1)));
  const shares = series.map(() => 0);
  const loadings = series.map((): number[] => []);
  const histories = strengths.map((strength, j) => {
    const direction = components.directions[j];
    // Loadings have a root mean square of 1, which puts the factor in units of return.
    const size = Math.sqrt(mean(stds.map((std, i) => (std * direction.data[i]) ** 2)));
    stds.forEach((std, i) => {
      loadings[i].push((std * direction.data[i]) / size);
      shares[i] += (strength * direction.data[i]) ** 2;
    });
    const scale = size * strength * Math.sqrt((periods - 1) / periods / components.values[j]);
    return scoresAlong(panel, direction).map((score) => scale * score);
  });
  // Identical assets share one residual. Scaled by their number, an even split among them has the risk of one.
  const residualStd = series.map(({ names, addedVariance }, i) =>
    Math.sqrt(names.length * (stds[i] ** 2 * Math.max(LEAST_RESIDUAL_SHARE, 1 - shares[i]) + addedVariance)),
  );

  const dynamicsComparison = compareDynamics(histories, shrink);
  const dynamics = askedDynamics === 'auto' ? chooseDynamics(dynamicsComparison) : askedDynamics;
  const { factors, shrinkage } = fitDynamics(histories, dynamics, shrink);
  return {
    risk: {
      loadings: sample.assets.map((asset) => [...loadings[asset.series]]),
      residualStd: sample.assets.map((asset) => residualStd[asset.series]),
      factors,
    },
    diagnostics: {
      factors: strengths.length,
      dynamics,
      varianceExplained: strengths.map((strength) => strength ** 2 / components.trace),
      factorComparison: choice.comparison,
      dynamicsComparison,
      persistenceShrinkage: shrinkage,
    },
  };
}

/** The paper's R = FV: principal components of the gross returns themselves, uncentred. Overwrites the panel. */
export function fitPureFactors(panel: Panel, sample: Sample, options: FitOptions): FactorFit {
  const { factors: asked = 'auto', shrink = true } = options;
  const { arena, matrix } = panel;
  const choice = asked === 'auto' ? chooseFactorCount(panel) : { count: asked, comparison: [] };
  const grossMeans = arena.vector(sample.series.map((one) => 1 + one.mean));
  const stds = arena.vector(sample.series.map(({ std }) => std));
  for (const row of matrix.rows) arena.addProduct(row, grossMeans, 1, row, stds);

  const components = principalComponents(panel, Math.max(1, choice.count));
  if (asked !== 'auto') requireRank(components, asked, sample);
  const histories = components.directions.map((direction) => scoresAlong(panel, direction));
  const spreads = histories.map(moments);
  const centred = histories.map((history, j) => history.map((score) => score - spreads[j].mean));
  const totalVariance = arena.dot(stds, stds);
  return {
    risk: {
      loadings: sample.assets.map((asset) => components.directions.map(({ data }) => data[asset.series])),
      residualStd: sample.assets.map(() => 0),
      factors: fitDynamics(histories, 'random-walk', shrink).factors,
    },
    diagnostics: {
      factors: histories.length,
      dynamics: 'random-walk',
      varianceExplained: spreads.map(({ std }) => (totalVariance > 0 ? std ** 2 / totalVariance : 0)),
      factorComparison: choice.comparison,
      dynamicsComparison: compareDynamics(centred, shrink),
      persistenceShrinkage: null,
    },
  };
}

function requireRank({ values }: Components, count: number, { series, periods }: Sample): void {
  if (values.length >= count) return;
  throw new InputError(
    `Cannot fit ${counted(count, 'factor')}: ${counted(series.length, 'distinct asset')} over ${periods} periods ` +
      `have only ${values.length}. Give --factors ${values.length} or fewer, or auto.`,
  );
}
