import { fold } from '../../text/wording.js';
import type { Balances } from './balances.js';
import type { Conversion } from './currencies.js';
import { ROUNDING, groupBy, sumOf, type Entry, type Line } from './entry.js';

/** The share of the holdings that unlisted interest and dividends may come to. */
export const MOST_ACCRUED = 0.02;

export interface TotalCheck {
  readonly total: Entry;
  readonly stated: number;
  /** The sum of the rows that comes nearest, or the plainest sum if none comes near. */
  readonly found: number;
  /** The difference, as a share of the amounts summed. */
  readonly gap: number;
}

interface Sum {
  readonly net: number;
  readonly gross: number;
}

/** `sums` are what the total may stand for, the plainest first. */
function nearest(total: Entry, stated: number, sums: readonly Sum[], accrued: number): TotalCheck {
  let best = { total, stated, found: sums[0].net, gap: Infinity };
  for (const { net, gross } of sums) {
    const difference = Math.min(Math.abs(stated - net), Math.abs(stated - net - accrued));
    const gap = difference === 0 ? 0 : difference / Math.max(gross, Math.abs(stated));
    if (gap < best.gap) best = { total, stated, found: gap <= MOST_ACCRUED ? net : sums[0].net, gap };
  }
  return best;
}

/** Compares each total with the rows that it may sum, in their own currencies and converted. */
export function checkTotals(
  lines: readonly Line[],
  outsideCash: readonly Entry[],
  balances: readonly Balances[],
  { rateOf, baseRateOf }: Conversion,
): TotalCheck[] {
  const isCounted = ({ kind }: Line): boolean => kind === 'asset' || kind === 'cash';
  const measures = [rateOf, baseRateOf, (): number => 1];
  const sumsOf = (entries: readonly Entry[], rates: typeof measures = measures): Sum[] =>
    rates.map((rate) => ({
      net: sumOf(entries, (entry) => entry.value! * rate(entry)),
      gross: sumOf(entries, (entry) => Math.abs(entry.value! * rate(entry))),
    }));
  const counted = lines.filter(isCounted);
  const assets = counted.filter(({ kind }) => kind === 'asset');
  const wealth = [...counted, ...outsideCash];
  const accruals =
    balances.find((one) => one.accruals.length > 0)?.accruals ??
    lines.filter(({ label, kind }) => label === 'accrual' && kind === 'total');
  const accrued = sumOf(accruals, ({ value }) => value);
  const converted = [rateOf, baseRateOf];
  const net = sumsOf(wealth, converted);
  const whole = [wealth, counted, assets, wealth.filter(({ label }) => label !== 'loan')].flatMap((part) =>
    sumsOf(part, converted),
  );

  // Running sums give the rows between any two totals or headers at once.
  const running = [isCounted, ({ kind }: Line) => kind === 'asset'].flatMap((counts) =>
    measures.map((rate) => {
      const sums: Sum[] = [{ net: 0, gross: 0 }];
      for (const [at, line] of lines.entries()) {
        const amount = counts(line) ? line.value! * rate(line) : 0;
        sums.push({ net: sums[at].net + amount, gross: sums[at].gross + Math.abs(amount) });
      }
      return sums;
    }),
  );
  const between = (from: number, to: number): Sum[] =>
    running
      .map((sums) => ({ net: sums[to].net - sums[from].net, gross: sums[to].gross - sums[from].gross }))
      .filter(({ gross }) => gross > 0);
  const startsGroup = (at: number): boolean =>
    at === 0 ||
    at === lines.length ||
    !isCounted(lines[at - 1]) ||
    lines[at].section !== lines[at - 1].section ||
    lines[at].account !== lines[at - 1].account;
  const bounds = [...lines.keys(), lines.length].filter(startsGroup);

  const inTable = lines.flatMap((line, at) => {
    if (isCounted(line) || line.value === null || line.label === 'accrual') return [];
    const above = bounds
      .filter((bound) => bound <= at)
      .reverse()
      .flatMap((bound) => between(bound, at));
    const isHeading = line.label === 'assetClass' || (line.kind === 'total' && bounds.includes(at));
    const below = isHeading ? bounds.filter((bound) => bound > at).flatMap((bound) => between(at, bound)) : [];
    const ofAsset = (one: Line): boolean =>
      line.asset === undefined ? line.name.split(' ').includes(one.name) : one.asset === line.asset;
    const parts = [
      assets.filter(ofAsset),
      line.label === 'allCash' ? counted.filter(({ kind }) => kind === 'cash') : [],
      ...[counted, assets].map((part) => part.filter(({ currency }) => currency && currency === line.currency)),
    ].flatMap((part) => (part.length > 0 ? sumsOf(part) : []));
    const isOnlyBySum =
      line.kind === 'doubtful' && line.name !== '' && !isHeading && !/total|summe|gesamt/i.test(line.name);
    // An unknown asset may well be worth as much as one other.
    const sums =
      isOnlyBySum && (at < 2 || (!isCounted(lines[at - 2]) && isCounted(lines[at - 1])))
        ? []
        : [...above, ...below, ...parts, ...whole];
    return sums.length > 0
      ? nearest(line, line.value, sums, accrued)
      : { total: line, stated: line.value, found: 0, gap: Infinity };
  });

  // Totals under one label are those of several accounts, of which the file may list all or one.
  const alike = groupBy(
    balances.flatMap(({ totals }) => totals),
    ({ name }) => fold(name),
  );
  const outside = [...alike.values()].map((totals) => {
    const [{ label, currency }] = totals;
    const inCurrency = wealth.filter((entry) => currency && entry.currency === currency && totals.length > 1);
    const sums = [...(label === 'netWorth' ? net : whole), ...(inCurrency.length > 0 ? sumsOf(inCurrency) : [])];
    const checks = [
      nearest(
        totals[0],
        sumOf(totals, ({ value }) => value),
        sums,
        accrued,
      ),
      ...totals.map((total) => nearest(total, total.value!, sums, accrued)),
    ];
    return checks.find(({ gap }) => gap <= ROUNDING) ?? checks.find(({ gap }) => gap <= MOST_ACCRUED) ?? checks[0];
  });
  return [...inTable, ...outside];
}
