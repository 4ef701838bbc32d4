import { Random } from '../../numeric/random.js';
import type { Draw, ExactStage } from './stage.js';
import { clear } from './vectors.js';

/** How much work one node of a stage gets. */
export interface Effort {
  /** N_t, the most steps. */
  readonly iterations: number;
  /** Draws of the next stage for each step. */
  readonly batch: number;
}

const NO_DECISION = new Float64Array(0);

/** Algorithm 3 of Lan and Zhou. It holds one node per stage, so memory is linear in T. Stages count from 0. */
export class Recursion<Noise> {
  readonly random: Random;
  /** Nodes solved so far, over all stages. */
  nodes: number = 0;
  /** Asked between nodes; once it returns true, the current outer step is abandoned. */
  interrupted: () => boolean = () => false;
  /** Hears the answer of every node after the first stage. */
  onNode?: (t: number, decision: Float64Array) => void;
  /** For each stage, the mean `value` of the nodes behind its last `sampleRecourse`. */
  readonly recourseValues: Float64Array;
  private readonly histories: Noise[][];
  private readonly draws: Draw[];
  private readonly subgradients: Float64Array[];

  constructor(
    private readonly stages: readonly ExactStage<Noise>[],
    private readonly efforts: readonly Effort[],
    seed: number,
  ) {
    this.random = new Random(seed);
    this.recourseValues = new Float64Array(stages.length);
    this.histories = stages.map((_, t) => new Array<Noise>(t));
    this.draws = stages.map(() => ({ random: this.random, index: 0, batch: 1, weight: 1 }));
    this.subgradients = stages.map(({ stepper }) => new Float64Array(stepper.point.length));
  }

  /** Draws the first stage's data and begins its node. */
  startRoot(): void {
    this.startNode(0, NO_DECISION);
  }

  /** out = G, the mean of (B^{t+1})ᵀ ȳ^{t+1} over `batch` draws of stage t + 1 at x. False if interrupted. */
  sampleRecourse(t: number, x: Float64Array, batch: number, out: Float64Array): boolean {
    clear(out);
    this.recourseValues[t] = 0;
    if (t + 1 === this.stages.length) return true;
    const draw = this.draws[t + 1];
    const next = this.stages[t + 1].stepper;
    for (let index = 0; index < batch; index++) {
      draw.index = index;
      draw.batch = batch;
      draw.weight = 1 / batch;
      if (this.interrupted() || !this.solveNode(t + 1, x)) return false;
      next.addSubgradient(draw.weight, out);
      this.recourseValues[t] += draw.weight * (next.value ?? NaN);
    }
    return true;
  }

  /** The paper's procedure DSA(t, u), which is I-PDSA with the recursion as its subgradient oracle. */
  private solveNode(t: number, u: Float64Array): boolean {
    const { stepper } = this.stages[t];
    const { iterations } = this.efforts[t];
    const G = this.subgradients[t];
    this.startNode(t, u);
    const batch = stepper.draws ?? this.efforts[t].batch;
    for (let k = 1; k <= iterations && !stepper.settled; k++) {
      if (t + 1 < this.stages.length && !this.sampleRecourse(t, stepper.point, batch, G)) return false;
      if (stepper.step(G, k, batch, this.recourseValues[t])) break;
    }
    stepper.finish?.();
    this.nodes++;
    this.onNode?.(t, stepper.decision);
    return true;
  }

  private startNode(t: number, u: Float64Array): void {
    const noise = this.stages[t].sample(this.histories[t], this.draws[t]);
    for (let later = t + 1; later < this.stages.length; later++) this.histories[later][t] = noise;
    this.stages[t].stepper.start(noise, u, this.efforts[t].iterations);
  }
}
