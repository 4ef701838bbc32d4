import { InputError } from '../../errors.js';
import { mean as average } from '../../numeric/statistics.js';
import type { ValueKind } from '../options.js';
import type { Panel, Series } from '../panel.js';
import { listNames } from '../../text/wording.js';
import { tallyOf } from '../kernels.generated.js';

const VALUES_SAMPLED = 120;

/** How a series behaves. Prices move little against their size; returns change size and sign all the time. */
interface Behaviour {
  readonly series: Series;
  readonly look: 'constant' | 'returns' | 'jumpy' | 'level';
  readonly count: number;
  readonly mean: number;
  readonly largest: number;
  /** Mean squared step over variance (von Neumann's ratio): near 2 for independent draws, near 0 for a random walk. */
  readonly roughness: number;
  readonly straddlesOne: boolean;
}

function behaviourOf(series: Series): Behaviour {
  const { count, negatives, jumps, moves, aboveOne, sum, squares, steps, largest } = tallyOf(
    series.values,
    VALUES_SAMPLED,
  );
  const mean = sum / count;
  const isJumpy = jumps > 0.3 * moves;
  const isSigned =
    negatives > 0 && (isJumpy ? negatives > 1 || count < 30 : negatives > 0.15 * count && (largest < 1 || count < 12));
  const unsignedLook = moves === 0 ? 'constant' : isJumpy && negatives === 0 ? 'jumpy' : 'level';
  const look = isSigned && (largest < 50 || count >= 12 || negatives > 1) ? 'returns' : unsignedLook;
  const roughness = steps / (squares - count * mean * mean);
  return { series, look, count, mean, largest, roughness, straddlesOne: aboveOne > 0 && aboveOne < count };
}

function namesOf(behaviours: readonly Behaviour[]): string {
  const names = behaviours.map(({ series }) => series.name);
  return listNames(names, 3);
}

/** One period's return says little about the next; a return since some start says nearly all. */
function refuseCumulative(source: string, moving: readonly Behaviour[]): void {
  const drifting = moving.filter(({ roughness, count }) => roughness < 0.35 && count >= 24);
  if (drifting.length < 0.8 * moving.length || drifting.every(({ largest }) => largest < 0.03)) return;
  throw new InputError(
    `${source}: the numbers of ${namesOf(drifting)} drift as cumulative returns or interest rates do. ` +
      "Write cumulative returns as levels, 1 + return; or give --values returns if each is one period's return.",
  );
}

/** Null where the numbers alone do not settle it. */
function kindOfNumbers(source: string, all: readonly Behaviour[]): ValueKind | null {
  const moving = all.filter(({ look }) => look !== 'constant');
  const returns = moving.filter(({ look, series }) => look === 'returns' || series.hadPercentSigns);
  if (returns.length > 0) {
    // A riskless rate is as smooth as a price, but no larger than the returns beside it.
    const ceiling = Math.max(0.5, ...returns.map(({ largest }) => largest));
    const prices = moving.filter((one) => one.look === 'level' && one.mean > ceiling && !returns.includes(one));
    const levels = moving.filter(({ look }) => look === 'level');
    if (prices.length === 0 && (levels.length < 4 * returns.length || levels.every(({ mean }) => mean < 2))) {
      refuseCumulative(source, moving);
      return 'returns';
    }
    throw new InputError(
      `${source} mixes what look like prices (${namesOf(prices.length > 0 ? prices : levels)}) and returns (${namesOf(returns)}). ` +
        'Leave one kind out with --skip-assets or --only-assets, or give --values if they are all of one kind.',
    );
  }
  const judged = moving.length > 0 ? moving : all;
  if (judged.every(({ largest }) => largest < 0.25)) return null;
  if (moving.length > 0 && moving.every(({ look, count, largest }) => look === 'jumpy' && (count >= 8 || largest < 1)))
    return null;
  const nearOne = moving.filter(({ mean }) => mean > 0.85 && mean < 1.25);
  if (moving.length === 0 || nearOne.length <= 0.9 * moving.length) return 'prices';
  if (!nearOne.some(({ straddlesOne }) => straddlesOne) && nearOne.every(({ roughness }) => roughness < 1))
    return 'prices';
  const roughness = average(nearOne.map((one) => one.roughness));
  // An index that starts at exactly 1 is a level.
  if (nearOne.every(({ series }) => series.values.find((value) => !Number.isNaN(value)) === 1) && roughness < 1.5)
    return 'prices';
  if (nearOne.every(({ count }) => count < 12)) return null;
  return roughness > 1.2 ? 'gross-returns' : roughness < 0.7 ? 'prices' : null;
}

