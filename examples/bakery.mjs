import { cones, sets, solveDsa } from 'dsafolio';

const bake = { set: sets.box(1, 0, 100), data: { c: [2] } };
const sell = {
  set: sets.box(1, 0, 100),
  cone: cones.nonNegative(2),
  sample: (history, { random }) => 20 + 60 * random.uniform(),
  // A x - b - B u ≥ 0 says: sold ≤ demand, and sold ≤ baked.
  data: (demand) => ({ c: [-5], A: [[-1], [-1]], b: [-demand, 0], B: [[0], [-1]] }),
};

const { decision } = await solveDsa({ stages: [bake, sell] });
console.log(`Bake ${decision[0].toFixed(0)} loaves`);
