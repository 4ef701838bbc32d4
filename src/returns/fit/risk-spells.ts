import { mean, sum } from '../../numeric/statistics.js';
import { mixtureOf, type Clustering } from '../models/clustering.js';
import { scoresAlong, type Components, type Panel } from './components.js';
import { gainOverConstant, takeInnovations, traceLevels } from '../kernels.generated.js';

/** Of a change in the variance level, in rows. */
const HALF_LIVES = [3, 8, 20, 50];
/** Reaction as a share of √(1 - persistence²). The level's standard deviation is about 1.4 times this. */
const SWINGS = [0, 0.1, 0.2, 0.35, 0.5];
const TAIL_CHANCE = 0.05;
const TAIL_VARIANCES = [1, 2, 3.5, 6];
/** Odds over constant risk at which clustering starts to count, and at which it counts in full. */
const [LEAST_ODDS, FULL_ODDS] = [1e3, 1e5];

/** The levels that a model file can hold. */
export const withinLevels = (level: number): number => Math.max(0.01, Math.min(100, level));

export interface Spells {
  readonly clustering: Clustering;
  /** The variance level h of each row, known before that row. */
  readonly levels: Float64Array;
  /** The log of the odds over constant risk. */
  readonly evidence: number;
}

/** Squared surprises by row, each with a mean of 1. */
interface Surprises {
  readonly firstFactor: Float64Array;
  readonly allAssets: Float64Array;
  /** How many independent series the assets count as. */
  readonly breadth: number;
}

/**
 * Averages a grid of processes by how well each forecast the size of every row from the rows before it. Unless
 * `forced`, the result is null without clear evidence, and fades in above that, so that one row cannot switch it on.
 */
export function fitSpells(panel: Panel, components: Components, forced: boolean): Spells | null {
  if (components.values.length === 0) return null;
  const { firstFactor, allAssets, breadth } = surprisesOf(panel, components);
  const levels = new Float64Array(firstFactor.length + 1);
  const grid = HALF_LIVES.flatMap((halfLife) => {
    const persistence = 0.5 ** (1 / halfLife);
    return SWINGS.flatMap((swing) => {
      const reaction = swing * Math.sqrt(1 - persistence ** 2);
      const process = { current: 1, persistence, reaction, tailChance: TAIL_CHANCE, tailVariance: 1 };
      const logLevels = (breadth / 2) * traceLevels(firstFactor, persistence, reaction, levels);
      return TAIL_VARIANCES.map((tailVariance) => {
        const candidate = { ...process, tailVariance };
        const [calm, wild = { chance: 0, variance: 1 }] = mixtureOf(candidate);
        const gain = gainOverConstant(allAssets, levels, breadth / 2, calm.variance, wild.chance, wild.variance);
        return { ...candidate, gain: gain - logLevels };
      });
    });
  });
  const best = Math.max(...grid.map(({ gain }) => gain));
  const weights = grid.map(({ gain }) => Math.exp(gain - best));
  const evidence = best + Math.log(mean(weights));
  const share = forced ? 1 : Math.min(1, (evidence - Math.log(LEAST_ODDS)) / Math.log(FULL_ODDS / LEAST_ODDS));
  if (!(share > 0)) return null;

  const average = (name: keyof Clustering): number => sum(grid.map((one, k) => weights[k] * one[name])) / sum(weights);
  const process = {
    current: 1,
    persistence: average('persistence'),
    reaction: share * average('reaction'),
    tailChance: TAIL_CHANCE,
    tailVariance: Math.max(1, 1 + share * (average('tailVariance') - 1)),
  };
  traceLevels(firstFactor, process.persistence, process.reaction, levels);
  return { clustering: { ...process, current: levels[levels.length - 1] }, levels, evidence };
}

function surprisesOf(panel: Panel, { directions, values, trace }: Components): Surprises {
  const allAssets = new Float64Array(panel.matrix.rowCount);
  panel.rowSquares(1 / trace, allAssets);
  const [firstFactor] = directions.rows.map((direction, j) => {
    const squares = new Float64Array(allAssets.length);
    takeInnovations(scoresAlong(panel, direction), values[j], trace, squares, allAssets);
    return squares;
  });
  // With this breadth, i.i.d. normal rows reach odds of K with a chance of at most about 1 / K.
  return { firstFactor, allAssets, breadth: trace / values[0] };
}
