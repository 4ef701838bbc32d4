import { describe, expect, test } from 'vitest';
import { allocate } from '../../../src/portfolio/allocation/allocate.js';
import { LONG_CASES, SIGNALLED, STEADY, STOCK, TWO_STOCKS } from '../../support/dynamic/cases.js';
import { solveIndependent, type AssetKind } from '../../support/dynamic/independent.js';
import { solveOneAsset } from '../../support/dynamic/one-asset.js';
import { solvePair } from '../../support/dynamic/pair.js';
import { independent, inShares, oneAsset, pair, shareOfGain, WEALTH } from '../../support/dynamic/problems.js';
import { bootstrapModel, independentModel } from '../models.js';

const BASIS_POINT = 1e-4;
/** How far a program's loss may be from that on a finer grid. */
const gridError = (loss: number): number => 0.02 * BASIS_POINT + 0.02 * loss;

describe('the dynamic programs', () => {
  test.each([
    ['power', 3],
    ['log', 1],
    ['exponential', 3],
    ['quadratic', 3],
  ] as const)("one asset without costs has Merton's weight and loss under %s utility", (utility, riskAversion) => {
    const [mean, std] = [5e-5, 0.01];
    const free = { periods: 4, mean, risk: { std }, buyCost: 0, sellCost: 0 };
    const optimum = solveOneAsset({ ...STOCK, ...free, utility, riskAversion });
    const merton = mean / (riskAversion * std ** 2);
    expect(optimum.best[0]).toBeCloseTo(merton, 3);
    expect(optimum.lossOf([0]) / (0.5 * mean * merton)).toBeCloseTo(1, 2);
  });

  test("a pair without costs has Merton's weights", () => {
    // The covariance is 1e-4·[[4, 1], [1, 1]], and the means are 4 times its product with (0.2, 0.5).
    const { best } = solvePair({
      ...{ ...TWO_STOCKS, periods: 3, cost: 0, cashRate: 0 },
      ...{ stds: [0.02, 0.01], means: [5.2e-4, 2.8e-4] },
    });
    expect(best[0]).toBeCloseTo(0.2, 2);
    expect(best[1]).toBeCloseTo(0.5, 2);
  });

  test('an independent asset meets the closed forms without costs, with a signal and with impact', () => {
    const best = (periods: number, kind: AssetKind): number =>
      solveIndependent({ periods, riskAversion: 5, assets: [{ kind, held: 0, signal: kind.signal && 0.005 }] }).best[0];
    const risk = 5 * 0.07 ** 2;
    expect(best(12, { ...STEADY, cost: 0 })).toBeCloseTo(0.002 / risk, 4);
    expect(best(1, { ...SIGNALLED, cost: 0 })).toBeCloseTo((0.004 + 0.8 * 0.005) / (risk + 5 * 0.002 ** 2), 3);
    // mean = risk·x + 1.5·impact·√x
    const root = (Math.sqrt(0.015 ** 2 + 4 * risk * 0.002) - 0.015) / (2 * risk);
    expect(best(1, { ...STEADY, cost: 0, impact: 0.01 })).toBeCloseTo(root ** 2, 4);
  });

  test('two programs agree on one asset with costs', () => {
    const one = solveOneAsset({ ...STOCK, periods: 12, utility: 'exponential' });
    const kind = { mean: STOCK.mean, std: 0.06, cost: STOCK.buyCost };
    const other = solveIndependent({ periods: 12, riskAversion: 3, assets: [{ kind, held: STOCK.held }] });
    expect(one.best[0]).toBeCloseTo(other.best[0], 2);
    expect(one.lossOf([STOCK.held]) / other.lossOf([STOCK.held])).toBeCloseTo(1, 1);
  });

  test.each([
    oneAsset('one asset', { ...STOCK, periods: 8 }),
    pair('a pair', { ...TWO_STOCKS, periods: 6 }),
    independent('a signal', { periods: 6, riskAversion: 5, assets: [{ kind: SIGNALLED, held: 0.4 }] }),
  ])('a finer grid agrees on $name', (problem) => {
    const [usual, finer] = [problem.solve(), problem.solve(2)];
    const held = inShares(problem.start.holdings);
    expect(
      shareOfGain(
        problem,
        finer,
        usual.best.map((share) => share * WEALTH),
      ),
    ).toBeGreaterThan(0.999);
    expect(Math.abs(usual.lossOf(held) - finer.lossOf(held))).toBeLessThan(gridError(finer.lossOf(held)));
  });
});

