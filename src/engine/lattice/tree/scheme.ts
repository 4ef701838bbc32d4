import { sumOverTree, workOf, type ScaledLattice } from '../program.js';
import { rebalanced, restartIsDue } from '../restarts.js';
import { sizeOfObjective, type Scheme, type Verdict } from '../run.js';
import { measureErrors, type TreeErrors } from './errors.js';
import { TreeIterates } from './iterates.js';
import { findRay } from './rays.js';
import { chooseSteps, learnSpans } from './steps.js';
import { TreeStepper } from './stepper.js';

const PASSES_PER_LOOK = 16;
const PASSES_PER_MEASURE = 64;
/** The share of all passes over which moves count in full. */
const FULL_TRUST = 0.3;
/** At any node of a problem that is reported as solved. */
const MOST = { violation: 1e-3, drift: 3e-3 };
/**
 * Costs that only break ties settle very slowly. Once a ray has had this many passes to show and the gap is this share
 * of the tolerance, drift is relative to this share of the gross cost.
 */
const TIE = { passes: 2000, gap: 0.01, cost: 1e-4 };
/** Work, as `workOf` counts it, that is spent on more digits than were asked for, and the error at which it stops. */
const SPARE_WORK = 8e8;
const FINE = 1e-9;

/** Every node of the scenario tree keeps its own warm start. The passes are then a primal-dual method on the tree. */
export class TreeScheme implements Scheme {
  readonly steppers: TreeStepper[] = [];
  estimate: TreeErrors | undefined;
  private readonly tree: TreeIterates;
  private readonly sparePasses: number;
  private passes: number = 0;
  private sinceAnchor: number = 0;
  private firstMove: number = 0;
  private lastMove: number = Infinity;

  constructor(
    lattice: ScaledLattice,
    private readonly tolerance: number,
  ) {
    this.tree = new TreeIterates(lattice);
    chooseSteps(this.tree);
    this.sparePasses = SPARE_WORK / sumOverTree(lattice, workOf);
    for (let t = 0; t < lattice.depth; t++) this.steppers.push(new TreeStepper(this.tree, this.steppers.at(-1)));
  }

  review(): Verdict | undefined {
    const { tree } = this;
    const { moved } = tree;
    this.passes++;
    if (++this.sinceAnchor === 1) [this.firstMove, this.lastMove] = [moved, Infinity];
    let verdict: Verdict | undefined;
    if (this.passes % PASSES_PER_LOOK === 0) {
      const restart = restartIsDue(this.firstMove, this.lastMove, moved, this.sinceAnchor / this.passes);
      this.lastMove = moved;
      if (restart || this.passes % PASSES_PER_MEASURE === 0) verdict = this.measure(restart);
    }
    tree.pull = 1 / (this.sinceAnchor + 2);
    tree.nextX = tree.nextY = tree.moved = 0;
    return verdict;
  }

  private measure(restart: boolean): Verdict | undefined {
    const { tree } = this;
    const errors = (this.estimate = measureErrors(tree));
    const { violation, drift } = errors;
    const gap = errors.gap / sizeOfObjective(tree.lattice, errors.objective, errors.gross);
    const mayBeTie = this.passes > TIE.passes && gap <= TIE.gap * this.tolerance;
    const mostDrift = MOST.drift * (mayBeTie ? Math.max(1, TIE.cost * errors.gross) : 1);
    const enough = gap <= this.tolerance && violation <= MOST.violation && drift <= mostDrift;
    const isFine = Math.max(Math.min(gap, errors.gap / (1e-4 * errors.gross) || 0), violation, drift) <= FINE;
    if (enough && (this.passes > this.sparePasses || isFine)) return { status: 'converged' };
    if (!restart) return undefined;
    const ray = findRay(tree);
    tree.weight = rebalanced(tree.weight, errors.primalDistance, errors.dualDistance, 0.4);
    // Each change of the steps costs some progress, and a short stretch late in the run says little.
    learnSpans(tree, Math.min(1, this.sinceAnchor / this.passes / FULL_TRUST));
    chooseSteps(tree);
    tree.restart();
    this.sinceAnchor = 0;
    return ray;
  }
}
