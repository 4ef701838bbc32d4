import { geometricSum, meanLevel } from '../../numeric/assembly/geometric.js';
import { FieldError, number, object, type Range } from './fields.js';

/**
 * Risk that comes in spells. A period's whole surprise is its long-run one times √(h·m), where
 *
 *     h′ = 1 - persistence + (persistence - reaction)·h + reaction·h·m·ε₁²
 *
 * follows the first factor's standard shock ε₁ (a GARCH(1,1) with mean 1), and m gives fat tails: it is `tailVariance`
 * with chance `tailChance`, and otherwise what makes its mean 1.
 */
export interface Clustering {
  /** h for the coming period. */
  readonly current: number;
  readonly persistence: number;
  readonly reaction: number;
  readonly tailChance: number;
  readonly tailVariance: number;
}

/** Values of m, with their chances. */
export type Mixture = readonly { readonly chance: number; readonly variance: number }[];

export const NO_TAILS: Mixture = [{ chance: 1, variance: 1 }];

export function mixtureOf({ tailChance: chance, tailVariance: variance }: Clustering): Mixture {
  if (chance === 0 || variance === 1) return NO_TAILS;
  return [
    { chance: 1 - chance, variance: (1 - chance * variance) / (1 - chance) },
    { chance, variance },
  ];
}

/** Over `k` periods at a time: the mean level and its decay are exact, and the level's spread and the kurtosis about right. */
export function compoundClustering(clustering: Clustering, k: number): Clustering {
  const { current, persistence, reaction, tailChance, tailVariance } = clustering;
  const [averaged, decay] = [geometricSum(persistence, k) / k, persistence ** k];
  // The level's variance is near reaction² · Var(m·ε²) / (1 - persistence²), and excess kurtosis falls as 1 / k.
  const spread = Math.sqrt((1 - decay ** 2) / (1 - persistence ** 2));
  return {
    current: meanLevel(persistence, current, k),
    persistence: decay,
    reaction: Math.min(decay, reaction * averaged * spread),
    tailChance,
    tailVariance: 1 + (tailVariance - 1) / Math.sqrt(k),
  };
}

export function parseClustering(value: unknown, factors: number): Clustering {
  const fields = object(value, 'clustering');
  const read = (name: keyof Clustering, least: number, most: number): number => {
    const range: Range = { least, most, expected: `a number from ${least} to ${most}` };
    return number(fields[name], `clustering.${name}`, range);
  };
  if (factors === 0) throw new FieldError('clustering follows the first factor, and there is none. Remove it.');
  const [persistence, tailChance] = [read('persistence', 0, 0.9999), read('tailChance', 0, 0.5)];
  return {
    current: read('current', 0.01, 100),
    persistence,
    reaction: read('reaction', 0, persistence),
    tailChance,
    tailVariance: read('tailVariance', 1, Math.min(100, 0.9 / tailChance)),
  };
}
