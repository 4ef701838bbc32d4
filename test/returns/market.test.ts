import { expect, test } from 'vitest';
import { fitModel } from '../../src/index.js';
import { Random } from '../../src/numeric/random.js';
import { tableOf } from './tables.js';

/** Twenty years of weekly returns at 18% volatility. Risk rises after moves in the given direction, or after none. */
function series(direction: -1 | 0 | 1, seed: number): number[] {
  const random = new Random(seed);
  let level = 1;
  const moves = Array.from({ length: 1040 }, () => {
    const move = Math.sqrt(level) * random.normal();
    level = 0.15 + 0.7 * level + 0.3 * Math.max(0, direction * move) ** 2;
    return move;
  });
  const size = Math.hypot(...moves) / Math.sqrt(moves.length);
  return moves.map((move) => 0.001 + (0.18 * move) / size / Math.sqrt(52));
}

test.each([
  ['rises', 1, 1],
  ['nothing', 0, 3],
] as const)('the market is the asset whose risk follows falls, not one whose risk follows %s', (_, direction, seed) => {
  const [stocks, gold, bonds] = [series(-1, seed), series(direction, 10 + seed), series(0, 20 + seed)];
  const { diagnostics } = fitModel(tableOf([gold, stocks, bonds]), { dynamics: 'iid', clustering: 'off' });
  // The diversifiers together get a quarter of the stocks' risk, and all three are equally volatile.
  expect(diagnostics.meanShrinkage!.marketLeaders[0]).toEqual({ asset: 'A1', weight: expect.closeTo(0.8, 1) });
  const [goldMean, stockMean, bondMean] = diagnostics.annualMean;
  expect(stockMean).toBeGreaterThan(2 * Math.max(goldMean, bondMean));
});