function kindOfHeaders(series: readonly Series[]): ValueKind | null {
  const all = (...fields: string[]): boolean => series.every(({ field }) => fields.includes(field ?? ''));
  if (all('adjusted', 'close', 'price', 'index', 'totalIndex')) return 'prices';
  if (all('logReturn')) return 'log-returns';
  return all('totalReturn', 'return', 'priceReturn', 'change') ? 'returns' : null;
}

/** Decides whether a panel holds prices or returns, from its numbers, its headers and the words in `caption`. */
export function inferValueKind({ name, series }: Panel, caption: string, warnings: string[]): ValueKind {
  if (series.every(({ units }) => units)) return 'returns';
  const behaviours = series.map(behaviourOf).filter(({ count }) => count > 0);
  const byHeaders = kindOfHeaders(series);
  const looksLikeReturns = behaviours.filter(({ look }) => look === 'returns').length > behaviours.length / 2;
  if (byHeaders === 'prices' && !looksLikeReturns) return 'prices';
  if (byHeaders && byHeaders !== 'prices' && looksLikeReturns) return byHeaders;
  const byNumbers = behaviours.length === 0 ? 'returns' : kindOfNumbers(name, behaviours);
  if (byHeaders === 'prices') {
    // pandas keeps the header when it turns prices into returns. Larger numbers may be changes in price.
    if (behaviours.every(({ largest, count }) => largest < 0.5 && count >= 12)) {
      warnings.push(
        `${name} calls its numbers prices, but they are small and change sign, so they are read as returns.`,
      );
      return 'returns';
    }
    throw new InputError(
      `${name} calls its numbers prices, but they change sign as returns do. Give --values returns if they are.`,
    );
  }
  if (byHeaders && (byNumbers === 'returns' || byNumbers === null)) {
    const areLevelsNearOne = behaviours.every(({ mean, look }) => look === 'level' && Math.abs(mean - 1) < 0.15);
    return byHeaders === 'returns' && areLevelsNearOne ? 'gross-returns' : byHeaders;
  }
  // A column headed "Return" may hold an index, but a database's RET never does.
  if (byHeaders && byNumbers === 'prices' && series[0].field === 'totalReturn') return 'returns';
  if (byNumbers === 'returns' && /(?<![a-z])log[ _-]?ret/i.test(caption)) return 'log-returns';
  if (byNumbers) return byNumbers;

  const isNearOne =
    behaviours.some(({ mean }) => mean > 0.85 && mean < 1.25) && behaviours.every(({ look }) => look !== 'jumpy');
  const [saysPrices, saysReturns] = [/price|close|kurs/i.test(caption), /return|rendite/i.test(caption)];
  const alternative = isNearOne ? 'gross-returns' : 'returns';
  if (saysPrices !== saysReturns) return saysPrices ? 'prices' : alternative;
  throw new InputError(
    `${name} could hold prices or ${isNearOne ? 'gross returns: its numbers stay near 1' : 'returns: none of its numbers is negative'}. ` +
      `Give --values prices or --values ${alternative}.`,
  );
}

/** A doubt about the kind that the user gave, if the numbers plainly look otherwise. */
export function doubtAbout({ name, series }: Panel, given: ValueKind): string | null {
  const behaviours = series.map(behaviourOf);
  const most = (test: (one: Behaviour) => boolean): boolean => behaviours.filter(test).length > behaviours.length / 2;
  const isLevel = given === 'prices' || given === 'gross-returns';
  if (!most(({ look, mean }) => (isLevel ? look === 'returns' : look === 'level' && mean > 0.85))) return null;
  const sign = isLevel ? 'change sign as net returns do' : 'look like prices';
  return `${name} is read as ${given}, but its numbers ${sign}. Check --values.`;
}
