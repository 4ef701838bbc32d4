import { sum } from '../../numeric/statistics.js';
import { cashFloorOf, rangeRows, type Term } from './term.js';

/** Minimum weights that leave less than this share of wealth free may leave too little to pay the costs. */
const ROOM_FOR_COSTS = 0.02;
/** Each becomes a row, and a step's work grows with the cube of the rows. */
const MOST_ROWS = 40;

/**
 * Shares that add up to all of the wealth can only be met after costs. Groups always are. Minimum weights and the
 * cash floor become so too where they leave no room.
 */
export function withRoomForCosts(terms: readonly Term[], assets: readonly string[]): readonly Term[] {
  const floor = cashFloorOf(terms);
  const loosened = terms.flatMap((term): Term[] => {
    if (term.shape !== 'asset-limit' || term.on !== 'minWeight') return [term];
    const { values, name } = term;
    const required = [...values.keys()].filter((i) => values[i] > 0);
    const room = 1 - floor - sum(values);
    if (!(room > -1e-9 && room < ROOM_FOR_COSTS) || required.length > MOST_ROWS) return [term];
    const alone = (asset: number): Float64Array => values.map((_, i) => Number(i === asset));
    return [
      { ...term, values: values.map((weight) => Math.min(0, weight)) },
      ...required.flatMap((i) =>
        rangeRows(assets[i], alone(i), values[i], Infinity).map((row) => ({ ...row, name: `${name} of ${assets[i]}` })),
      ),
    ];
  });
  const required = sum(loosened.map((term) => (term.shape === 'row' ? Math.max(0, -term.costs) : 0)));
  if (required === 0 || 1 - floor - required >= ROOM_FOR_COSTS) return loosened;
  return loosened.map((term) =>
    term.shape === 'row' && term.bounds === 'cash' ? { ...term, costs: term.share } : term,
  );
}
