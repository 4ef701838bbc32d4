import { InputError } from '../../errors.js';
import { PERIODS_PER_YEAR } from '../../text/periods.js';
import { isoDate } from '../cells/dates.js';
import { PERIODS, frequencyOf, periodNumber, type Frequency } from './frequency.js';
import { join } from './join.js';
import type { ReadOptions } from '../options.js';
import type { Panel, Remarks } from '../panel.js';
import { withoutPartPeriods } from './part-periods.js';
import { resample } from './resample.js';
import { onTradingDays } from './trading-days.js';
import { counted } from '../../text/wording.js';

type TimedPanel = { panel: Panel; frequency: Frequency };

const ASSUMED_PERIODS_PER_YEAR = 252;

function undatedFrequency(panel: Panel, options: ReadOptions, { warnings }: Remarks): Frequency {
  if (options.resample) throw new InputError(`${panel.name} has no dates, which --resample needs.`);
  const known = options.periodsPerYear ?? panel.periodsPerYear;
  if (known === undefined) {
    warnings.push(
      `${panel.name} has no dates. Its rows are taken as trading days, oldest first; ` +
        'give --periods-per-year 52 for weeks or 12 for months.',
    );
  }
  const periodsPerYear = known ?? ASSUMED_PERIODS_PER_YEAR;
  const period = PERIODS.find((name) => PERIODS_PER_YEAR[name] === periodsPerYear);
  return { period: period ?? null, periodsPerYear };
}

function warnOfCalendar(panel: Panel, { period, periodsPerYear }: Frequency, warnings: string[]): void {
  const { name, times, precision } = panel;
  const longest = period === 'daily' ? 14 : (2.5 * 365) / periodsPerYear;
  const breaks = Array.from(times.keys()).filter((row) => times[row] - times[row - 1] > longest);
  if (breaks.length > 0) {
    const [from, to] = [breaks[0] - 1, breaks[0]].map((row) => isoDate(times[row], precision!));
    warnings.push(
      `${name} has no rows between ${from} and ${to} (${counted(breaks.length, 'such break')}). A break counts as one period.`,
    );
  }
}

/** Joins panels on one calendar, at the frequency that is asked for or else the lowest among them. */
export function onOneCalendar(sources: readonly Panel[], options: ReadOptions, remarks: Remarks): TimedPanel {
  const { inferences, warnings } = remarks;
  if (sources.some(({ precision }) => precision === null)) {
    const panel = join(sources, warnings);
    return { panel, frequency: undatedFrequency(panel, options, remarks) };
  }
  const panels = sources.map((source) => resample(source, 'daily'));
  if (panels.some(({ times }, index) => times.length < sources[index].times.length))
    inferences.push('intraday rows reduced to days');
  const frequencies = panels.map(frequencyOf);
  const lowest = frequencies.reduce((a, b) => (b.periodsPerYear < a.periodsPerYear ? b : a));
  const coarsest = panels[frequencies.indexOf(lowest)].name;
  if (options.resample && PERIODS_PER_YEAR[options.resample] > lowest.periodsPerYear) {
    throw new InputError(
      `${coarsest} has ${counted(lowest.periodsPerYear, 'row')} a year, too few for --resample ${options.resample}.`,
    );
  }
  const period = options.resample ?? lowest.period;
  const whole = panels.map((source, index) => {
    const own = frequencies[index].period;
    return own && period && period !== 'daily' ? withoutPartPeriods(source, own, period, inferences) : source;
  });
  let panel = join(whole, warnings);
  const trading = lowest.period === 'daily' ? onTradingDays(panel) : null;
  if (trading) {
    panel = trading;
    inferences.push('weekend and holiday moves joined to the next trading day');
  }
  if (period && period !== 'daily') {
    const periods = new Set(Array.from(panel.times, (time) => periodNumber(time, period))).size;
    const isMixed = frequencies.some((frequency) => frequency.period !== lowest.period);
    // Assets may date the same month differently: by its first day, its last, or their market's last session.
    const isStaggered =
      panel.times.length > Math.max(periods + 1, Math.min(1.1 * periods, ...whole.map(({ times }) => times.length)));
    if (options.resample || isMixed || isStaggered) {
      panel = resample(panel, period);
      inferences.push(options.resample || isMixed ? 'resampled' : 'dates matched by period');
    }
    if (isMixed && !options.resample)
      warnings.push(`${coarsest} is ${period}, so the other data is resampled to match.`);
  }
  let frequency = options.resample ? { period, periodsPerYear: PERIODS_PER_YEAR[options.resample] } : lowest;
  if (period === 'daily' && (panels.length > 1 || trading)) frequency = frequencyOf(panel);
  if (period === null && options.periodsPerYear === undefined) {
    warnings.push(
      `The dates are not daily, weekly or monthly; they suggest ${counted(frequency.periodsPerYear, 'period')} a year. Give --periods-per-year if that is wrong.`,
    );
  }
  warnOfCalendar(panel, frequency, warnings);
  return { panel, frequency: { ...frequency, periodsPerYear: options.periodsPerYear ?? frequency.periodsPerYear } };
}
