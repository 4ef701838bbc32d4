import { levelWithinBlocks } from '../../dsa/cones.js';
import { clamp } from '../../dsa/vectors.js';
import { EMPTY_SUM } from '../program.js';
import type { TreeIterates } from './iterates.js';
import { walkTree } from './walk.js';

/** How much of the way, in logarithms, a span goes towards the last move. */
const LEARNING_RATE = 0.5;
/** An entry that stood still counts as having made this share of the typical move. */
const LEAST_MOVE = 0.1;
const WIDEST_SPAN = 1e3;

/** Estimates the paper's Ω and ‖y*‖ entry by entry, from the moves since the anchor. `trust` is at most 1. */
export function learnSpans({ latest, anchor, spans }: TreeIterates, trust: number): void {
  const rate = trust * LEARNING_RATE;
  for (const side of ['x', 'y'] as const) {
    const [now, before, span] = [latest[side], anchor[side], spans[side]];
    let moves = 0;
    for (let at = 0; at < span.length; at++) moves += Math.abs(now[at] - before[at]);
    if (moves === 0) continue;
    for (let at = 0; at < span.length; at++) {
      const move = (span.length * Math.abs(now[at] - before[at])) / moves;
      span[at] = clamp(span[at] * ((LEAST_MOVE + move) / span[at]) ** rate, 1 / WIDEST_SPAN, WIDEST_SPAN);
    }
  }
}

/**
 * The diagonal steps of Pock and Chambolle (2011), with each entry measured in its span: stable whatever the spans
 * are. A state enters its own stage through A and the next through B, so both limit its step.
 */
export function chooseSteps({ lattice, spans, steps }: TreeIterates): void {
  const sums = new Float64Array(lattice.rows);
  steps.x.fill(0);
  walkTree(lattice, lattice.initialState, false, {
    load({ program, reach, parent, xFrom, yFrom }) {
      for (let i = 0; i < program.b.length; i++) {
        const span = spans.y[yFrom + i];
        sums[i] = 0;
        for (let side = 0; side < (parent ? 2 : 1); side++) {
          const { rowStarts, indices, values } = side === 0 ? program.A : program.B;
          const from = side === 0 ? xFrom : parent!.xFrom;
          const share = side === 0 ? 1 : reach / parent!.reach;
          for (let at = rowStarts[i]; at < rowStarts[i + 1]; at++) {
            sums[i] += (Math.abs(values[at]) * spans.x[from + indices[at]]) / span;
            steps.x[from + indices[at]] += share * Math.abs(values[at]) * span;
          }
        }
      }
      levelWithinBlocks(program.cone, sums);
      for (let i = 0; i < program.b.length; i++) steps.y[yFrom + i] = 1 / (sums[i] || EMPTY_SUM);
    },
  });
  for (let at = 0; at < steps.x.length; at++) steps.x[at] = (1.01 * steps.x[at] || EMPTY_SUM) / spans.x[at];
}
