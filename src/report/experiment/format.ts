import type { Interval } from '../../studies/experiments/interval.js';
import type { CaseOutcome } from '../../studies/experiments/summary.js';
import { formatRough } from '../../text/numbers.js';
import { inWords } from '../../text/wording.js';

/** FV to the paper's decimals on its instances. Elsewhere to two more: a week's whole gain can be a basis point. */
export function formatFv(fv: number, { wealth, instance }: CaseOutcome): string {
  const decimals = Math.max(2, Math.min(12, (instance ? 4 : 6) - Math.floor(Math.log10(wealth))));
  return fv.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
}

export function formatFvInterval({ mean, margin }: Interval, outcome: CaseOutcome): string {
  return formatFv(mean, outcome) + (margin === undefined ? '' : ` ± ${formatFv(margin, outcome)}`);
}

export function formatSeconds(seconds: number): string {
  if (seconds === 0) return '0 s';
  if (seconds < 0.1) return `${formatRough(1000 * seconds)} ms`;
  return `${seconds < 10 ? formatRough(seconds) : seconds.toFixed(0)} s`;
}

export function formatTimeInterval({ mean, margin }: Interval): string {
  return formatSeconds(mean) + (margin ? ` ± ${formatSeconds(margin)}` : '');
}

/** "a to b", or one figure where both ends read the same. */
export function formatRange(values: readonly number[], format: (value: number) => string): string {
  const [least, most] = [Math.min(...values), Math.max(...values)].map((end) => format(end));
  return least === most ? least : `${least} to ${most}`;
}

const MOST_NAMED = 3;

export function nameCases(cases: readonly CaseOutcome[]): string {
  if (cases.some(({ instance }) => instance === undefined))
    return cases.length > MOST_NAMED ? `${cases.length} cases` : inWords(cases.map(({ name }) => `"${name}"`));
  const numbers = cases.map(({ instance }) => instance!);
  const unbroken = numbers.length > 2 && numbers.every((number, k) => number === numbers[0] + k);
  const listed = unbroken ? `${numbers[0]} to ${numbers.at(-1)}` : inWords(numbers.map(String));
  return `instance${numbers.length > 1 ? 's' : ''} ${listed}`;
}
