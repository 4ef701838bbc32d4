// Birge and Louveaux's financial plan: invest 55 in stocks and bonds over three periods, towards a goal of 80.
// The noise has two outcomes, so it is a lattice with one node for each stage.
import { cones, sets, solveLattice } from 'dsafolio';

const returns = [
  [1.25, 1.14],
  [1.06, 1.12],
];

// The variables begin with the state: (stocks, bonds). The one row says stocks + bonds = b + B · (the state before).
const invest = { set: sets.box(2, 0), cone: cones.zero(1), A: [[1, 1]] };

// At the end nothing is held, and surplus - shortfall = wealth - 80. A shortfall hurts four times as much.
const settle = {
  set: sets.box(4, 0, [0, 0, Infinity, Infinity]),
  cone: cones.zero(1),
  A: [[0, 0, 1, -1]],
  b: [-80],
  c: [0, 0, -1, 4],
};

const afterReturns = (stage) => returns.map((gross) => ({ ...stage, B: [gross], probability: 0.5 }));
const to = (node) => [{ node, probability: 1 }];

const { status, objective, first } = await solveLattice({
  initialState: [0, 0],
  first: to(0),
  nodes: [
    { outcomes: [{ ...invest, b: [55], probability: 1 }], next: to(1) },
    { outcomes: afterReturns(invest), next: to(2) },
    { outcomes: afterReturns(invest), next: to(3) },
    { outcomes: afterReturns(settle) },
  ],
});

const [stocks, bonds] = first[0].decision;
console.log(`${status}: cost ${objective.toFixed(3)}, stocks ${stocks.toFixed(3)}, bonds ${bonds.toFixed(3)}`);
