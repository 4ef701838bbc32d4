import type { Draft } from '../../portfolio/allocation/result.js';
import { formatPercent } from '../../text/numbers.js';

export function targetInWords({ target }: Draft): string | undefined {
  return (
    target &&
    `The plan follows ${target.name === 'given' ? 'your target' : `the ${target.name} mix`}. After today's trades, ` +
      `${formatPercent(target.distance)} of wealth is placed differently, a tracking error of ` +
      `${formatPercent(target.annualTrackingError, 2)} a year.`
  );
}

export function targetFvInWords({ target }: Draft): string | undefined {
  return (
    target &&
    'Under a target, FV, the gap and the gain from planning score tracking against costs. They use the returns that ' +
      'make the target best, power utility and no cash flows. The forecast and the outlook use the real model and flows.'
  );
}
