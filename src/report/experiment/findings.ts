import type { Contender } from '../../studies/experiments/results.js';
import type { CaseOutcome, Series } from '../../studies/experiments/summary.js';
import { formatPercent, formatRough, groupThousands } from '../../text/numbers.js';
import { formatFv, formatRange, formatSeconds, nameCases } from './format.js';
import { seriesOf, type Duel, type Study } from './study.js';

interface Entry {
  readonly outcome: CaseOutcome;
  readonly series: Series;
}

const named = (items: readonly { outcome: CaseOutcome }[]): string => nameCases(items.map(({ outcome }) => outcome));

const DSA = 'DSA is dynamic stochastic approximation';
const SDDP = 'SDDP is stochastic dual dynamic programming';

/** What a reader needs to know before the findings. */
export function preamble({ outcomes, results }: Study): string {
  const names = new Set(results.methods.map(({ method }) => (method === 'sddp' ? SDDP : DSA)));
  return sentences(
    `${[...names].join(', and ')}.`,
    "FV is a plan's score, the expected sum of -u(wealth) over the periods, so lower is better.",
    outcomes.some(({ bestFixedPlan }) => bestFixedPlan) &&
      'The gain is the fall in FV from equal weights to the best fixed plan.',
    results.data.description,
  );
}

/** A few sentences for each method; the table beside them has the detail. Every figure is read from the results. */
export function findings(study: Study): string[] {
  const { first, rivals, duels, results } = study;
  return [
    ...[first, ...rivals].map((contender) => findingOn(study, contender)),
    duels.length > 0 && results.seeds.length === 1 ? 'With one seed, these differences have no interval.' : '',
  ].filter(Boolean);
}

function sentences(...all: (string | false | undefined)[]): string {
  return all.filter(Boolean).join(' ');
}

function titleOf({ isPaper }: Study, { name, method }: Contender): string {
  if (!isPaper) return name;
  return method === 'sddp' ? 'SDDP' : `${method === 'dsa' ? 'Tuned DSA' : 'DSA as printed'} (${name})`;
}

function findingOn(study: Study, contender: Contender): string {
  const { name, timeLimit } = contender;
  const entries = study.outcomes.flatMap((outcome): Entry[] => {
    const series = seriesOf(outcome, name);
    return series ? [{ outcome, series }] : [];
  });
  const idle = entries.filter(({ series }) => series.cutShort && series.end.iteration === 0);
  const moved = entries.filter((entry) => !idle.includes(entry));
  const stopped = moved.filter(({ series }) => series.cutShort);
  const refused = study.outcomes.filter((outcome) => outcome.refused.some(({ method }) => method === name));
  const reason = study.results.runs.find(({ method, status }) => method === name && status === 'refused')?.warnings[0];
  const duels = study.duels.filter(({ rival }) => rival === contender);
  const seconds = moved.map(({ series }) => series.end.seconds.mean);
  const said = [
    moved.length > 0 && `${progressOf(moved)}.`,
    moved.length > 0 && duels.length === 0 && `takes ${formatRange(seconds, formatSeconds)} a run.`,
    idle.length > 0 && `finished no iteration within ${timeLimit} s on ${named(idle)}.`,
    duels.length > 0 && standingOf(duels, study.first),
    stopped.length > 0 && `was stopped by its time limit of ${timeLimit} s on ${named(stopped)}.`,
    refused.length > 0 && sentences(`could not take ${nameCases(refused)}.`, reason),
  ].filter(Boolean);
  return sentences(...said.map((predicate, k) => `${k === 0 ? titleOf(study, contender) : 'It'} ${predicate}`));
}

/** The share of the gain where the best plan is known. Without any such case, the change in FV. */
function progressOf(entries: readonly Entry[]): string {
  const bounded = entries.filter(({ series }) => series.share !== undefined);
  if (bounded.length > 0) {
    const shares = bounded.map(({ series }) => series.share!);
    return `captures ${formatRange(shares, (share) => formatPercent(share, 2))} of the gain on ${named(bounded)}`;
  }
  const changes = entries.map(({ series }) => series.end.fv.mean - series.curve[0].fv.mean);
  const range = formatRange(changes, (change) => formatFv(change, entries[0].outcome));
  return `moves FV from the start by ${range} on ${named(entries)}`;
}

function standingOf(duels: readonly Duel[], first: Contender): string {
  const clauses = (groups: [Duel[], (group: Duel[]) => string][]): string =>
    groups
      .filter(([group]) => group.length > 0)
      .map(([group, say]) => say(group) + (group.length < duels.length ? ` on ${named(group)}` : ''))
      .join(', and ');
  const ending = (verdict: Duel['verdict']): Duel[] => duels.filter((duel) => duel.verdict === verdict);
  const quality = clauses([
    [ending('better'), () => `ahead of ${first.name}`],
    [ending('level'), () => `level with ${first.name}`],
    [ending('worse'), () => `behind ${first.name}`],
    [ending('unclear'), () => `too near ${first.name} to tell without more seeds`],
  ]);
  const times = (group: Duel[], power: number): string =>
    formatRange(
      group.map(({ race }) => race!.ratio ** power),
      (ratio) => groupThousands(formatRough(ratio)),
    );
  const speed = clauses([
    [duels.filter(({ race }) => race && race.ratio < 1), (group) => `is ${times(group, -1)} times as fast`],
    [duels.filter(({ race }) => race && race.ratio >= 1), (group) => `takes ${times(group, 1)} times as long`],
  ]);
  const everywhere = duels.length > 1 && duels.every(({ verdict }) => verdict === duels[0].verdict);
  return sentences(
    `ends ${quality}${everywhere ? ` on ${named(duels)}` : ''}.`,
    speed && `To reach equal FV it ${speed}.`,
  );
}