describe('long horizons against dynamic programming', () => {
  test.each(LONG_CASES)('$name', async (problem) => {
    const { model, start, settings, mustTrade } = problem;
    const optimum = problem.solve();
    const result = await allocate(model, start, settings, { threads: 1, samples: 16 });
    const hurried = /pair|signal|five years/.test(problem.name)
      ? [await allocate(model, start, settings, { threads: 1, samples: 16, iterations: 1 })]
      : [];

    if (mustTrade) expect(optimum.lossOf(inShares(result.holdings))).toBeLessThan(0.2 * BASIS_POINT);
    else expect(shareOfGain(problem, optimum, result.holdings)).toBeGreaterThan(0.98);

    for (const { gap, holdings } of [result, ...hurried]) {
      const loss = optimum.lossOf(inShares(holdings));
      // Only holdings that break a limit can beat the optimum.
      expect(loss).toBeGreaterThan(-gridError(0));
      if (gap) expect(gap.basisPoints * BASIS_POINT).toBeGreaterThan(loss - gridError(loss));
    }

    // Bands leave out the limits on trades, which here move the true one.
    if (model.assets.length > 1 || settings.tradeLimit) return;
    const { low, high } = optimum.bands[0];
    // The far edge comes from a normal approximation, which a crash or a floor on cash bends.
    const tolerance = 0.01 + (/crash|cash floor/.test(problem.name) ? 0.45 : 0.15) * (high - low);
    expect(Math.abs(result.bands![0].low - low)).toBeLessThan(tolerance);
    expect(Math.abs(result.bands![0].high - high)).toBeLessThan(tolerance);
  });
});

test('the numbers do not depend on the threads', async () => {
  const built = await import('../../../dist/index.js');
  const { model, start, settings } = LONG_CASES.find(({ name }) => name === 'a retiree')!;
  const [one, two] = [
    await built.allocate(model, start, settings, { threads: 1 }),
    await built.allocate(model, start, settings, { threads: 2 }),
  ];
  expect({ ...two, seconds: 0 }).toEqual({ ...one, seconds: 0 });
});

test("without costs, FV and the fan are Merton's", async () => {
  const [mean, std, g, periods] = [0.004, 0.04, 4, 120];
  const { model, start, settings } = oneAsset('', {
    ...STOCK,
    periods,
    mean,
    risk: { std },
    riskAversion: g,
    buyCost: 0,
    sellCost: 0,
  });
  const { resolveFv, fan, outlook, gap } = await allocate(
    model,
    start,
    { ...settings, goal: 1.3 * WEALTH },
    { threads: 1 },
  );
  const weight = mean / (g * std ** 2);
  const sure = Math.log(1 + ((g - 1) * resolveFv.value) / WEALTH) / (1 - g);
  expect(sure / ((periods * weight * mean) / 2)).toBeCloseTo(1, 1);
  const [drift, spread] = [periods * (weight * mean - (weight * std) ** 2 / 2), weight * std * Math.sqrt(periods)];
  [-1.645, -0.674, 0, 0.674, 1.645].forEach((quantile, k) =>
    expect(Math.abs(Math.log(fan.wealth.at(-1)![k] / WEALTH) - drift - quantile * spread)).toBeLessThan(0.04),
  );
  // The goal lies at the median.
  expect(Math.log(1.3)).toBeCloseTo(drift, 2);
  expect(outlook.chanceOfGoal).toBeCloseTo(0.5, 1);
  expect(gap!.basisPoints).toBeLessThan(0.1);
});

describe('awkward problems', () => {
  const held = { holdings: [1e5], cash: 0 };
  const quick = { threads: 1, samples: 16 };

  test('a saver does not borrow at 5% to hold what earns 2.4%', async () => {
    const settings = {
      horizon: '10y',
      cost: 0.01,
      allowShort: true,
      maxLeverage: 1.5,
      borrowRate: '5%/year',
      deposit: '5000/year',
    };
    const { cash, bands } = await allocate(independentModel([1.002], [0.003]), held, settings, quick);
    expect(cash).toBeGreaterThan(-500);
    expect(bands![0].high).toBeLessThanOrEqual(1.501);
  });

  test('wild paths near the peak of a quadratic do not make a long-only problem unbounded', async () => {
    const settings = { stages: 25, riskAversion: 10, objective: 'terminal', cost: 0.002, maxTurnover: 0.01 } as const;
    const { trades } = await allocate(
      independentModel([1.009], [0.09]),
      { holdings: [2e4], cash: 8e4 },
      settings,
      quick,
    );
    // The cost-free weight is 11%, so it sells all that it may.
    expect(trades[0]).toBeCloseTo(-1000, 3);
  });

  test('a riskless asset in a bootstrap is held in full by a timid investor', async () => {
    const risky = bootstrapModel(1, 2, 24);
    const model = { ...risky, intercept: [1.002, 1.002], deviations: risky.deviations.map(([, own]) => [0, own]) };
    const { holdings } = await allocate(
      model,
      { wealth: 1 },
      { stages: 4, utility: 'exponential', riskAversion: 30 },
      quick,
    );
    expect(holdings[0]).toBeCloseTo(1, 2);
  });

  test('past the peak of a quadratic there are no bands', async () => {
    const settings = { horizon: '10y', utility: 'quadratic', cashRate: '5%/year' } as const;
    expect((await allocate(independentModel([1.006], [0.05]), { wealth: 1e5 }, settings, quick)).bands).toBeNull();
  });
});
