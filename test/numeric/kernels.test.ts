import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Arena } from '../../src/numeric/arena.js';
import { addMultiple, selectRanks, typicalOf } from '../../src/numeric/kernels.generated.js';
import { Random } from '../../src/numeric/random.js';
import { Stream } from '../../src/numeric/stream.js';
import { marketOf } from '../../src/returns/models/model.js';
import { factorModel } from '../portfolio/models.js';

test('the kernels go on with a random stream as it would itself', () => {
  Arena.using((arena) => {
    const [lent, kept, stream] = [new Random(4, 2), new Random(4, 2), new Stream(arena)];
    // So many that the ziggurat's edges and its tail are reached.
    const normals = arena.vector(50_001);
    stream.swap(lent);
    stream.fillNormal(normals, 50_001);
    const after = [stream.uniform(), stream.integer(17), stream.normal()];
    stream.swap(lent);
    expect(normals.data.subarray(0, 50_001).every((x) => Math.abs(x - kept.normal()) < 1e-12)).toBe(true);
    expect([...after, lent.uniform()]).toEqual([kept.uniform(), kept.integer(17), kept.normal(), kept.uniform()]);
  });
});

test('a draw from another stream does not disturb a path that is under way', () => {
  Arena.using((arena) => {
    const market = marketOf(arena, factorModel(1), 0);
    const [drawn, aside] = [market.createState(), market.createState()];
    market.draw(market.today, new Random(1), drawn);
    const alone = [...drawn.excess.data];
    market.stream.take(new Random(1));
    market.draw(market.today, new Random(2), aside);
    market.drawNext(market.today, drawn);
    expect([...drawn.excess.data]).toEqual(alone);
    expect([...aside.excess.data]).not.toEqual(alone);
  });
});

test('selection agrees with sorting, with ties too, and leaves its input alone', () => {
  const values = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 70 });
  const property = fc.property(values, fc.array(fc.nat(), { minLength: 1 }), (given, picks) => {
    const [sorted, before] = [given.toSorted((a, b) => a - b), [...given]];
    const ranks = Float64Array.from(picks, (pick) => pick % given.length).sort();
    const expected = Array.from(ranks, (rank) => sorted[rank]);
    selectRanks(given, ranks);
    expect([...ranks]).toEqual(expected);
    expect(typicalOf(given)).toBe(sorted[Math.ceil(given.length / 2) - 1]);
    expect(given).toEqual(before);
  });
  fc.assert(property, { seed: 1 });
});

test('a plain array of any length comes back, even where copying it in grows the memory', () => {
  for (const length of [1, 4, 7, 2_500_001]) {
    const sum = new Float64Array(length).fill(1);
    addMultiple(
      sum,
      2,
      sum.map((_, i) => i),
    );
    expect(sum.every((x, i) => x === 1 + 2 * i)).toBe(true);
  }
});

test("an object's fields are the same to the kernels and to their caller, before and after the memory grows", () => {
  Arena.using((arena) => {
    const clustering = { current: 1, persistence: 0.5, reaction: 0, tailChance: 0, tailVariance: 1 };
    const market = marketOf(arena, { ...factorModel(1), version: 2, clustering }, 0);
    const early = market.createState();
    arena.vector(arena.doubles.length);
    const late = market.createState();
    early.riskLevel = 5;
    market.draw(early, new Random(1), late);
    expect(late.riskLevel).toBeCloseTo(3, 12);
    market.draw(late, new Random(1), early);
    expect(early.riskLevel).toBeCloseTo(2, 12);
  });
});
