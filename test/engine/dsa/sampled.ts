import { coneSize } from '../../../src/engine/dsa/cones.js';
import { entriesOf, sparse } from '../../../src/engine/dsa/operators.js';
import type { ConicStage, PaperConstants } from '../../../src/engine/dsa/problem.js';
import type { SofFile } from '../../../src/engine/sof/schema.js';
import { toLattice } from '../../../src/engine/sof/to-lattice.js';

/** A chain with equally likely outcomes as stages that only sample their noise, and the names of the first states. */
export function sampledStages(file: SofFile, constants?: (t: number) => PaperConstants) {
  const { nodes, initialState } = toLattice(file).lattice;
  const stages = nodes.map(({ outcomes }, t): ConicStage<number> => {
    const { set, cone = [] } = outcomes[0];
    const data = outcomes.map((outcome) => {
      if (t > 0)
        return { ...outcome, B: sparse(coneSize(cone), nodes[t - 1].outcomes[0].set.size, entriesOf(outcome.B)) };
      const b = Array.from(outcome.b!);
      for (const [i, j, value] of entriesOf(outcome.B)) b[i] += value * initialState[j];
      return { ...outcome, b, B: undefined };
    });
    const sample = (_history, { random }) => random.integer(outcomes.length);
    return { set, cone, sample, data: (outcome) => data[outcome], constants: constants?.(t) };
  });
  const named = (decision: Float64Array) =>
    Object.fromEntries(Object.keys(file.root.state_variables).map((name, j) => [name, decision[j]]));
  return { stages, named };
}
