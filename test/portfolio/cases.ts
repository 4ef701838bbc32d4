import type { Start } from '../../src/portfolio/problem/problem.js';
import type { PortfolioSettings } from '../../src/portfolio/settings/table.js';

export const HELD: Start = { holdings: [100, 200, 300, 300], cash: 100 };
const FREE: Start = { wealth: 1000 };

/** One case for each feature, set so that the feature changes the answer. */
export const FEATURES: [string, Start, PortfolioSettings][] = [
  ['costs alone', HELD, {}],
  ['separate costs per asset', HELD, { buyCost: [0.012, 0.001, 0.004, 0], sellCost: { '*': 0.001, D: 0.015 } }],
  ['a free first split', FREE, { riskAversion: 6 }],
  ['terminal utility', HELD, { objective: 'terminal' }],
  ['a cash rate', HELD, { cashRate: { annual: 0.07 } }],
  ['a cap', HELD, { maxWeight: 0.35 }],
  ['minimum weights', HELD, { minWeight: 0.12 }],
  ['a trade limit', HELD, { tradeLimit: 90 }],
  ['a cash floor', HELD, { cashFloor: 0.25, riskAversion: 1 }],
  [
    'overlapping groups',
    HELD,
    {
      groups: [
        { name: 'front', assets: ['A', 'B'], max: 0.45 },
        { name: 'back', assets: ['B', 'D'], min: 0.3 },
      ],
    },
  ],
  ['an exposure limit', HELD, { exposures: [{ name: 'beta', scores: [1.6, 0.9, -0.4, 0.2], min: 0.3, max: 0.5 }] }],
  ['a turnover limit', HELD, { maxTurnover: 0.25 }],
  ['shorting and borrowing', HELD, { allowShort: true, riskAversion: 4 }],
  ['a cap on shorts', HELD, { allowShort: true, maxShort: 0.1, cashFloor: 0 }],
  ['a leverage limit', HELD, { allowShort: true, maxLeverage: 1.4 }],
  [
    'a borrowing rate and a short fee',
    HELD,
    { allowShort: true, riskAversion: 1.5, borrowRate: { annual: 0.04 }, shortFee: { perPeriod: 0.002 } },
  ],
  ['a free split topped up on credit', FREE, { allowShort: true, tradeLimit: 200, riskAversion: 1 }],
  ['a free split with a turnover limit', FREE, { allowShort: true, maxTurnover: 0.5, riskAversion: 1 }],
  ['a withdrawal', HELD, { cashFlows: [-200], riskAversion: 1, cost: 0.006 }],
  ['a deposit', HELD, { cashFlows: [150, 20], utility: 'power', riskAversion: 5 }],
  ['a withdrawal under a turnover limit', HELD, { cashFlows: [-300], maxTurnover: 0.2, riskAversion: 1 }],
  ['a cap under a trade limit', HELD, { maxWeight: 0.35, tradeLimit: 60 }],
  ['power utility', HELD, { utility: 'power', riskAversion: 4 }],
  ['log utility', HELD, { utility: 'log', riskAversion: 1, allowShort: true, maxLeverage: 3 }],
  ['exponential utility', HELD, { utility: 'exponential', riskAversion: 4 }],
  ['own expected returns', HELD, { expectedReturns: { annual: { D: 0.3 } }, confidence: 0.7 }],
];
