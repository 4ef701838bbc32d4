// AssemblyScript: the part of ../evaluation/futures.ts that runs for every path.
import { Input, Matrix, OwnVector, Vector } from '../../numeric/assembly/vector';

/** What stays the same for all periods. Amounts are in today's money. */
export class FutureTerms {
  /** The rule's grid, and by mix its growth and standard deviation. */
  readonly low: f64;
  readonly step: f64;
  readonly count: i32;
  readonly growths: Vector;
  readonly stds: Vector;
  readonly mixCount: i32;
  /** To spend less than this is to run short, by more than `rounding`. */
  readonly leastSpending: f64;
  readonly rounding: f64;
  /** Only debt can take wealth below zero. Otherwise a withdrawal goes unpaid. */
  readonly borrows: bool;
  readonly leastGrowth: f64;
  readonly borrowRate: f64;
  readonly deflator: f64;
  readonly persistence: f64;
  readonly echo: f64;
}

export class FuturePaths {
  readonly length: i32;
  /** By path, in today's money: the wealth, and what the last period spent. */
  readonly wealth: OwnVector;
  readonly spending: OwnVector;
  /** By path: the price level over the expected one, and 1 once its money has run out. */
  readonly prices: OwnVector;
  readonly ruined: OwnVector;
  /** The coming period's surprises, in standard deviations, and its flows: fixed in money, and rising with prices. */
  readonly shocks: OwnVector;
  fixed: f64;
  indexed: f64;
  /** Its `Friction`: growth, std, ruleStd and surprise, for so many full paths. */
  readonly friction: Matrix;
  fullPaths: i32;
  /** Set by `pass`: the paths that first ran out, and all that went unpaid. */
  newlyRuined: f64;
  unpaid: f64;
  private terms: FutureTerms;
  /** By path: its error of the mean, in standard deviations of a period; and the growth of `prices` in a period. */
  private readonly meanErrors: OwnVector;
  private readonly strays: OwnVector;
  /** By path: what its own surprises, in place of its full path's, add to the mean. */
  private readonly echoes: OwnVector;
  /** By path: those of the mix that it last chose. */
  private readonly ownGrowth: OwnVector;
  private readonly ownStd: OwnVector;

  /** The lasting errors are Box and Muller's two normals, from points that cover the square evenly. Odd paths mirror even ones. */
  begin(terms: FutureTerms, wealth: f64, meanRisk: f64, inflationRisk: f64): void {
    this.terms = terms;
    for (let path = 0; path < this.length; path++) {
      const pair = <f64>((path >> 1) + 1);
      const radius = (path % 2 == 0 ? 1 : -1) * sqrt(-2 * Math.log(fractionOf(pair * Math.SQRT2)));
      const angle = 2 * Math.PI * fractionOf(pair * sqrt(3.0));
      this.meanErrors[path] = radius * Math.cos(angle) * meanRisk;
      this.strays[path] = inflationRisk > 0 ? Math.exp(radius * Math.sin(angle) * inflationRisk) : 1;
      this.wealth[path] = wealth;
      this.prices[path] = 1;
      this.ownGrowth[path] = terms.growths[0];
      this.ownStd[path] = terms.stds[0];
      this.spending[path] = 0;
      this.ruined[path] = 0;
      this.echoes[path] = 0;
    }
  }

  /** Sets each path's spending, as `RuleReader.spending` does. */
  spend(from: Input, to: Input, along: f64): void {
    for (let path = 0; path < this.length; path++) {
      const wealth = this.wealth[path];
      const place = this.placeOf(wealth);
      const share = readAt(from, place);
      const spent = along == 0 ? wealth * share : wealth / ((1 - along) / share + along / readAt(to, place));
      this.spending[path] = wealth > 0 ? spent : 0;
    }
  }

  /** Has each path with money choose its mix, as `RuleReader.choice` does. */
  choose(from: Input, to: Input, along: f64): void {
    const terms = this.terms;
    for (let path = 0; path < this.length; path++) {
      const invested = this.wealth[path] - this.spending[path];
      if (!(invested > 0)) continue;
      const place = this.placeOf(invested);
      const first = readAt(from, place);
      const choice = min(along > 0 ? first + along * (readAt(to, place) - first) : first, <f64>(terms.mixCount - 1));
      this.ownGrowth[path] = readAt(terms.growths, choice);
      this.ownStd[path] = readAt(terms.stds, choice);
    }
  }

  /** @param levels The root of the risk level, which the paths share out in turn. */
  pass(levels: Input, spends: bool): void {
    const terms = this.terms;
    const leastSpending = spends ? terms.leastSpending : 0;
    let newlyRuined = 0.0;
    let unpaid = 0.0;
    for (let path = 0, k = 0, spell = 0; path < this.length; path++) {
      const spent = this.spending[path];
      const invested = this.wealth[path] - spent;
      const growth = invested > 0 ? this.growthOf(path, k, levels[spell]) : 1 + terms.borrowRate;
      const prices = this.prices[path] * this.strays[path];
      const next = (invested * growth * terms.deflator) / this.strays[path] + this.indexed + this.fixed / prices;
      const owed = invested < 0 ? invested : 0;
      const short = (spent < leastSpending ? leastSpending - spent : 0) + (next < owed ? owed - next : 0);
      if (short > terms.rounding) {
        newlyRuined += 1 - this.ruined[path];
        this.ruined[path] = 1;
        unpaid += short;
      }
      this.prices[path] = prices;
      this.wealth[path] = terms.borrows || next > 0 ? next : 0;
      if (++k == this.fullPaths) k = 0;
      if (++spell == levels.length) spell = 0;
    }
    this.newlyRuined = newlyRuined;
    this.unpaid = unpaid;
  }

  /** With the friction of full path k. */
  private growthOf(path: i32, k: i32, level: f64): f64 {
    const terms = this.terms;
    const friction = this.friction;
    const own = this.ownStd[path];
    // A path that holds less risk than its full path has that much less of its friction.
    const part = own < friction.row(2)[k] ? own / friction.row(2)[k] : 1;
    const risk = own + part * friction.row(1)[k];
    const std = risk < 0 ? 0 : risk;
    const shock = std * level * this.shocks[path];
    const growth =
      this.ownGrowth[path] + part * friction.row(0)[k] + this.echoes[path] + std * this.meanErrors[path] + shock;
    if (terms.echo != 0)
      this.echoes[path] = terms.persistence * this.echoes[path] + terms.echo * (shock - friction.row(3)[k]);
    return growth < terms.leastGrowth ? terms.leastGrowth : growth;
  }

  private placeOf(wealth: f64): f64 {
    const place = (Math.log(wealth) - this.terms.low) / this.terms.step;
    return place > 0 ? min(place, <f64>(this.terms.count - 1)) : 0;
  }
}

function readAt(table: Vector, place: f64): f64 {
  const below = <i32>place;
  return place > below ? table[below] + (place - below) * (table[below + 1] - table[below]) : table[below];
}

function fractionOf(x: f64): f64 {
  return x - floor(x);
}
