import { InputError } from '../../errors.js';
import { listNames } from '../../text/wording.js';
import { isoDate } from '../cells/dates.js';
import type { Panel, Series } from '../panel.js';

/** A rate serves for at most so many days after its own. */
const STALE_DAYS = 7;
/** Yahoo's, Bloomberg's and plain names of a pair, its base first. The ECB's keys have it second. */
const PAIR = /^([A-Z]{3})[/_. -]?([A-Z]{3})(?:=X| Curncy)?$/i;
const ECB_KEY = /EXR\.[A-Z]\.([A-Z]{3})\.([A-Z]{3})\.SP00/;

/** So many units of `quoted` buy one of `base`, by day. */
interface Pair {
  readonly base: string;
  readonly quoted: string;
  readonly days: readonly number[];
  readonly rates: readonly number[];
}

/** The worth of one unit on a day. It throws where a rate is missing or stale. */
export type RateOn = (time: number) => number;

/** Whether a column among prices is an exchange rate. A plain name such as GOLDEN could be an asset's. */
export function isRateName(name: string): boolean {
  return /^([A-Z]{3}){1,2}=X$|^[A-Z]{6} Curncy$/i.test(name);
}

/** Columns headed by one code are so many units for the column of ones, or else for a euro, as the ECB publishes them. */
function baseOf({ name, series }: Panel, warnings: string[]): string {
  const codes = series.map((one) => one.name.toUpperCase());
  const ones = series.find(({ values }) => values.includes(1) && values.every((value) => !(Math.abs(value - 1) > 0)));
  if (ones) return ones.name.toUpperCase();
  if (codes.includes('EUR'))
    throw new InputError(
      `${name} does not say which currency its rates are for. Head each column by its pair, such as USDEUR for the euros that a dollar buys.`,
    );
  if (!codes.includes('USD') || !codes.includes('JPY'))
    warnings.push(
      `${name}: took its rates as units for one euro. If they are not, head each column by its pair, such as GBPUSD.`,
    );
  return 'EUR';
}

export class RateHistory {
  private readonly pairs: Pair[] = [];

  add(panel: Panel, warnings: string[]): void {
    const { times, precision, name, series } = panel;
    if (!precision) throw new InputError(`${name} has no dates, which exchange rates need.`);
    const isCode = (one: Series): boolean => /^[A-Z]{3}$/i.test(one.name);
    const common = series.some(isCode) ? baseOf({ ...panel, series: series.filter(isCode) }, warnings) : '';
    const unread = series.filter((one) => {
      const key = ECB_KEY.exec(one.name)?.slice(1).reverse();
      const single = /^([A-Z]{3})(=X)?$/i.exec(one.name);
      const codes = key ?? (single ? [single[2] ? 'USD' : common, single[1]] : PAIR.exec(one.name)?.slice(1));
      if (!codes) return true;
      const [base, quoted] = codes.map((code) => code.toUpperCase());
      const rows = [...times.keys()].filter((row) => one.values[row] > 0);
      const own = rows.map((row) => [Math.floor(times[row]), one.values[row]]);
      // A history may come in several files.
      const at = this.pairs.findIndex((pair) => pair.base === base && pair.quoted === quoted);
      const [earlier] = at < 0 ? [] : this.pairs.splice(at, 1);
      const all = [...(earlier?.days.map((day, k) => [day, earlier.rates[k]]) ?? []), ...own].sort(([a], [b]) => a - b);
      this.pairs.push({ base, quoted, days: all.map(([day]) => day), rates: all.map(([, rate]) => rate) });
      return false;
    });
    if (unread.length === 0) return;
    const fault = `${name}: cannot tell which currencies are meant by ${listNames(unread.map((one) => one.name))}. Head a rate by its pair, such as EURUSD for the dollars that a euro buys.`;
    if (unread.length === series.length) throw new InputError(fault);
    warnings.push(fault);
  }

  /** For every currency that some chain of pairs leads to, by the shortest chain: its worth in `home`. */
  into(home: string): Map<string, RateOn> {
    const found = new Map<string, RateOn>([[home, () => 1]]);
    for (const [known, worth] of found) {
      for (const pair of this.pairs) {
        const other = pair.base === known ? pair.quoted : pair.quoted === known ? pair.base : known;
        if (!found.has(other))
          found.set(other, (day) => worth(day) * rateOn(pair, Math.floor(day)) ** (other === pair.base ? 1 : -1));
      }
    }
    return found;
  }
}

function rateOn({ base, quoted, days, rates }: Pair, day: number): number {
  let [low, high] = [-1, days.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (days[middle] <= day) low = middle;
    else high = middle;
  }
  if (day - days[low] <= STALE_DAYS) return rates[low];
  const nearest =
    days.length === 0
      ? 'It has none at all'
      : low < 0
        ? `The first is of ${isoDate(days[0])}`
        : `The last before it is of ${isoDate(days[low])}, over a week earlier`;
  throw new InputError(
    `--rate-history has no rate of ${quoted} against ${base} for ${isoDate(day)}. ${nearest}. Give rates that cover the prices, or fewer prices.`,
  );
}
