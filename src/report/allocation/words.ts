import type { Allocation, BindingLimit, Selection } from '../../portfolio/allocation/result.js';
import type { Evaluation } from '../../portfolio/evaluation/evaluate.js';
import { counted, listSome } from '../../text/wording.js';
import { formatEstimate, formatPercent, formatRough } from '../../text/numbers.js';
import { shortSight, timeInWords } from './time.js';

const LEAST_BASIS_POINTS = 0.001;
const NOTABLE_BASIS_POINTS = 0.01;
const MOST_NAMES = 6;

export function noTradeInWords(allocation: Allocation): string {
  const time = shortSight(allocation);
  return time
    ? `No trade repays its cost within ${time}. That says nothing about holding these for longer.`
    : 'No trade is worth its cost today.';
}

/** A holding's band as a table cell. Empty for a plan without bands. */
export function bandCell({ bands, settings }: Allocation, asset: number): string {
  if (!bands) return '';
  // Without debt, no weight can pass 100%.
  const most = settings.allowShort || (settings.cashFloor ?? 0) < 0 ? Infinity : 1;
  const [low, high] = [bands[asset].low, bands[asset].high].map((weight) => formatPercent(Math.min(weight, most), 1));
  return low === high ? low : `${low} to ${high}`;
}

export function bandsInWords(allocation: Allocation): string {
  const time = shortSight(allocation);
  if (time) return `The no-trade bands hold only for a plan of ${time}.`;
  const period = timeInWords(1, allocation.forecast.periodsPerYear).replace(/^1 /, '');
  const often = period.startsWith('less') ? 'period' : period;
  return (
    `Check the weights every ${often}, and plan again when one is outside its no-trade band. ` +
    'A trade stops at the edge of its band, so a small step outside calls for only a small trade.'
  );
}

export function fvInWords({ plan, fv, resolveFv }: Allocation): string[] {
  const fixed = `FV over ${plan.trades.length + 1} stages: ${evaluationInWords(fv)}`;
  if (plan.trades.length === 1) return [`${fixed}. It is the plan's score, and lower is better.`];
  return [
    `${fixed} if later trades are fixed today.`,
    `FV if you plan again every period: ${evaluationInWords(resolveFv)}. FV is the plan's score, and lower is better.`,
  ];
}

export function gapInWords({ gap, noGapReason, selection }: Allocation): string {
  if (gap === null) return `No bound on the loss against the optimum: ${noGapReason}.`;
  // A limit is rounded up, so that the words stay true.
  const limit = Math.max(gap.basisPoints, LEAST_BASIS_POINTS);
  const step = 10 ** (Math.floor(Math.log10(limit)) - 1);
  const rounded = formatRough(Math.ceil(limit / step - 1e-9) * step);
  const best = selection ? 'the best possible with the chosen assets' : 'the best possible';
  return `Today's decision is within ${rounded} basis points of ${best} under this model (95% confidence).`;
}

export function selectionInWords({ assets, loss }: Selection): string {
  const lost =
    loss.basisPoints < NOTABLE_BASIS_POINTS
      ? 'next to nothing'
      : `an estimated ${formatRough(loss.basisPoints)} basis points`;
  return `A heuristic search chose ${counted(assets.length, 'asset')}, and a better choice may exist. This loses ${lost} against the plan with no limit on the number or least size of holdings.`;
}

export function planningGainInWords({ planningGain: { value, basisPoints, standardError } }: Allocation): string {
  if (Math.abs(basisPoints) < NOTABLE_BASIS_POINTS || Math.abs(value) < 2 * standardError) {
    return 'Planning ahead makes no measurable difference against the best single-period portfolio.';
  }
  const estimate = formatEstimate(
    Math.abs(basisPoints),
    Math.max(LEAST_BASIS_POINTS, (standardError * basisPoints) / value),
  );
  return value > 0
    ? `Planning ahead gains an estimated ${estimate} basis points over the best single-period portfolio.`
    : `This plan trails the best single-period portfolio by an estimated ${estimate} basis points.`;
}

export function forecastInWords({ forecast, settings }: Allocation): string {
  const [expected, volatility] = [forecast.annualReturn, forecast.annualVolatility].map((share) =>
    formatPercent(share, 1),
  );
  const { cvar, cvarLevel, periodsPerYear, annualTrackingError } = forecast;
  const worst = `${Number((100 * (1 - cvarLevel)).toPrecision(3))}%`;
  const rival = (settings.benchmark ?? 'equal-weight') === 'equal-weight' ? 'equal weights' : 'the benchmark';
  return (
    `Expected return ${expected} a year and volatility ${volatility} a year, as the model estimates them for these holdings.\n` +
    `Over ${timeInWords(1, periodsPerYear)}, the worst ${worst} of cases lose ${formatPercent(cvar, 1)} on average (CVaR). ` +
    `Tracking error against ${rival} is ${formatPercent(annualTrackingError, 1)} a year.`
  );
}

export function evaluationInWords({ value, standardError, estimator, samples }: Evaluation): string {
  const scenarios = estimator === 'tree' ? `a tree of ${samples} children a node` : `${samples} paths`;
  return `${formatEstimate(value, standardError)} (standard error; ${scenarios})`;
}

export function bindingInWords({ limit, assets }: BindingLimit): string {
  return assets ? `${limit} (${listSome(assets, MOST_NAMES)})` : limit;
}
