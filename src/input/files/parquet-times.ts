import { DAY_MILLISECONDS } from '../cells/dates.js';

const OFFSET = /^(?:GMT|UTC)?(?:([-+])(\d\d):(\d\d)(?::(\d\d))?)?$/;

function offsetMilliseconds(offset: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(offset)!;
  return (sign === '-' ? -1000 : 1000) * (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds));
}

/** Moves instants so that they read in UTC as they did on a zone's clocks. Midnight in Tokyo is the day before in UTC. */
export function wallClock(zone: string): (instant: Date) => Date {
  if (OFFSET.test(zone)) return (instant) => new Date(instant.getTime() + offsetMilliseconds(zone));
  const format = new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' });
  // A long table repeats each instant for every asset.
  const moved = new Map<number, Date>();
  return (instant) => {
    const time = instant.getTime();
    if (!moved.has(time)) {
      const offset = format.formatToParts(instant).find(({ type }) => type === 'timeZoneName')!.value;
      moved.set(time, new Date(time + offsetMilliseconds(offset)));
    }
    return moved.get(time)!;
  };
}

function isZone(name: string): boolean {
  try {
    wallClock(name);
    return true;
  } catch {
    return false;
  }
}

/** The time zones in Arrow's description of a file: base64, in which each string follows its 32-bit length. */
export function arrowZones(schema: string, columns: readonly string[]): string[] {
  const names = atob(schema).match(/(?<=\0{3})([A-Z][\w/+-]+|[-+]\d\d:\d\d)(?=\0)/g) ?? [];
  // MET and PRC are zones, and the names of columns too.
  return [...new Set(names)].filter((name) => !columns.includes(name) && isZone(name));
}

/** pandas keeps a period as its number since 1970. Null for a frequency that is not known here. */
export function periodText(frequency: string): ((count: number) => string) | null {
  const iso = (time: number, length: number): string => new Date(time).toISOString().slice(0, length);
  if (frequency === 'D') return (days) => iso(days * DAY_MILLISECONDS, 10);
  if (frequency === 'M') return (months) => iso(Date.UTC(1970, months), 7);
  if (frequency === 'Q-DEC') return (quarters) => iso(Date.UTC(1970, 3 * quarters + 2), 7);
  return /^[AY]-DEC$/.test(frequency) ? (years) => iso(Date.UTC(1970 + years, 11), 7) : null;
}
