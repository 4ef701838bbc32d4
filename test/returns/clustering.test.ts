import { mean, sampleKurtosis, variance } from 'simple-statistics';
import { expect, test } from 'vitest';
import { allocate, parseModel, serializeModel } from '../../src/index.js';
import { Arena } from '../../src/numeric/arena.js';
import { Random } from '../../src/numeric/random.js';
import { marketOf, type FactorModel } from '../../src/returns/models/model.js';

const clustering = { current: 2.5, persistence: 0.8, reaction: 0.15, tailChance: 0.1, tailVariance: 4 };
const [MEAN, LONG_RUN] = [0.006, 0.04 ** 2 + 0.03 ** 2];
const model: FactorModel = {
  ...{ format: 'dsafolio-model', version: 2, kind: 'factor', assets: ['A'], periodsPerYear: 12, clustering },
  ...{ intercept: [1 + MEAN], loadings: [[1]], residualStd: [0.03] },
  factors: { current: [0], persistence: [0], shockStd: [0.04] },
};
const CALM = (1 - 0.1 * 4) / 0.9;

test('draws have the level, its decay and the tails that the model states, also when tilted and weighted back', () => {
  Arena.using((arena) => {
    const market = marketOf(arena, model, 0);
    const [state, random, tilt] = [market.createState(), new Random(1), market.vector([3])];
    const draws = Array.from(
      { length: 1e5 },
      () => (market.draw(market.today, random, state), [state.surprise.data[0], state.riskLevel]),
    );
    const surprises = draws.map(([surprise]) => surprise);
    expect(variance(surprises) / LONG_RUN).toBeCloseTo(2.5, 1);
    expect(sampleKurtosis(surprises) / (3 * (0.9 * CALM ** 2 + 0.1 * 16) - 3)).toBeCloseTo(1, 0.7);
    expect(mean(draws.map(([, level]) => level))).toBeCloseTo(1 + 0.8 * 1.5, 1.7);
    const exposure = arena.vector(1);
    arena.multiply(exposure, market.risk, tilt);
    const weighted = draws.map(
      () => market.drawTilted(market.today, tilt, exposure, 1, false, state) * state.surprise.data[0] ** 2,
    );
    expect(mean(weighted) / LONG_RUN).toBeCloseTo(2.5, 1);
  });
});

test('the file reads back, and version 1 knows no such field', () => {
  expect(parseModel(serializeModel(model))).toEqual(model);
  expect(parseModel({ ...model, version: 1 })).not.toHaveProperty('clustering');
  expect(() => parseModel({ ...model, clustering: { ...clustering, reaction: 0.9 } })).toThrow(/clustering.reaction/);
});

/** A dynamic program over the risk level, for exponential utility without costs: log E exp(-G · gains) at the best holdings. */
function solveFree(periods: number, g: number) {
  const levels = Array.from({ length: 300 }, (_, k) => 0.2 * 1.02 ** k);
  const shocks = Array.from({ length: 41 }, (_, k) => (k - 20) / 4);
  const best = (later: (level: number) => number, h: number) => {
    const outcomes = [
      [0.9, CALM],
      [0.1, 4],
    ].flatMap(([chance, m]) =>
      shocks.map((x) => {
        const odds =
          (chance * Math.exp((-x * x) / 2 + later(0.2 + 0.65 * h + 0.15 * h * m * x * x))) / 4 / Math.sqrt(2 * Math.PI);
        return [odds, MEAN + 0.04 * Math.sqrt(h * m) * x, 0.03 ** 2 * h * m];
      }),
    );
    const at = (z: number) =>
      Math.log(outcomes.reduce((sum, [odds, r, v]) => sum + odds * Math.exp(-g * z * r + ((g * z) ** 2 * v) / 2), 0));
    let z = MEAN / (g * h * LONG_RUN);
    for (let step = 0; step < 3; step++)
      z -= (1e-3 * (at(z + 1e-3) - at(z - 1e-3))) / 2 / (at(z + 1e-3) - 2 * at(z) + at(z - 1e-3));
    return { z, value: at(z) };
  };
  let later: (level: number) => number = () => 0;
  for (let t = 1; t < periods; t++) {
    const values = levels.map((h) => best(later, h).value);
    later = (h) => {
      const place = Math.max(0, Math.min(298.999, Math.log(h / 0.2) / Math.log(1.02)));
      return values[Math.floor(place)] + (place % 1) * (values[Math.floor(place) + 1] - values[Math.floor(place)]);
    };
  }
  return best(later, clustering.current);
}

test.each([2, 8])('over %i periods the plan and its FV are those of a dynamic program', async (periods) => {
  const settings = {
    stages: periods + 1,
    cost: 0,
    utility: 'exponential',
    objective: 'terminal',
    riskAversion: 4,
    allowShort: true,
  } as const;
  const { holdings, resolveFv } = await allocate(model, { holdings: [0], cash: 1 }, settings, { threads: 1 });
  const { z, value } = solveFree(periods, 4);
  expect(holdings[0] / z).toBeCloseTo(1, 1.5);
  expect(Math.abs(resolveFv.value - Math.expm1(value) / 4)).toBeLessThan(4 * resolveFv.standardError + 1e-5);
});

test('with costs, the bound lies between no loss and all of the friction', async () => {
  const settings = { stages: 25, utility: 'power', objective: 'terminal', riskAversion: 4 } as const;
  const plan = (cost: number) =>
    allocate(model, { holdings: [0.24], cash: 0.76 }, { ...settings, cost }, { threads: 1 });
  const [free, costly] = [await plan(0), await plan(0.003)];
  expect(free.policyGap!.basisPoints).toBeLessThan(0.5);
  expect(costly.policyGap!.basisPoints).toBeGreaterThan(0);
  expect(costly.policyGap!.value).toBeLessThan(costly.resolveFv.value - free.resolveFv.value);
});
