import type { Contender, ExperimentResults } from '../../studies/experiments/results.js';
import {
  compare,
  summarise,
  type CaseOutcome,
  type Comparison,
  type Series,
} from '../../studies/experiments/summary.js';

export interface Duel extends Comparison {
  readonly outcome: CaseOutcome;
  readonly rival: Contender;
}

/** Results as a report reads them. */
export interface Study {
  readonly results: ExperimentResults;
  readonly isPaper: boolean;
  readonly outcomes: readonly CaseOutcome[];
  /** The method that the rivals are compared with. */
  readonly first: Contender;
  readonly rivals: readonly Contender[];
  readonly duels: readonly Duel[];
}

export function seriesOf({ series }: CaseOutcome, name: string): Series | undefined {
  return series.find(({ contender }) => contender.name === name);
}

export function studyOf(results: ExperimentResults): Study {
  const outcomes = summarise(results);
  const isPaper = outcomes.every(({ instance }) => instance !== undefined);
  const [first, ...others] = results.methods;
  // The paper's experiment runs tuned DSA twice, to its own stop and for 100 iterations.
  const rivals = others.filter(({ method }) => !isPaper || method !== first.method);
  const duels = outcomes.flatMap((outcome) =>
    rivals.flatMap((rival) => {
      const [own, other] = [first, rival].map(({ name }) => seriesOf(outcome, name));
      const comparison = own && other && compare(own, other);
      return comparison ? { ...comparison, outcome, rival } : [];
    }),
  );
  return { results, isPaper, outcomes, first, rivals, duels };
}
