import { InputError } from '../../errors.js';
import { mean, moments, sum } from '../../numeric/statistics.js';
import { counted } from '../../text/wording.js';
import type { FactorModel } from '../models/model.js';
import { factorStrengths, principalComponents, scoresAlong, type Components, type Panel } from './components.js';
import { chooseDynamics, compareDynamics, fitDynamics } from './dynamics.js';
import { chooseFactorCount, hasAmpleRows, twinFactors, type Factor } from './factor-count.js';
import type { FitOptions } from './fit-options.js';
import { fisherZ, peerPulls } from './peer-risk.js';
import { recentVariances } from './recent-risk.js';
import { findIndices } from './replicas/indices.js';
import { LEAST_RESIDUAL_SHARE, tieRisk, type Replica, type SeriesRisk } from './replicas/replica.js';
import { findTwins } from './replicas/twins.js';
import type { RiskDiagnostics } from './risk-diagnostics.js';
import { fitSpells, withinLevels } from './risk-spells.js';
import type { Sample } from './sample.js';

/** Fewer series than this say too little of what is typical. */
const FEWEST_PEERS = 8;

export interface FactorFit {
  readonly risk: SeriesRisk & Pick<FactorModel, 'clustering'>;
  readonly replicas: readonly Replica[];
  readonly diagnostics: RiskDiagnostics;
}

