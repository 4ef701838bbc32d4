import loadHighs from 'highs';
import type { Transition } from '../../../src/engine/graph.js';
import type { Lattice } from '../../../src/engine/sddp/problem.js';

const highs = await loadHighs();

/** The lattice's whole scenario tree as one LP, written as text so that it shares no code with the solver. */
export function solveWholeTree(lattice: Lattice): { status: string; value: number } {
  const [objective, rows, bounds] = [['0 one'], [], ['one = 1']] as string[][];
  const term = (value: number, name: string) => `${value < 0 ? '-' : '+'} ${Math.abs(value)} ${name}`;
  const bound = (value: number) => (Number.isFinite(value) ? value : value < 0 ? '-inf' : '+inf');
  let [copies, constant] = [0, 0];
  const expand = (arcs: readonly Transition[] = [], reach: number, incoming: string[]) => {
    for (const arc of arcs) {
      const node = lattice.nodes[arc.node];
      for (const outcome of node.outcomes ?? [{ probability: 1 }]) {
        const stage = { ...node.stage, ...outcome };
        const weight = reach * arc.probability * outcome.probability;
        const copy = copies++;
        const x = Array.from(stage.cost, (_, j) => `x${copy}_${j}`);
        constant += weight * (stage.constant ?? 0);
        x.forEach((name, j) => {
          objective.push(term(weight * stage.cost[j], name));
          bounds.push(`${bound(stage.lower[j])} <= ${name} <= ${bound(stage.upper[j])}`);
        });
        for (let i = 0; i < stage.rowLower.length; i++) {
          const sum = [
            ...stage.A.filter(([row]) => row === i).map(([, j, value]) => term(value, x[j])),
            ...stage.B.filter(([row]) => row === i).map(([, j, value]) => term(value, incoming[j])),
          ].join(' ');
          if (stage.rowLower[i] > -Infinity) rows.push(`${sum} >= ${stage.rowLower[i]}`);
          if (stage.rowUpper[i] < Infinity) rows.push(`${sum} <= ${stage.rowUpper[i]}`);
        }
        expand(
          node.next,
          weight,
          node.state.map((j) => x[j]),
        );
      }
    }
  };
  const initial = Array.from(lattice.initialState, (value, i) => (bounds.push(`u${i} = ${value}`), `u${i}`));
  expand(lattice.first, 1, initial);
  const text = ['Minimize', objective.join('\n'), 'Subject To', ...rows, 'Bounds', ...bounds, 'End'].join('\n');
  const { Status, ObjectiveValue } = highs.solve(text, { output_flag: false, presolve: 'off' });
  return { status: Status.toLowerCase(), value: ObjectiveValue + constant };
}
