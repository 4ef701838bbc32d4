import { clamp } from '../dsa/vectors.js';
import type { Program, ScaledLattice } from './program.js';
import { runPasses } from './run.js';
import { TreeScheme } from './tree/scheme.js';

const MAGNIFICATION = 1e4;
const MOST_STEPS = 2048;
const LONGEST_MOVE = 1e-3;
/** A variable this near a bound is put on it. */
const DUST = 3e-9;

/**
 * Projects a first-stage decision on that stage's own constraints, which first-order steps meet only roughly.
 * It solves for the correction, magnified, so that the steps work with numbers near 1.
 */
export async function nearestFeasible(
  lattice: ScaledLattice,
  stage: Program,
  rough: Float64Array,
): Promise<Float64Array> {
  const snapped = Array.from(rough, (value, j) =>
    [stage.lower[j], stage.upper[j]].find((bound) => bound !== value && Math.abs(bound - value) < DUST),
  );
  const x = rough.map((value, j) => snapped[j] ?? value);
  const room = (bounds: Float64Array): Float64Array =>
    x.map((value, j) => (snapped[j] === undefined ? MAGNIFICATION * (bounds[j] - value) : 0));
  const shortfall = stage.b.slice();
  stage.B.addProduct(1, lattice.initialState, shortfall);
  stage.A.addProduct(-1, x, shortfall);
  const initialState = new Float64Array(lattice.initialState.length);
  const program: Program = {
    ...stage,
    id: 0,
    next: [],
    lower: room(stage.lower),
    upper: room(stage.upper),
    c: new Float64Array(x.length),
    curvature: x.map(() => 1),
    constant: 0,
    b: shortfall.map((value) => MAGNIFICATION * value),
  };
  const projection = { ...lattice, initialState, programs: [program], next: [{ program, probability: 1 }], depth: 1 };
  const scheme = new TreeScheme(projection, 1);
  await runPasses(projection, scheme, MOST_STEPS, {});
  const correction = scheme.estimate?.decisions[0];
  // A long move would be another decision than the one that was tested.
  const isSmall = correction?.every((move, j) => Math.abs(move) <= LONGEST_MOVE * MAGNIFICATION * (1 + Math.abs(x[j])));
  return x.map((value, j) =>
    clamp(value + (isSmall ? correction![j] / MAGNIFICATION : 0), stage.lower[j], stage.upper[j]),
  );
}
