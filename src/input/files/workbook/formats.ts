import { DAY_MILLISECONDS } from '../../cells/dates.js';
import type { NamedBytes } from '../source.js';
import { unescapeXml, visitXml } from './xml.js';

/** The built-in formats of dates and times, East Asian and Thai ones included (ECMA-376 part 1, 18.8.30). */
const DATE_FORMAT_RANGES = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
];
/** 1 January 10000. */
const END_OF_CALENDAR = 2_958_466;

const PERCENT_FORMATS = [9, 10, 67, 68];

export type Shown = 'date' | 'percent' | 'number';

function shownBy(code: string): Shown {
  // Literals, padding, colours, locales and fractions of a second say nothing about the kind of value.
  const [symbols] = code.replace(/"[^"]*"|[\\_*].|\[[^\]]*\]|(?<=s)[.,]0+|general|standard/gi, '').split(';');
  if (symbols.includes('%')) return 'percent';
  return /[ymdhs]/i.test(symbols) && !/[#0?]/.test(symbols) ? 'date' : 'number';
}

/** For each cell style, how it shows its number. */
export async function readStyles(styles: NamedBytes): Promise<Shown[]> {
  const codes = new Map<number, string>();
  const formats: number[] = [];
  await visitXml(styles, {
    open(element, attributes, parent) {
      if (parent !== 'numFmts' && parent !== 'cellXfs') return;
      const { numFmtId = '0', formatCode } = attributes();
      if (element === 'xf') formats.push(Number(numFmtId));
      else if (formatCode) codes.set(Number(numFmtId), unescapeXml(formatCode));
    },
  });
  return formats.map((format) => {
    if (codes.has(format)) return shownBy(codes.get(format)!);
    if (PERCENT_FORMATS.includes(format)) return 'percent';
    return DATE_FORMAT_RANGES.some(([first, last]) => format >= first && format <= last) ? 'date' : 'number';
  });
}

/** With its sign, so that no header divides it again. Three decimals could pass for a group of thousands. */
export function percentText(fraction: number): string {
  return `${Number((100 * fraction).toPrecision(15))}%`.replace(/(\.\d{3})%/, '$10%');
}

/** A count of days as a date in UTC, or as a time of day. A number that can be neither stays as it is. */
export function fromSerial(days: number, countsFrom1904: boolean): Date | string | number {
  if (!(Math.abs(days) < END_OF_CALENDAR)) return days;
  const milliseconds = Math.round((days * DAY_MILLISECONDS) / 1000) * 1000;
  if (days >= 0 && days < 1) return new Date(milliseconds).toISOString().slice(11, 19);
  // The 1900 system counts a 29 February 1900, day 60, that never was.
  const dayZero = countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, days >= 1 && days < 60 ? 31 : 30);
  return new Date(dayZero + milliseconds);
}
