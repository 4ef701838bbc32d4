import type { Allocation, BindingLimit } from '../../portfolio/allocation/result.js';
import type { Evaluation } from '../../portfolio/evaluation/evaluate.js';
import { listSome } from '../../text/wording.js';
import { formatEstimate, formatPercent, formatRough } from '../../text/numbers.js';

const LEAST_BASIS_POINTS = 0.001;
const NOTABLE_BASIS_POINTS = 0.01;
const MOST_NAMES = 6;

export function gapInWords({ gap, noGapReason }: Allocation): string {
  if (gap === null) return `No bound on the loss against the optimum: ${noGapReason}.`;
  // A limit is rounded up, so that the words stay true.
  const limit = Math.max(gap.basisPoints, LEAST_BASIS_POINTS);
  const step = 10 ** (Math.floor(Math.log10(limit)) - 1);
  const rounded = formatRough(Math.ceil(limit / step - 1e-9) * step);
  return `Today's decision is within ${rounded} basis points of the best possible under this model (95% confidence).`;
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

export function forecastInWords({ forecast }: Allocation): string {
  const { expectedReturn, volatility, annualReturn, annualVolatility } = forecast;
  return (
    `Expected return ${formatPercent(expectedReturn, 3)} a period (${formatPercent(annualReturn, 1)} a year), ` +
    `volatility ${formatPercent(volatility, 2)} (${formatPercent(annualVolatility, 1)} a year), as the model estimates them.`
  );
}

export function evaluationInWords({ value, standardError, estimator, samples }: Evaluation): string {
  const scenarios = estimator === 'tree' ? `a tree of ${samples} children a node` : `${samples} paths`;
  return `${formatEstimate(value, standardError)} (standard error; ${scenarios})`;
}

export function bindingInWords({ limit, assets }: BindingLimit): string {
  return assets ? `${limit} (${listSome(assets, MOST_NAMES)})` : limit;
}
