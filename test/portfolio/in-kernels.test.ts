// Each shortcut through the kernels, beside the plain code that it stands for.
import { expect, test } from 'vitest';
import { Arena } from '../../src/numeric/arena.js';
import { Random } from '../../src/numeric/random.js';
import { solve } from '../../src/portfolio/allocation/decide.js';
import { roomForFutures } from '../../src/portfolio/evaluation/futures.js';
import { FutureTerms } from '../../src/portfolio/kernels.generated.js';
import { withPlanner } from '../../src/portfolio/methods/create-planner.js';
import type { HorizonPlanner } from '../../src/portfolio/methods/horizon/planner.js';
import { Regret } from '../../src/portfolio/methods/horizon/regret.js';
import { wealthOf } from '../../src/portfolio/problem/ledger.js';
import { openingPosition } from '../../src/portfolio/problem/plan.js';
import { definePortfolio } from '../../src/portfolio/problem/problem.js';
import { readAt, RuleReader } from '../../src/portfolio/problem/rule.js';
import type { PortfolioSettings } from '../../src/portfolio/settings/table.js';
import { createSetup } from '../../src/portfolio/step/setup.js';
import { FixedPolicy } from '../../src/portfolio/walk/fixed-policy.js';
import { positionIn } from '../../src/portfolio/walk/paths.js';
import { Walk, type Policy } from '../../src/portfolio/walk/walk.js';
import { HELD } from './cases.js';
import { factorModel } from './models.js';

const MODEL = factorModel(2, 4, 2);
const ON_CREDIT: PortfolioSettings = {
  ...{ allowShort: true, maxLeverage: 3, cashRate: '2%/year', borrowRate: '3%/year' },
  ...{ shortFee: { perPeriod: 0.001 }, riskAversion: 1.5 },
};

test('the ledger keeps the same accounts in the kernels as outside them', () => {
  const settings = { ...ON_CREDIT, buyCost: 0.004, sellCost: 0.001, fee: 2, impact: 1, dailyVolume: 1e4 };
  Arena.using((arena) => {
    const portfolio = definePortfolio(factorModel(2, 5), { wealth: 1000 }, settings);
    const { ledger, market } = createSetup(arena, portfolio);
    const [plain, fast] = [{ holdings: new Float64Array(5), cash: 0 }, positionIn(market, portfolio)];
    const random = new Random(3);
    for (let period = 0; period < 30; period++) {
      const trades = plain.holdings.map(() => random.integer(2) * 0.2 * random.normal());
      const excess = plain.holdings.map(() => 0.05 * random.normal());
      expect(ledger.trade(fast, trades, 0.01)).toBeCloseTo(ledger.trade(plain, trades, 0.01), 12);
      for (const position of [plain, fast]) ledger.advance(position, excess, 0.02);
      expect(fast.cash).toBeCloseTo(plain.cash, 12);
      expect(wealthOf(fast)).toBeCloseTo(wealthOf(plain), 12);
    }
  });
});

test.each<[string, PortfolioSettings]>([
  ['costs alone', {}],
  ['credit, shorts and flows', { ...ON_CREDIT, deposit: '100/year' }],
  ['a limit on turnover', { maxTurnover: 0.02, maxWeight: 0.4 }],
])('a path of regrets is the same whoever decides, and passes where a walk does: %s', async (_, settings) => {
  const portfolio = definePortfolio(MODEL, HELD, { stages: 9, cost: 0.002, ...settings });
  await withPlanner(portfolio, async (planner) => {
    const { plan } = await solve(planner, { iterations: 1 });
    const { tools, setup } = planner as HorizonPlanner;
    for (const policy of [planner.policyAfter(plan), new FixedPolicy(setup.market.arena, portfolio, plan)]) {
      const seen: { excess: { data: Float64Array }; trades: Float64Array; cash: number }[] = [];
      const asked: Policy = {
        decide: (period, state, position) => {
          const move = policy.decide(period, state, position);
          const [data, trades] = [state.excess.data.slice(), Float64Array.from(move.trades)];
          seen.push({ excess: { data }, trades, cash: position.cash });
          return move;
        },
      };
      const [fast, plain] = [policy, asked].map((one) => new Regret(tools, plan, one).branch(new Random(5), false));
      expect(fast).toBeCloseTo(plain, 10);

      const path = {
        first: seen[0],
        flows: portfolio.cashFlows.slice(0, -1),
        next: (_: unknown, t: number) => seen[t + 1],
      };
      const cash: number[] = [];
      new Walk(setup.ledger, { holdings: new Float64Array(4), cash: 0 }, path, {
        passed: ({ position }) => void cash.push(position.cash),
      })
        .begin(openingPosition(plan, portfolio))
        .follow({ decide: (_, known) => known });
      expect(cash).toEqual(seen.slice(1).map((one) => expect.closeTo(one.cash, 12)));
    }
  });
});

test('futures spend and choose as their rule reads', () => {
  const random = new Random(8);
  const table = (most: number) => Float64Array.from({ length: 6 }, () => most * random.uniform());
  const growths = [1, 1.1, 1.3];
  const rule = {
    mixes: growths.map((growth) => ({ growth, std: 0, tolerance: 0, weights: new Float64Array(1) })),
    grid: { low: -1, step: 0.5, count: 6 },
    steps: [0, 4].map((period) => ({ period, choices: table(2.5), spending: table(0.3) })),
  };
  const wealths = [0, 0.1, 0.5, 1, 3, 50];
  Arena.using((arena) => {
    const room = roomForFutures(arena, wealths.length);
    const terms = new FutureTerms(arena, {
      ...{ ...rule.grid, growths: arena.vector(growths), stds: arena.vector(3), mixCount: 3, borrows: false },
      ...{ leastSpending: 0, rounding: 0, leastGrowth: 0, borrowRate: 0, deflator: 1, persistence: 0, echo: 0 },
    });
    for (const period of [0, 1, 3, 6]) {
      const reader = new RuleReader(rule).at(period);
      const { from, to, along } = reader;
      room.begin(terms, 0, 0, 0);
      room.wealth.data.set(wealths);
      room.fullPaths = 1;
      room.spend(from.spending!, to.spending!, along);
      room.choose(from.choices, to.choices, along);
      room.pass([1], true);
      wealths.forEach((wealth, k) => {
        const left = wealth - reader.spending(wealth);
        expect(room.wealth.data[k]).toBeCloseTo(left * readAt(growths, reader.choice(left)), 12);
      });
    }
  });
});
