import { sum } from '../../numeric/statistics.js';
import type { Life } from '../problem/life.js';
import type { Portfolio } from '../problem/problem.js';
import {
  placeOf,
  readAt,
  stepsOver,
  wealthAt,
  type Mix,
  type Rule,
  type RuleStep,
  type WealthGrid,
} from '../problem/rule.js';
import { aimOf, type Aim } from './aim.js';
import { gridFor } from './grid.js';
import { growthKernel, meanAfter, readSharply, type GrowthKernel } from './growth-kernel.js';
import { choiceWith } from './mixes.js';
import { chooseSpending } from './spending-step.js';

/** The distance between nodes in log wealth, for steps of a year. */
const SPACING = 0.015;
/** Mixes are first tried this far apart. */
const COARSE = 3;
const SURE = 0.995;
const TIED = 1e-13;
const NO_VARIANCE = 1e-5;
/** Keeps the share that is spent above zero, as it is divided by. */
const LEAST_SHARE = 1e-12;

export interface SolvedLife {
  readonly rule: Rule;
  /** The program's own chance of running out while alive. */
  readonly ruin: number;
  /** What today's mix gains over the one that is best for a single period: in value, and as a share of wealth. */
  readonly gain: { readonly value: number; readonly share: number };
}

interface Step {
  readonly period: number;
  readonly end: number;
  /** One for each mix. */
  readonly kernels: readonly GrowthKernel[];
  /** The step's flows, as paid at its start and at its end. */
  readonly early: number;
  readonly late: number;
  /** The growth of the safest mix, which the kernels leave out so that it stays on its node. */
  readonly drift: number;
}

/**
 * A life without trading costs, by dynamic programming over wealth in today's money. On a grid of log wealth a mix moves
 * every node alike, so its expectation is a convolution. The value need not be concave, so the whole frontier is searched.
 */
export class LifeProgram {
  readonly aim: Aim;
  private readonly grid: WealthGrid;
  private readonly steps: readonly Step[];
  /** The grid's wealths, and the same with `margin` more at each end, as far as a kernel reaches. */
  private readonly nodes: Float64Array;
  private readonly reached: Float64Array;
  private readonly margin: number;
  /** The mix that is best for one period alone, and its real growth. */
  private readonly usual: number;
  private readonly usualGrowth: number;

  /** @param flows In today's money. */
  constructor(
    private readonly portfolio: Portfolio,
    private readonly life: Life,
    private readonly mixes: readonly Mix[],
    flows: readonly number[],
  ) {
    const { periods, inflation, inflationRisk, forecastModel, riskAversion } = portfolio;
    const { periodsPerYear, evidenceYears = Infinity } = forecastModel;
    const aim = (this.aim = aimOf(portfolio, life, flows));
    const starts = stepsOver(flows, periodsPerYear);
    const grid = (this.grid = gridFor(
      portfolio,
      flows,
      SPACING * Math.sqrt(Math.min(1, periods / starts.length / periodsPerYear)),
    ));
    this.usual = Math.round(choiceWith(mixes, 'tolerance', 1 / riskAversion));
    const growth = (this.usualGrowth = mixes[this.usual].growth / (1 + inflation));
    // An error that lasts is treated as noise with the same effect over half of the horizon.
    const varianceOf = (std: number): number =>
      std ** 2 + (periods / 2) * (std ** 2 / evidenceYears / periodsPerYear + inflationRisk ** 2);
    const safest = mixes[0].growth;
    const kernels: GrowthKernel[][] = [];
    this.steps = starts.map((period, k) => {
      const end = starts[k + 1] ?? periods;
      const own = flows.slice(period, end);
      // A chosen spending must be able to use a flow as soon as it has come.
      const early = sum(
        own.slice(0, -1).map((flow, j) => flow * (aim.spending ? growth ** -(j + 1) : 1 - (j + 1) / own.length)),
      );
      kernels[own.length] ??= mixes.map((mix) =>
        growthKernel(mix.growth / safest, varianceOf(mix.std / safest), own.length, grid.step),
      );
      return {
        period,
        end,
        kernels: kernels[own.length],
        drift: (safest / (1 + inflation)) ** own.length,
        early,
        late: aim.spending ? own.at(-1)! : sum(own) - early,
      };
    });
    this.margin = Math.max(...kernels.flat().flatMap(({ first, chances }) => [-first, first + chances.length]));
    this.reached = new Float64Array(grid.count + 2 * this.margin).map((_, k) => wealthAt(grid, k - this.margin));
    this.nodes = this.reached.subarray(this.margin, this.margin + grid.count);
  }

