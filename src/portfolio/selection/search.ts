import { isChosen, roleOf, type Choice, type HoldingLimits, type Role } from './choice.js';
import { NOTHING, type Judge, type Trial } from './trials.js';

/** Counts of trials, never seconds, so that the answer is the same on every machine. */
const TRIALS = { swaps: 240, swapsInVain: 60, branches: 600 };
/** With more assets than this, branching seldom gets far enough to beat the swaps. */
const MOST_TO_BRANCH = 16;
/** One step drops this share of the holdings that are too many or too small. */
const DROPPED_SHARE = 0.25;
const LEAST_GAIN = 1e-11;

type Move = readonly (readonly [asset: number, role: Role])[];

function moved(choice: Choice, move: Move): Choice {
  const next = [...choice];
  for (const [asset, role] of move) next[asset] = role;
  return next;
}

const better = (a: Trial | null, b: Trial | null): Trial | null => (!a || (b && b.loss < a.loss - LEAST_GAIN) ? b : a);

/** Held assets, the least useful first. */
function heldIn({ holdings, merit }: Trial): number[] {
  return [...holdings.keys()].filter((i) => Math.abs(holdings[i]) > NOTHING).sort((a, b) => merit[a] - merit[b]);
}

/** The other assets, the most promising first. */
export function absentFrom({ holdings, merit }: Trial): number[] {
  const absent = [...holdings.keys()].filter((i) => Math.abs(holdings[i]) <= NOTHING);
  return absent.sort((a, b) => Math.abs(merit[b]) - Math.abs(merit[a]));
}

/** How many holdings are too many, and which are too small. */
export function faultsOf(trial: Trial, limits: HoldingLimits): { excess: number; small: number[] } {
  const held = heldIn(trial);
  const small = held.filter((i) => Math.abs(trial.holdings[i]) < limits.minPosition - NOTHING);
  return { excess: held.length - limits.maxHoldings, small };
}

/** Looks for the best choice: drops the least useful holdings, swaps, and then branches where assets are few. */
export class Search {
  /** True once branching has ruled out every other choice. */
  exhaustive: boolean = false;
  /** Every trial that met both limits. */
  readonly found: Trial[] = [];
  private best: Trial | null = null;
  private trials: number = 0;

  constructor(
    private readonly limits: HoldingLimits,
    private readonly judge: Judge,
  ) {}

  /** @param free The trial with every asset open. */
  run(free: Trial): Trial | null {
    this.best = this.drop(free);
    const isBeatable = (): boolean => !this.best || this.best.loss > free.loss + LEAST_GAIN;
    this.swap();
    if (!isBeatable() || (this.best && free.choice.length > MOST_TO_BRANCH)) return this.best;
    const branchedFirst = !this.best;
    this.trials = 0;
    this.exhaustive = this.branch(free);
    if (branchedFirst && !this.exhaustive && isBeatable()) this.swap();
    return this.best;
  }

  private attempt(choice: Choice, move: Move): Trial | null {
    this.trials++;
    return this.judge(moved(choice, move));
  }

  /** The trial with every role decided, if it meets both limits. */
  private settled(trial: Trial): Trial | null {
    const { excess, small } = faultsOf(trial, this.limits);
    if (excess > 0 || small.length > 0) return null;
    const choice = Array.from(trial.holdings, (z) => (Math.abs(z) > NOTHING ? roleOf(z) : 'out'));
    this.found.push({ ...trial, choice });
    return this.found.at(-1)!;
  }

  private drop(free: Trial): Trial | null {
    let trial: Trial | null = free;
    while (trial) {
      const done = this.settled(trial);
      if (done) return done;
      const { holdings, choice: before }: Trial = trial;
      const { excess, small } = faultsOf(trial, this.limits);
      const doubtful: number[] = excess > 0 ? heldIn(trial).filter((i) => before[i] === 'open') : small;
      if (doubtful.length === 0) return null;
      const count = Math.ceil(DROPPED_SHARE * (excess > 0 ? excess : small.length));
      const out = (assets: readonly number[]): Move => assets.map((i) => [i, 'out']);
      const narrow = moved(before, out(absentFrom(trial)));
      trial = count > 1 ? this.attempt(narrow, out(doubtful.slice(0, count))) : null;
      if (trial) continue;
      const [least] = doubtful;
      // A limit may need an absent asset to take the dropped one's place.
      trial = this.attempt(narrow, out([least])) ?? this.attempt(before, out([least]));
      if (!trial || excess <= 0) trial = better(trial, this.attempt(before, [[least, roleOf(holdings[least])]]));
    }
    return null;
  }

  /** Takes the first move that gains, until none of the likeliest does. */
  private swap(): void {
    this.trials = 0;
    for (let from: Trial | null = null; this.best && from !== this.best;) {
      from = this.best;
      for (const move of this.movesFrom(from)) {
        if (this.trials >= TRIALS.swaps) return;
        const trial = this.attempt(from.choice, move);
        this.best = better(from, trial && this.settled(trial));
        if (this.best !== from) break;
      }
    }
  }

  private movesFrom(trial: Trial): Move[] {
    const { maxHoldings, minPosition } = this.limits;
    const held = heldIn(trial);
    const leaving = held.slice(0, TRIALS.swapsInVain).map((i): Move => [[i, 'out']]);
    const entering = absentFrom(trial)
      .slice(0, TRIALS.swapsInVain)
      .map((i): Move => [[i, trial.merit[i] < 0 ? 'short' : 'long']]);
    // An empty half makes a plain addition or a plain drop.
    if (held.length < maxHoldings) leaving.unshift([]);
    if (minPosition > 0) entering.unshift([]);
    return leaving
      .flatMap((sale, a) => entering.map((buy, b) => ({ move: [...sale, ...buy], rank: (a + 1) * (b + 1) })))
      .filter(({ move }) => move.length > 0)
      .sort((a, b) => a.rank - b.rank)
      .slice(0, TRIALS.swapsInVain)
      .map(({ move }) => move);
  }

  /** Depth first. Deciding a role can only add to the loss. Returns false if the trials ran out. */
  private branch(trial: Trial | null): boolean {
    if (!trial || better(this.best, trial) !== trial) return true;
    const done = this.settled(trial);
    if (done) {
      this.best = done;
      return true;
    }
    const { choice, holdings } = trial;
    const { excess, small } = faultsOf(trial, this.limits);
    const asset = (excess > 0 ? heldIn(trial) : small).filter((i) => choice[i] === 'open').at(-1);
    if (asset === undefined) return true;
    const sides: Role[] = holdings[asset] > 0 ? ['long', 'short'] : ['short', 'long'];
    const roles: Role[] = [sides[0], 'out', ...(this.limits.minPosition > 0 ? [sides[1]] : [])];
    const isLast = choice.filter(isChosen).length + 1 === this.limits.maxHoldings;
    const closed = choice.map((role) => (role === 'open' ? 'out' : role));
    return roles.every(
      (role) =>
        this.trials < TRIALS.branches &&
        this.branch(this.attempt(isLast && role !== 'out' ? closed : choice, [[asset, role]])),
    );
  }
}
