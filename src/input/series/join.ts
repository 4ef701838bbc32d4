import { InputError } from '../../errors.js';
import { checkTableSize } from '../limits.js';
import { missingValues, type Panel, type Series } from '../panel.js';
import { counted, listNames } from '../../text/wording.js';

/** Whether two series of one name can be parts of one history: they agree wherever both have a value. */
function agree(a: Series, b: Series): boolean {
  return (
    a.kind === b.kind && a.values.every((value, row) => !(Math.abs(value - b.values[row]) > 1e-6 * Math.abs(value)))
  );
}

function checkUndated(panels: readonly Panel[]): void {
  const undated = panels.find(({ precision }) => precision === null);
  if (!undated) return;
  const { length, 0: first } = undated.times;
  const other = panels.find(({ precision, times }) => precision || times.length !== length || times[0] !== first);
  if (!other) return;
  throw new InputError(
    `${undated.name} has no dates, so its ${counted(undated.times.length, 'row')} cannot be matched with the ` +
      `${counted(other.times.length, 'row')} of ${other.name}. Add a date column to each file.`,
  );
}

/** Puts panels on the union of their calendars. An asset whose history is split across files becomes one series. */
export function join(panels: readonly Panel[], warnings: string[]): Panel {
  if (panels.length === 1) return panels[0];
  checkUndated(panels);
  const union = new Set<number>();
  for (const panel of panels) for (const time of panel.times) union.add(time);
  const times = Float64Array.from(union).sort();
  const slotOf = new Map(Array.from(times, (time, slot) => [time, slot]));
  const name = 'The joined data';
  const series: Series[] = [];
  const earlierOf = new Map<string, Series>();
  const merged = new Set<string>();
  for (const panel of panels) {
    const slots = Int32Array.from(panel.times, (time) => slotOf.get(time)!);
    const added: Series[] = [];
    for (const one of panel.series) {
      const placed = { ...one, values: missingValues(times.length) };
      for (let row = 0; row < slots.length; row++) placed.values[slots[row]] = one.values[row];
      const earlier = earlierOf.get(one.name);
      if (earlier && agree(earlier, placed)) {
        for (const slot of slots) if (Number.isNaN(earlier.values[slot])) earlier.values[slot] = placed.values[slot];
        if (placed.quote && placed.quote.time > (earlier.quote?.time ?? -Infinity)) earlier.quote = placed.quote;
        if (one.trading) earlier.trading = [...(earlier.trading ?? []), ...one.trading];
        merged.add(one.name);
      } else {
        checkTableSize(name, series.push(placed), times.length);
        added.push(placed);
      }
    }
    for (const one of added) earlierOf.set(one.name, one);
  }
  if (merged.size > 0)
    warnings.push(`Joined the parts of ${listNames([...merged])} from several files into one history each.`);
  const precision = panels.every((panel) => panel.precision === panels[0].precision) ? panels[0].precision : 'day';
  return { name, times, precision, series, periodsPerYear: panels[0].periodsPerYear };
}