  /** @param price Of running out while alive. */
  solve(price: number): SolvedLife {
    const { grid, nodes, aim, mixes, portfolio, margin } = this;
    const steps: RuleStep[] = [];
    const byMix = new Float64Array(mixes.length);
    let [values, ruin]: Float64Array[] = [new Float64Array(grid.count), new Float64Array(grid.count)];
    let gain = { value: 0, share: 0 };
    for (const step of [...this.steps].reverse()) {
      const { period, end, kernels, drift, early, late } = step;
      const [ending, later] = [sum(aim.ends.slice(period, end)), values];
      const lost = (at: number, shortfall: number): number => aim.ruined(at, shortfall) - price * portfolio.alive[at];
      const after = this.reached.map((grown) => {
        const wealth = drift * grown + late;
        return wealth < 0
          ? lost(aim.spending ? end - 1 : periodOfRuin(step, wealth, end), -wealth)
          : ending * aim.left(wealth) + this.valueAt(later, wealth);
      });
      const [invested, best] = [new Float64Array(grid.count), new Float64Array(grid.count)];
      for (let node = 0; node < grid.count; node++) {
        best[node] = bestMix(kernels, after, node + margin, byMix);
        invested[node] = byMix[Math.round(best[node])];
      }
      let spent: Float64Array | undefined;
      const cost = sum(Array.from({ length: end - period }, (_, j) => this.usualGrowth ** -j));
      if (aim.spending) {
        const weight = sum(aim.spending.weights.slice(period, end));
        [spent, values] = [nodes.slice(), nodes.slice()];
        chooseSpending(aim.spending, this.life, { nodes, invested, weight, cost, early }, spent, values);
      } else {
        values = nodes.map((wealth) =>
          wealth + early < 0 ? lost(periodOfRuin(step, wealth, period), 0) : this.valueAt(invested, wealth + early),
        );
        ruin = this.ruinBefore(step, ruin, (node) => Math.round(best[node]));
      }
      const choices = nodes.map((left, node) =>
        readAt(best, placeOf(grid, left + early - (cost - 1) * (spent?.[node] ?? 0))),
      );
      // Where the money is sure to run out within two steps, only the grid would decide. The mix from just above goes on.
      const doomed = SURE * portfolio.alive[Math.min(portfolio.periods - 1, 2 * end - period)];
      for (let node = grid.count - 2; node >= 0; node--) if (ruin[node] > doomed) choices[node] = choices[node + 1];
      const spending = spent?.map((money, node) => Math.max(LEAST_SHARE, Math.min(1, money / nodes[node])));
      steps.unshift({ period, choices, ...(spending && { spending }) });
      if (period === 0) gain = this.gainToday(step, after, invested);
    }
    return { rule: { mixes, grid, steps }, ruin: readAt(ruin, placeOf(grid, portfolio.wealth)), gain };
  }

  /** The least chance of running out that any one mix has, if it is held throughout. */
  safestFixedRuin(): number {
    if (this.isSurelyPaid()) return 0;
    const today = placeOf(this.grid, this.portfolio.wealth);
    const ruinWith = (mix: number): number =>
      readAt(
        this.steps.reduceRight<Float64Array>(
          (later, step) => this.ruinBefore(step, later, () => mix),
          new Float64Array(this.grid.count),
        ),
        today,
      );
    const coarse = this.mixes.map((_, mix) => (mix % COARSE === 0 ? ruinWith(mix) : Infinity));
    const best = coarse.indexOf(Math.min(...coarse));
    const near = [...this.mixes.keys()].filter((mix) => mix !== best && Math.abs(mix - best) < COARSE);
    return Math.min(coarse[best], ...near.map(ruinWith));
  }

