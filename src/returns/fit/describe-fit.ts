import type { FitDiagnostics } from './diagnostics.js';
import { sum } from '../../numeric/statistics.js';
import { counted } from '../../text/wording.js';
import { formatPercent } from '../../text/numbers.js';

export const DYNAMICS_NAMES = { iid: 'i.i.d.', ar1: 'AR(1)', 'random-walk': 'random walk' } as const;

/** What was fitted and how far the means were shrunk, in one line. */
export function describeFit(fit: FitDiagnostics): string {
  const size = `${counted(fit.assets.length, 'asset')} over ${fit.periods} periods`;
  return `Fitted ${size}: ${describeRisk(fit)}; ${describeMeans(fit)}.`;
}

function describeRisk(fit: FitDiagnostics): string {
  if (fit.kind === 'bootstrap') return 'historical bootstrap';
  if (fit.factors === 0) return fit.assets.length === 1 ? 'no factors' : 'no factors, so independent assets';
  const explained = `${formatPercent(sum(fit.varianceExplained), 0)} of variance`;
  const shrunk =
    fit.persistenceShrinkage === null ? '' : ` with persistence shrunk ${formatPercent(fit.persistenceShrinkage, 0)}`;
  const spells = fit.clusteringEvidence === undefined ? '' : ', with volatility clustering';
  return `${fit.pure ? 'R = FV with ' : ''}${counted(fit.factors, 'factor')} (${explained}), ${DYNAMICS_NAMES[fit.dynamics]}${shrunk}${spells}`;
}

function describeMeans({ meanShrinkage }: FitDiagnostics): string {
  if (!meanShrinkage) return 'means not shrunk';
  const { intensity, annualCashRate, cashSource, cashAsset, annualPremium, longRunSharpe, marketSource } =
    meanShrinkage;
  const largest = meanShrinkage.marketLeaders.map(({ asset }) => asset).slice(0, 3);
  const market = marketSource === 'given' ? 'your market' : `a market led by ${largest.join(', ')}`;
  const source = { given: 'as given', data: `from ${cashAsset}`, none: 'no rate given' }[cashSource];
  return (
    `means shrunk ${formatPercent(intensity, 0)} towards cash at ${formatPercent(annualCashRate)} (${source}) plus beta ` +
    `times a premium of ${formatPercent(annualPremium)} a year on ${market} ` +
    `(long-run Sharpe ratio ${longRunSharpe.toFixed(2)})`
  );
}
