import { buildSof, type SofDocument } from './sof-builder.js';

export interface TextbookProblem {
  readonly name: string;
  readonly document: SofDocument;
  /** As published in Birge and Louveaux or in the examples of SDDP.jl and StochOptFormat. */
  readonly optimum: number;
  /** The part of the first-stage decision that is unique. */
  readonly decision?: Record<string, number>;
}

const outcomes = (name: string, values: number[]): Record<string, number>[] =>
  values.map((value) => ({ [name]: value }));

const returns = [
  { rs: 1.25, rb: 1.14 },
  { rs: 1.06, rb: 1.12 },
];
const reinvest = { objective: '0', constraints: ['s + b == rs*s_in + rb*b_in'], noise: returns };

const newsvendor = (sense: 'min' | 'max', price: number, noise: Record<string, number>[]): SofDocument =>
  buildSof({
    sense,
    states: { x: 0 },
    nodes: [
      { objective: sense === 'min' ? 'x' : '-1*x', constraints: [] },
      { objective: `${sense === 'min' ? -price : price}*u`, constraints: ['u <= x_in', 'u <= d'], noise },
    ],
  });

const plants = [1, 2, 3, 4];
const modes = [1, 2, 3];
const investment = '10*x1 + 7*x2 + 16*x3 + 6*x4';
const runningCosts = [
  [40, 24, 4],
  [45, 27, 4.5],
  [32, 19.2, 3.2],
  [55, 33, 5.5],
];

export const textbook: readonly TextbookProblem[] = [
  {
    name: 'financial planning',
    optimum: 1.514,
    decision: { s: 41.479, b: 13.521 },
    document: buildSof({
      states: { s: 0, b: 0 },
      nodes: [
        { objective: '0', constraints: ['s + b == 55'] },
        reinvest,
        reinvest,
        { objective: '4*short - over', constraints: ['rs*s_in + rb*b_in - over + short == 80'], noise: returns },
      ],
    }),
  },
  {
    name: 'farmer',
    optimum: -108390,
    decision: { wheat: 170, corn: 80, beet: 250 },
    document: buildSof({
      states: { wheat: 0, corn: 0, beet: 0 },
      nodes: [
        { objective: '150*wheat + 230*corn + 260*beet', constraints: ['wheat + corn + beet <= 500'] },
        {
          objective: '238*buyWheat - 170*sellWheat + 210*buyCorn - 150*sellCorn - 36*quota - 10*extra',
          constraints: [
            '2.5*k*wheat_in + buyWheat - sellWheat >= 200',
            '3*k*corn_in + buyCorn - sellCorn >= 240',
            'quota + extra <= 20*k*beet_in',
            'quota <= 6000',
          ],
          noise: outcomes('k', [1.2, 1, 0.8]),
        },
      ],
    }),
  },
  {
    name: 'air conditioning',
    optimum: 62500,
    decision: { p: 200, y: 100 },
    document: buildSof({
      states: { y: 0 },
      nodes: [[100], [100, 300], [100, 300]].map((demands) => ({
        objective: '100*p + 300*o + 50*y',
        constraints: ['p <= 200', 'y <= 100', 'y == y_in + p + o - d'],
        noise: outcomes('d', demands),
      })),
    }),
  },
  {
    name: 'hydro-thermal',
    optimum: 8333.3333,
    decision: { v: 200 },
    document: buildSof({
      states: { v: 200 },
      nodes: [50, 100, 150].map((price) => ({
        objective: `${price}*g`,
        constraints: ['v <= 200', 'v == v_in - h - s + w', 'h + g == 150'],
        noise: outcomes('w', [0, 50, 100]),
      })),
    }),
  },
  {
    name: 'FAST hydro-thermal',
    optimum: -10,
    decision: { x: 0 },
    document: buildSof({
      sense: 'max',
      states: { x: 0 },
      nodes: [[6], [2, 10]].map((rain) => ({
        objective: '-5*p',
        constraints: ['x <= 8', 'p + y >= 6', 'x <= x_in - y + rain'],
        noise: outcomes('rain', rain),
      })),
    }),
  },
  { name: 'FAST newsvendor', optimum: -2, document: newsvendor('min', 2, outcomes('d', [2, 3])) },
  {
    name: 'newsvendor',
    optimum: 5,
    decision: { x: 10 },
    document: newsvendor('max', 1.5, [
      { d: 10, probability: 0.4 },
      { d: 14, probability: 0.6 },
    ]),
  },
  {
    name: 'FAST production',
    optimum: -23.96,
    decision: { x1: 10, x2: 0 },
    document: buildSof({
      states: { x1: 0, x2: 0 },
      nodes: [[0], [2, 10], [2, 10]].map((demands) => ({
        objective: '0.2*x1 + 0.7*x2 - 2.33*s1 - 2.54*s2',
        constraints: ['s1 <= x1_in', 's2 <= x2_in', 's1 + s2 <= d'],
        noise: outcomes('d', demands),
      })),
    }),
  },
  {
    name: 'stock',
    optimum: -1.471,
    document: buildSof({
      states: { x: 0.5 },
      nodes: [1, 2, 3, 4, 5].map((t) => ({
        objective: `${Math.sin(3 * t) - 1}*u`,
        constraints: ['x <= 1', 'u <= 0.5', 'x == x_in - u + inflow'],
        noise: Array.from({ length: 10 }, (_, i) => ({ inflow: i / 30 })),
      })),
    }),
  },
  {
    name: 'electric capacity',
    optimum: 381.8533,
    decision: { x1: 2.667, x2: 4, x3: 3.333, x4: 2 },
    document: buildSof({
      states: { x1: 0, x2: 0, x3: 0, x4: 0 },
      nodes: [
        { objective: investment, constraints: ['x1 + x2 + x3 + x4 >= 12', `${investment} <= 120`] },
        {
          objective: plants.flatMap((i) => modes.map((j) => `${runningCosts[i - 1][j - 1]}*y${i}${j}`)).join(' + '),
          constraints: [
            ...plants.map((i) => `${modes.map((j) => `y${i}${j}`).join(' + ')} <= x${i}_in`),
            ...modes.map((j) => `${plants.map((i) => `y${i}${j}`).join(' + ')} == ${['peak', 3, 2][j - 1]}`),
          ],
          noise: [
            { peak: 3, probability: 0.3 },
            { peak: 5, probability: 0.4 },
            { peak: 7, probability: 0.3 },
          ],
        },
      ],
    }),
  },
];