  /** Whether a mix without risk pays for everything. If it only just does, the grid cannot tell. */
  private isSurelyPaid(): boolean {
    const { steps, portfolio, mixes } = this;
    let { wealth } = portfolio;
    const isSure = mixes[0].std ** 2 * portfolio.periods < NO_VARIANCE && portfolio.inflationRisk === 0;
    return isSure && steps.every(({ early, drift, late }) => (wealth = drift * (wealth + early) + late) >= 0);
  }

  /** The chance of running out from each node as a step begins, given that as it ends. */
  private ruinBefore(step: Step, later: Float64Array, mixAt: (node: number) => number): Float64Array {
    const { grid, margin, nodes } = this;
    const { alive } = this.portfolio;
    const { period, end, kernels, drift, early, late } = step;
    const after = this.reached.map((grown) => {
      const wealth = drift * grown + late;
      return wealth < 0 ? alive[periodOfRuin(step, wealth, end)] : readSharply(later, placeOf(grid, wealth));
    });
    const invested = nodes.map((_, node) => meanAfter(kernels[mixAt(node)], after, node + margin));
    return nodes.map((wealth) =>
      wealth + early < 0
        ? alive[periodOfRuin(step, wealth, period)]
        : readSharply(invested, placeOf(grid, wealth + early)),
    );
  }

  private valueAt(values: Float64Array, wealth: number): number {
    const { grid, nodes, aim } = this;
    const top = grid.count - 1;
    if (wealth <= nodes[top]) return readSharply(values, placeOf(grid, wealth));
    const rise = (ratio: number): number => (Math.abs(aim.power) < 1e-6 ? Math.log(ratio) : ratio ** aim.power - 1);
    const further = -rise(wealth / nodes[top]) / rise(nodes[top - 1] / nodes[top]);
    return values[top] + (further || 0) * (values[top] - values[top - 1]);
  }

  private gainToday({ end, kernels, early }: Step, after: Float64Array, invested: Float64Array): SolvedLife['gain'] {
    const { grid, margin, portfolio } = this;
    const node = Math.min(grid.count - 2, Math.round(placeOf(grid, portfolio.wealth + early)));
    const value = (invested[node] - meanAfter(kernels[this.usual], after, node + margin)) / end;
    return { value, share: Math.max(0, Math.min(1, (value * grid.step) / (invested[node + 1] - invested[node]))) || 0 };
  }
}

/** The period of a step in which its withdrawals use up the wealth that there is, or is lacking, at one of its ends. */
function periodOfRuin({ period, end, early, late }: Step, wealth: number, time: number): number {
  const lasts = early + late < 0 ? (wealth * (end - period)) / -(early + late) : 0;
  return Math.max(period, Math.min(end - 1, Math.floor(time + lasts)));
}

/**
 * Tries every few mixes, and then those around the best. Returns the first of the best, moved to the top of the parabola
 * through its neighbours, and leaves the values that it tried.
 */
function bestMix(kernels: readonly GrowthKernel[], table: Float64Array, entry: number, values: Float64Array): number {
  let best = 0;
  for (let j = 0; j < kernels.length; j += COARSE) {
    values[j] = meanAfter(kernels[j], table, entry);
    if (values[j] - values[best] > TIED * Math.abs(values[best])) best = j;
  }
  for (let j = Math.max(1, best - COARSE + 1), end = Math.min(kernels.length, best + COARSE); j < end; j++) {
    if (j % COARSE !== 0) values[j] = meanAfter(kernels[j], table, entry);
    if (values[j] - values[best] > TIED * Math.abs(values[best])) best = j;
  }
  if (best === 0 || best === values.length - 1) return best;
  const [before, after] = [values[best] - values[best - 1], Math.max(0, values[best] - values[best + 1])];
  return before + after > 0 ? best + (0.499 * (before - after)) / (before + after) : best;
}
