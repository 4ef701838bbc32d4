import { expect, test } from 'vitest';
import { allocate, backtest, evaluate, fitModel, listTrades, readData } from '../src/index.js';

const table = await readData('data/simulated-prices.csv', { resample: 'yearly' });
const { model } = fitModel(table, { minHistory: 3 });

test('options are the flags in camel case', async () => {
  const plan = await allocate(
    model,
    { wealth: 100 },
    {},
    { samples: 12, plain: true, estimator: 'paths', maxWeight: 0.1 },
  );
  expect(plan.fv).toMatchObject({ samples: 12, reduceVariance: false, estimator: 'paths' });
  expect(Math.max(...plan.holdings)).toBeCloseTo(10, 9);
  expect(evaluate(model, plan, { samples: 12, plain: true, estimator: 'paths' }).value).toBeCloseTo(plan.fv.value, 9);
  const walk = await backtest(table, { window: 8, minHistory: 3, maxWeight: 0.05, threads: 1 });
  expect(Math.max(...walk.strategies[0].rebalances[0].weights)).toBeCloseTo(0.05, 3);
});

test('an unknown option is named, and the program runs on', async () => {
  const typo = { sede: 2 } as object;
  const plan = await allocate(model, { wealth: 100 }, {}, typo);
  const results = [
    plan,
    evaluate(model, plan, typo),
    listTrades(plan, model, typo),
    fitModel(table, { minHistory: 3, ...typo }),
    await readData('data/simulated-prices.csv', typo),
    await backtest(table, { window: 8, minHistory: 3, threads: 1, ...typo }),
  ];
  for (const { warnings } of results) expect(warnings![0]).toMatch(/has no option "sede"/);
});