/** Principal components of the correlations, with a residual that makes up each asset's own variance. */
export function fitFactors(panel: Panel, sample: Sample, options: FitOptions, periodsPerYear: number): FactorFit {
  const { factors: asked = 'auto', dynamics: askedDynamics = 'auto', clustering = 'auto', shrink = true } = options;
  const { series, periods } = sample;
  const ample = hasAmpleRows(panel);
  const choice =
    asked === 'auto' && !ample
      ? chooseFactorCount(panel)
      : { count: asked === 'auto' ? panel.width - 1 : asked, comparison: [] };
  const wanted = Math.max(choice.count, askedDynamics === 'ar1' || askedDynamics === 'random-walk' ? 1 : 0);
  const components = principalComponents(panel, wanted + 1);
  if (asked !== 'auto') requireRank(components, wanted, sample);
  const triesSpells = clustering === 'on' || (clustering === 'auto' && shrink && askedDynamics !== 'iid');
  const spells = triesSpells && asked !== 0 ? fitSpells(panel, components, clustering === 'on') : null;
  if (clustering === 'on' && !spells)
    throw new InputError('Clustering follows the first factor, and this model has none. Drop --clustering on.');
  const count = Math.min(Math.max(wanted, spells ? 1 : 0), components.values.length);
  const leading = factorStrengths(components, panel.width, count).map((strength, j): Factor => {
    const direction = components.directions.rows[j];
    return { direction, exposures: series.map((_, i) => strength * direction.data[i]) };
  });
  const common = asked === 'auto' && !ample ? [...leading, ...twinFactors(panel, leading)] : leading;

  const sampleStds = series.map((one) => one.std * Math.sqrt(one.count / (one.count - 1)));
  const recent = shrink ? recentVariances(series, spells?.levels) : null;
  // What all assets have lately had in common is part of the present spell, and says nothing of the long run.
  const lately =
    recent && spells
      ? Math.exp(
          sum(recent.multiples.map((multiple, i) => components.directions.rows[0].data[i] ** 2 * Math.log(multiple))),
        )
      : 1;
  const recentStds = sampleStds.map(
    (std, i) => std * Math.sqrt((recent?.multiples[i] ?? 1) / (series[i].std > 0 ? lately : 1)),
  );
  // The risk of a stale or near-constant series is not what it shows, so it is no one's peer.
  const shownStds = recentStds.map((std, i) => (series[i].addedVariance > 0 ? NaN : std));
  const pulls =
    shrink && count > 0 && panel.width >= FEWEST_PEERS && !ample
      ? peerPulls(panel, components.directions.rows[0], shownStds)
      : null;
  const stds = recentStds.map((std, i) => std * Math.exp(pulls?.volatility.shifts[i] ?? 0));
  const exposures = series.map((_, i) =>
    shiftFirst(
      common.map((one) => one.exposures[i]),
      pulls?.correlation.shifts[i] ?? 0,
    ),
  );

  // Loadings have a root mean square of 1, which puts the factor in units of return.
  const sizes = common.map((_, j) => Math.sqrt(mean(stds.map((std, i) => (std * exposures[i][j]) ** 2))));
  const loadings = exposures.map((row, i) => row.map((exposure, j) => (stds[i] * exposure) / (sizes[j] || 1)));
  const histories = sizes.map((size, j) => {
    const scores = scoresAlong(panel, common[j].direction);
    const scale = (size * Math.sqrt((periods - 1) / periods)) / (moments(scores).std || 1);
    return scores.map((score) => scale * score);
  });
  const residualStd = series.map(({ addedVariance }, i) => {
    const share = Math.max(LEAST_RESIDUAL_SHARE, 1 - sum(exposures[i].map((exposure) => exposure ** 2)));
    return Math.sqrt(stds[i] ** 2 * share + addedVariance);
  });

  const dynamicsComparison = compareDynamics(histories, shrink);
  const dynamics = askedDynamics === 'auto' ? chooseDynamics(dynamicsComparison) : askedDynamics;
  const { factors, shrinkage } = fitDynamics(histories, dynamics, shrink);
  const untied = { loadings, residualStd, factors };
  const ties = asked === 'auto' && shrink && count > 0;
  const correlations = series.map((_, i) => Math.sqrt(components.values[0]) * components.directions.rows[0]?.data[i]);
  const twins = ties ? findTwins(panel.arena, sample, correlations, periodsPerYear) : [];
  const replicas = ties ? [...findIndices(panel, sample, untied, correlations, twins), ...twins] : [];
  const risk = tieRisk(untied, replicas, sample);
  const explained = risk.factors.shockStd.map((std, j) =>
    sum((common[j]?.exposures ?? stds.map((own, i) => (std * risk.loadings[i][j]) / own || 0)).map((x) => x ** 2)),
  );
  return {
    risk: {
      ...risk,
      ...(spells && {
        clustering: { ...spells.clustering, current: withinLevels(lately * spells.clustering.current) },
      }),
    },
    replicas,
    diagnostics: {
      factors: explained.length,
      dynamics,
      varianceExplained: explained.map((variance) => variance / components.trace),
      factorComparison: choice.comparison,
      dynamicsComparison,
      persistenceShrinkage: shrinkage,
      ...(recent && { recentShare: recent.share }),
      ...(pulls && { volatilityShrinkage: pulls.volatility.share, correlationShrinkage: pulls.correlation.share }),
      ...(spells && { clusteringEvidence: spells.evidence }),
    },
  };
}

/** Moves the correlation with the first factor by `shift` in Fisher's z. The rest keeps its mix, so twins stay twins. */
function shiftFirst(exposures: number[], shift: number): number[] {
  if (shift === 0) return exposures;
  const before = fisherZ(exposures[0]);
  const rest = Math.cosh(before) / Math.cosh(before + shift);
  return exposures.map((exposure, j) => (j === 0 ? Math.tanh(before + shift) : rest * exposure));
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
  const histories = components.directions.rows.map((direction) => scoresAlong(panel, direction));
  const spreads = histories.map(moments);
  const centred = histories.map((history, j) => history.map((score) => score - spreads[j].mean));
  const totalVariance = arena.dot(stds, stds);
  return {
    risk: {
      loadings: sample.series.map((_, i) => components.directions.rows.map(({ data }) => data[i])),
      residualStd: sample.series.map(() => 0),
      factors: fitDynamics(histories, 'random-walk', shrink).factors,
    },
    replicas: [],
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
