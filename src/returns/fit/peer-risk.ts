// An optimiser picks the assets whose risk the sample understates. Pulling each estimate towards those of its peers,
// by as much as such estimates fail to last, removes that bias without adding risk to the typical asset.
import type { Vector } from '../../numeric/arena.js';
import { mean, median } from '../../numeric/statistics.js';
import { meanSquares, scoresAlong, type Panel } from './components.js';

/** An asset this many robust standard deviations from the median is half as likely to be a peer. */
const PEER_RANGE = 3.5;
/**
 * One pull gives the best guess for each asset, but assets that seem to avoid the market also share risks that no
 * fitted factor holds. On real stocks a second pull allows for those, and leaves realised risk no higher.
 */
const CORRELATION_PULLS = 2;
const MAD_TO_STD = 1.4826;
const MOST_CORRELATION = 0.9999;

export interface PeerPull {
  /** The change in each series' estimate. */
  readonly shifts: readonly number[];
  /** The share of its distance from the median that a peer loses. */
  readonly share: number;
}

/** Shifts of log volatility, and of Fisher's z for the correlation with the component along `market`. */
export function peerPulls(
  panel: Panel,
  market: Vector,
  stds: readonly number[],
): { volatility: PeerPull; correlation: PeerPull } {
  const scores = scoresAlong(panel, market);
  const middle = Math.floor(scores.length / 2);
  const [whole, early, late] = [
    [0, scores.length],
    [0, middle],
    [middle, scores.length],
  ].map(([start, end]) => measure(panel, scores, start, end));
  return {
    volatility: pull(stds.map(Math.log), early.logStds, late.logStds, 1),
    correlation: pull(whole.fisher, early.fisher, late.fisher, CORRELATION_PULLS),
  };
}

export function fisherZ(correlation: number): number {
  return Math.atanh(Math.max(-MOST_CORRELATION, Math.min(MOST_CORRELATION, correlation)));
}

function measure(
  panel: Panel,
  scores: Float64Array,
  start: number,
  end: number,
): { logStds: number[]; fisher: number[] } {
  const { arena, matrix, width } = panel;
  const [products, within] = [arena.vector(width), arena.vector(scores)];
  within.data.fill(0, 0, start).fill(0, end);
  arena.addRows(products, matrix, within);
  const scoreSquares = arena.dot(within, within);
  const own = Array.from(meanSquares(panel, start, end).data.subarray(0, width), (square) => square * (end - start));
  return {
    logStds: own.map((square) => Math.log(square) / 2),
    fisher: own.map((square, i) => fisherZ(products.data[i] / Math.sqrt(square * scoreSquares))),
  };
}

/** `early` and `late` are the same estimates from each half of the rows, up to a constant per series. */
function pull(
  estimates: readonly number[],
  early: readonly number[],
  late: readonly number[],
  times: number,
): PeerPull {
  const changes = late.map((value, i) => value - early[i]);
  const usable = [...estimates.keys()].filter((i) => Number.isFinite(estimates[i] + changes[i]));
  const shifts = estimates.map(() => 0);
  if (usable.length === 0) return { shifts, share: 0 };
  const centre = median(usable.map((i) => estimates[i]));
  const spread = MAD_TO_STD * median(usable.map((i) => Math.abs(estimates[i] - centre)));
  if (spread === 0) return { shifts, share: 0 };

  const distances = usable.map((i) => estimates[i] - centre);
  const peers = distances.map((distance) => 1 / (1 + (distance / spread / PEER_RANGE) ** 8));
  const variance = (values: readonly number[]): number => {
    const average = (terms: readonly number[]): number => mean(terms.map((term, k) => peers[k] * term)) / mean(peers);
    return average(values.map((value) => value ** 2)) - average(values) ** 2;
  };
  // The halves' difference has four times the variance of what does not last in their average.
  const fleeting = Math.max(0, Math.min(1, variance(usable.map((i) => changes[i])) / 4 / variance(distances) || 0));
  const share = 1 - (1 - fleeting) ** times;
  usable.forEach((i, k) => (shifts[i] = -share * peers[k] * distances[k]));
  return { shifts, share };
}
