// A boat follows a drifting target for three stages. It pays ½ distance² and fuel, and moves at most 1.5 a stage.
import { cones, sets, solveDsa, sparse } from 'dsafolio';

// x = (east, north, move). The cone holds (move, east - east before, north - north before).
// prettier-ignore
const [A, B] = [sparse(3, 3, [[0, 2, 1], [1, 0, 1], [2, 1, 1]]), sparse(3, 3, [[1, 0, 1], [2, 1, 1]])];

const stage = (t) => ({
  set: sets.product(sets.box(2), sets.box(1, 0, 1.5)),
  cone: cones.secondOrder(3),
  // The target is a Gaussian random walk with drift, so each stage's noise depends on the one before.
  sample(history, { random }) {
    if (t === 0) return [0.3, 0];
    const [east, north] = history[t - 1];
    return [east + 1.2 + 0.5 * random.normal(), north + 0.9 + 0.5 * random.normal()];
  },
  data: ([east, north]) => ({
    c: [-east, -north, 0.2],
    curvature: [1, 1, 0],
    constant: (east ** 2 + north ** 2) / 2,
    A,
    B: t === 0 ? undefined : B,
  }),
});

const { decision, objective } = await solveDsa({ stages: [0, 1, 2].map(stage) }, { seed: 1 });
console.log(`east ${decision[0].toFixed(3)}, north ${decision[1].toFixed(3)}, cost ${objective.toFixed(3)}`);
