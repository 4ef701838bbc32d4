import { findMonthName } from './month-names.js';
import type { DateOrder } from '../options.js';
import type { Precision } from '../panel.js';

/** Times are days since 1970, with the time of day as a fraction. A month or a year stands at its last day. */
export const DAY_MILLISECONDS = 86_400_000;
export const YEAR_DAYS = 365.25;

/** A date as written. `order` is null where the text leaves open which number is the day. */
export interface WrittenDate {
  readonly parts: readonly [number, number, number];
  readonly order: DateOrder | null;
  readonly precision: Precision;
  readonly dayFraction: number;
  /** Where the month is a word, its number in `parts` is 0 until the whole column has shown the language. */
  readonly monthName?: string;
}

const WEEKDAY =
  /^((mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|mo|di|mi|do|fr|sa|so|(mon|diens|donners|frei|sams|sonn)tag|mittwoch)\.?,? /i;
const TIME =
  /(?:T|,? (?:at )?)(\d{1,2})(?::|\.(?=\d\d\.\d\d$))(\d\d)(?:[:.](\d\d(?:\.\d+)?))? ?([ap]\.?m\.?)? ?(?:[a-z]{1,4}|[a-z]+\/[a-z_]+)? ?(?:[-+]\d\d:?(?:\d\d)?)?(?: \([a-z ]+\))?$/i;

export function yearFirst(precision: Precision, year: number, month: number, day: number = 1): WrittenDate {
  return { parts: [year, month, day], order: 'ymd', precision, dayFraction: 0 };
}

/** A year after any prefix, such as the x that R puts before a header: `x2015`, `FY 2015`, `2015 [YR2015]`. */
export function splitYear(text: string): { prefix: string; year: number } | null {
  const match = /^([\p{L}_][\p{L}_ .-]{0,19})?((?:19|20)\d\d)(?: \[YR\2\])?$/u.exec(text);
  return match && { prefix: match[1] ?? '', year: Number(match[2]) };
}

/** A date whose month is a word, in any language. */
function splitNamedDate(text: string): WrittenDate | null {
  const tokens =
    text.replace(/(?<=\d)(st|nd|rd|th|er|[º°])(?!\w)| (de|of)\b/gi, '').match(/\d+|[^\d\s.,،'’/-]+/g) ?? [];
  const numbers = tokens.filter((token) => /^\d/.test(token));
  const [year, day] = numbers[0]?.length === 4 ? numbers : numbers.toReversed();
  const isShaped = numbers.length <= 2 && /^(1[5-9]|2[01])?\d\d$/.test(year) && (day ?? '').length <= 2;
  // Looking a name up may load every language, so what is plainly a code or a title is turned away first.
  if (!isShaped || tokens.length > 7 || /^[a-z]{1,2}\d+$/i.test(text)) return null;
  const monthName = findMonthName(tokens);
  if (monthName === null) return null;
  return { ...yearFirst(day ? 'day' : 'month', Number(year), 0, Number(day ?? 1)), monthName };
}

/** Splits a date into numbers, or returns null if the text does not have the shape of one. */
export function splitDate(text: string): WrittenDate | null {
  // The usual form is tried first, which saves a long table most of its reading of dates.
  const iso = /^(\d{4})-(\d\d)-(\d\d)$/.exec(text);
  if (iso) return yearFirst('day', Number(iso[1]), Number(iso[2]), Number(iso[3]));
  if (text.length > 80 || !/\d\d/.test(text)) return null;
  const time = TIME.exec(text);
  const hour = time ? (time[4] ? (Number(time[1]) % 12) + (/p/i.test(time[4]) ? 12 : 0) : Number(time[1])) : 0;
  const dayFraction = time ? (hour * 3600 + Number(time[2]) * 60 + Number(time[3] ?? 0)) / 86_400 : 0;
  const date = (time ? text.slice(0, time.index) : text).replace(WEEKDAY, '');
  const day = (order: DateOrder | null, ...parts: string[]): WrittenDate => ({
    parts: [Number(parts[0]), Number(parts[1]), Number(parts[2])],
    order,
    precision: 'day',
    dayFraction,
  });
  const month = (year: string, number: number): WrittenDate | null =>
    number >= 1 && number <= 12 ? { ...yearFirst('month', Number(year), number), dayFraction } : null;

  // R puts an X before a date that names a column, and a dot or an underscore for any other mark.
  let match = /^x(\d+(?:[._]\d+){1,2})$/i.exec(date);
  if (match) return splitDate(match[1].replace(/[._]/g, '-'));
  if ((match = /^x((?:19|20)\d\d)(\d\d)(\d\d)?$/i.exec(date)))
    return splitDate(match.slice(1).filter(Boolean).join('-'));
  if ((match = /^(?:fy|yr|year)[ _-]?([12]\d{3})$|^([12]\d{3})[年년]$/i.exec(date)))
    return yearFirst('year', Number(match[1] ?? match[2]), 12, 31);
  if ((match = /^(\d{4})[年년] ?(\d\d?)[月월]$/.exec(date))) return month(match[1], Number(match[2]));
  if ((match = /^(\d\d?) th(?:g|áng) (\d\d?),? (?:năm )?(\d{4})$/i.exec(date))) return day('dmy', ...match.slice(1));
  match = /^X?(\d{4})[-/.年년] ?(\d\d?)[-/.月월] ?(\d\d?)[.日일]?$/.exec(date);
  if (match || (time && (match = /^(\d{4})(\d\d)(\d\d)$/.exec(date)))) return day('ymd', ...match.slice(1));
  if ((match = /^(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)\.?$/.exec(date))) return day(null, ...match.slice(1));
  if ((match = /^([12]\d{3})(?:[-/:]|-?m)(\d\d?)$/i.exec(date))) return month(match[1], Number(match[2]));
  if ((match = /^(\d\d?)[-/]([12]\d{3})$/.exec(date))) return month(match[2], Number(match[1]));
  if ((match = /^(\d{4})[- :]?q([1-4])$/i.exec(date))) return month(match[1], 3 * Number(match[2]));
  if ((match = /^q([1-4])[- /]?(\d{4})$/i.exec(date))) return month(match[2], 3 * Number(match[1]));
  if ((match = /^(\d{4})-?W(\d\d)$/.exec(date))) return fridayOfWeek(Number(match[1]), Number(match[2]));
  // pandas writes a week as its first and last day.
  if ((match = /^\d{4}-\d\d-\d\d\/(\d{4})-(\d\d)-(\d\d)$/.exec(date))) return day('ymd', ...match.slice(1));

  const named = splitNamedDate(date);
  return named && { ...named, dayFraction };
}

function fridayOfWeek(year: number, week: number): WrittenDate {
  const fourthOfJanuary = new Date(Date.UTC(year, 0, 4)).getUTCDay() || 7;
  const friday = new Date(Date.UTC(year, 0, 9 - fourthOfJanuary + 7 * (week - 1)));
  return yearFirst('day', friday.getUTCFullYear(), friday.getUTCMonth() + 1, friday.getUTCDate());
}

export function yearOf({ parts, order }: WrittenDate, assumed: DateOrder): number {
  return parts[(order ?? assumed) === 'ymd' ? 0 : 2];
}

/** The time of a written date, or NaN if the calendar has no such day. `century` completes a two-digit year. */
export function toTime(date: WrittenDate, assumed: DateOrder, century: number = 2000): number {
  const order = date.order ?? assumed;
  const written = yearOf(date, assumed);
  const year = written < 100 ? century + written : written;
  const month = date.parts[order.indexOf('m')];
  const day = date.parts[order.indexOf('d')];
  const monthEnd = Date.UTC(year, month, 0) / DAY_MILLISECONDS;
  if (date.precision !== 'day') return monthEnd;
  const time = Date.UTC(year, month - 1, day) / DAY_MILLISECONDS;
  return month >= 1 && month <= 12 && day >= 1 && time <= monthEnd && year >= 1000 ? time + date.dayFraction : NaN;
}

const ISO_LENGTHS: Record<Precision, number> = { day: 10, month: 7, year: 4 };

export function isoDate(time: number, precision: Precision = 'day'): string {
  return new Date(Math.floor(time) * DAY_MILLISECONDS).toISOString().slice(0, ISO_LENGTHS[precision]);
}
