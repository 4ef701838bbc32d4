import type { Contender } from '../../studies/experiments/results.js';
import type { CaseOutcome, Series } from '../../studies/experiments/summary.js';
import { formatPercent, formatRough } from '../../text/numbers.js';
import { formatFv, formatRange, formatSeconds, inWords, nameCases } from './format.js';
import { seriesOf, type Duel, type Study } from './study.js';

interface Entry {
  readonly outcome: CaseOutcome;
  readonly series: Series;
}

const named = (items: readonly { outcome: CaseOutcome }[]): string => nameCases(items.map(({ outcome }) => outcome));

/** What a reader needs to know before the findings. */
export function preamble({ outcomes, results }: Study): string {
  const gain = outcomes.some(({ bestFixedPlan }) => bestFixedPlan)
    ? 'The gain is the fall in FV from equal weights to the best fixed plan. '
    : '';
  return `FV is the expected sum of -u(wealth) over the periods, so lower is better. ${gain}${results.data.description}`;
}

/** What the results show, a few sentences at a time. Every figure in them is read from the results. */
export function findings(study: Study): string[] {
  const { first, rivals, duels, results } = study;
  return [
    ...[first, ...rivals].map((contender) => progressOf(study, contender)),
    ...rivals.map((rival) => standingOf(study, rival)),
    duels.length > 0 && results.seeds.length === 1 && 'With one seed, these differences have no interval.',
  ].filter((text) => text !== false && text !== '') as string[];
}

function progressOf({ outcomes, results, isPaper }: Study, { name, method: kind, timeLimit }: Contender): string {
  const entries = outcomes.flatMap((outcome): Entry[] => {
    const series = seriesOf(outcome, name);
    return series ? [{ outcome, series }] : [];
  });
  const refused = outcomes.filter((outcome) => outcome.refused.some(({ method }) => method === name));
  const reason = results.runs.find(({ method, status }) => method === name && status === 'refused')?.warnings[0];
  const refusal = refused.length > 0 && `${name} could not take ${nameCases(refused)}. ${reason ?? ''}`;
  if (entries.length === 0) return refusal || '';

  const subject = isPaper && kind !== 'sddp' ? `${kind === 'dsa' ? 'Tuned DSA' : 'DSA as printed'} (${name})` : name;
  const idle = entries.filter(({ series }) => series.cutShort && series.end.iteration === 0);
  const moved = entries.filter((entry) => !idle.includes(entry));
  const bounded = moved.filter(({ series }) => series.share !== undefined);
  const open = moved.filter(({ series }) => series.share === undefined);
  const shares = [
    bounded.filter(({ outcome }) => outcome.stages <= 3),
    bounded.filter(({ outcome }) => outcome.stages > 3),
  ]
    .filter((group) => group.length > 0)
    .map(
      (group, k) =>
        `${formatRange(
          group.map(({ series }) => series.share!),
          (share) => formatPercent(share, 2),
        )}${k ? '' : ' of the gain'} on ${named(group)}`,
    );
  const changeOf = ({ series }: Entry): number => series.end.fv.mean - series.curve[0].fv.mean;
  const changes =
    open.length <= 3
      ? inWords(open.map((entry) => `${formatFv(changeOf(entry), entry.outcome)} on ${named([entry])}`))
      : `${formatRange(open.map(changeOf), (change) => formatFv(change, open[0].outcome))} over ${open.length} cases`;
  const stopped = moved.filter(({ series }) => series.cutShort);
  const whole = entries.filter(({ series }) => !series.cutShort).map(({ series }) => series.end.seconds.mean);
  return [
    shares.length > 0 && `${subject} captures ${shares.join(', and ')}.`,
    open.length > 0 && `${shares.length > 0 ? 'It' : subject} moves FV from the start by ${changes}.`,
    whole.length > 0 &&
      `A ${whole.length < entries.length ? 'run that ends' : 'whole run'} takes ${formatRange(whole, formatSeconds)}.`,
    stopped.length > 0 && `The time limit of ${timeLimit} s stopped it on ${named(stopped)}.`,
    idle.length > 0 &&
      `${moved.length > 0 ? 'It' : subject} finished no iteration within ${timeLimit} s on ${named(idle)}.`,
    refusal,
  ]
    .filter(Boolean)
    .join(' ');
}

function standingOf({ duels, first }: Study, rival: Contender): string {
  const own = duels.filter((duel) => duel.rival === rival);
  if (own.length === 0) return '';
  const clauses = (groups: [Duel[], (group: Duel[]) => string][]): string =>
    groups.flatMap(([group, say]) => (group.length > 0 ? `${say(group)} on ${named(group)}` : [])).join(', and ');
  const ending = (verdict: Duel['verdict']): Duel[] => own.filter((duel) => duel.verdict === verdict);
  const quality = clauses([
    [ending('better'), () => 'with a better FV'],
    [ending('level'), () => 'level'],
    [ending('worse'), () => 'with a worse FV'],
    [ending('unclear'), () => 'with a difference that needs more seeds to settle'],
  ]);
  const times = (group: Duel[], power: number): string =>
    formatRange(
      group.map(({ race }) => race!.ratio ** power),
      formatRough,
    );
  const speed = clauses([
    [own.filter(({ race }) => race && race.ratio < 1), (group) => `is ${times(group, -1)} times as fast`],
    [own.filter(({ race }) => race && race.ratio >= 1), (group) => `takes ${times(group, 1)} times as long`],
  ]);
  const unfinished = own.filter(
    ({ outcome, verdict }) =>
      (verdict === 'worse' || verdict === 'better') &&
      seriesOf(outcome, (verdict === 'worse' ? rival : first).name)!.cutShort,
  );
  return [
    `Against ${first.name}, ${rival.name} ends ${quality}.`,
    unfinished.length > 0 && `On ${named(unfinished)} the one behind was stopped by its time limit.`,
    speed && `To reach equal FV, that of the one behind, ${rival.name} ${speed}.`,
  ]
    .filter(Boolean)
    .join(' ');
}
