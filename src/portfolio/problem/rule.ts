/** One of the mixes that a rule chooses from. */
export interface Mix {
  /** The rest is cash. */
  readonly weights: Float64Array;
  /** 1 / the relative risk aversion at which it is best. */
  readonly tolerance: number;
  /** The mean and the long-run standard deviation of what one unit becomes in a period. */
  readonly growth: number;
  readonly std: number;
}

/** Node k stands for the wealth exp(low + k · step), in today's money. */
export interface WealthGrid {
  readonly low: number;
  readonly step: number;
  readonly count: number;
}

export interface RuleStep {
  readonly period: number;
  /** By the wealth that spending leaves: a place in `mixes`, which may lie between two. */
  readonly choices: Float64Array;
  /** By the wealth before it: the share that is spent as the period begins. Absent unless the plan chooses that. */
  readonly spending?: Float64Array;
}

/** What to hold and to spend by time and wealth, if trading were free. It is plain data, so that threads can share it. */
export interface Rule {
  /** The safest first. */
  readonly mixes: readonly Mix[];
  readonly grid: WealthGrid;
  /** The first is today's. Periods between two take something of each. */
  readonly steps: readonly RuleStep[];
}

/** Steps span a year, unless that would make fewer or more of them than this. */
const [LEAST_STEPS, MOST_STEPS] = [20, 64];
/** A flow that changes by more than this share has jumped. Only so many jumps get steps of their own. */
const JUMP = { share: 0.1, most: 12 };

export function wealthAt({ low, step }: WealthGrid, node: number): number {
  return Math.exp(low + node * step);
}

/** Beyond the grid, a table stays as it ends. */
export function placeOf({ low, step, count }: WealthGrid, wealth: number): number {
  const place = (Math.log(wealth) - low) / step;
  return place > 0 ? Math.min(place, count - 1) : 0;
}

/** A table read as a line between its entries. */
export function readAt(table: ArrayLike<number>, place: number): number {
  const below = place | 0;
  return place > below ? table[below] + (place - below) * (table[below + 1] - table[below]) : table[below];
}

/** The inverse of `readAt` for a rising table. Beyond its ends, the place stays there. */
export function placeIn(table: readonly number[], value: number): number {
  const above = table.findIndex((entry) => entry > value);
  if (above <= 0) return above === 0 ? 0 : table.length - 1;
  return above - (table[above] - value) / (table[above] - table[above - 1]);
}

export function fixedRule(mix: Mix): Rule {
  return { mixes: [mix], grid: { low: 0, step: 1, count: 1 }, steps: [{ period: 0, choices: Float64Array.of(0) }] };
}

/** The periods at which a rule is worked out. They close in on the horizon, and fall on both sides of a jump in the flows. */
export function stepsOver(flows: readonly number[], periodsPerYear: number): number[] {
  const periods = flows.length;
  const length = Math.max(
    Math.ceil(periods / MOST_STEPS),
    Math.min(Math.round(periodsPerYear), Math.floor(periods / LEAST_STEPS)),
    1,
  );
  const starts = new Set([periods - 1]);
  for (let t = 0; t < periods; t += length) starts.add(t);
  for (let left = 2; left < length; left *= 2) starts.add(periods - left);
  const change = (t: number): number => Math.abs(flows[t] - flows[t - 1]);
  const jumps = [...flows.keys()].filter((t) => change(t) > JUMP.share * Math.abs(flows[t]));
  for (const t of jumps.sort((a, b) => change(b) - change(a)).slice(0, JUMP.most)) starts.add(t - 1).add(t);
  return [...starts].sort((a, b) => a - b);
}

/** Reads a rule at one period. */
export class RuleReader {
  readonly spends: boolean;
  /** The period lies `along` the way from one step to the next. */
  from: RuleStep;
  to: RuleStep;
  along: number = 0;
  private period: number = 0;

  constructor(readonly rule: Rule) {
    this.from = this.to = rule.steps[0];
    this.spends = this.from.spending !== undefined;
  }

  at(period: number): this {
    if (period === this.period) return this;
    const { steps } = this.rule;
    let index = steps.length - 1;
    while (steps[index].period > period) index--;
    this.from = steps[index];
    this.to = steps[index + 1] ?? this.from;
    this.along = (period - this.from.period) / (this.to.period - this.from.period || Infinity);
    this.period = period;
    return this;
  }

  choice(wealth: number): number {
    const place = placeOf(this.rule.grid, wealth);
    const first = readAt(this.from.choices, place);
    const choice = this.along > 0 ? first + this.along * (readAt(this.to.choices, place) - first) : first;
    return Math.min(choice, this.rule.mixes.length - 1);
  }

  spending(wealth: number): number {
    if (!this.spends || !(wealth > 0)) return 0;
    const place = placeOf(this.rule.grid, wealth);
    const share = readAt(this.from.spending!, place);
    if (this.along === 0) return wealth * share;
    // One over the share is about the number of periods that the money must last, which falls in a line.
    return wealth / ((1 - this.along) / share + this.along / readAt(this.to.spending!, place));
  }
}

/** The weights at a place among the mixes. */
export function weightsAt(mixes: readonly { readonly weights: ArrayLike<number> }[], choice: number): number[] {
  const [below, above] = [Math.floor(choice), Math.ceil(choice)].map((index) => mixes[index].weights);
  return Array.from(below, (weight, i) => weight + (choice % 1) * (above[i] - weight));
}
