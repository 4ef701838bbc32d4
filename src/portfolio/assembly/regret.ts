// AssemblyScript: the walk of ../methods/horizon/regret.ts.
import { copy } from '../../numeric/assembly/linear';
import { Vector } from '../../numeric/assembly/vector';
import { MarketState } from '../../returns/assembly/market';
import { BandPolicy } from './band-policy';
import { FixedTrades } from './fixed-trades';
import { grow, Holdings } from './holdings';
import { PathTools } from './path-tools';
import { ShadowMarket } from './shadow-market';

/** Has the policy write `trades`, and returns their breach. */
declare function askPolicy(regret: Regret, period: i32): f64;

export class Regret {
  readonly holdings: Holdings;
  cash: f64;
  /** What is known as the period begins. */
  state: MarketState;
  readonly trades: Vector;
  /** The last path's regret, less that of the shadow market. */
  excess: f64;
  /** The largest breach of a limit on it, while money was left. */
  breach: f64;
  readonly tools: PathTools;
  private readonly shadow: ShadowMarket | null;
  /** After today, either may decide in the policy's place. */
  private readonly band: BandPolicy | null;
  private readonly fixed: FixedTrades | null;
  private readonly drawn: MarketState;

  /** The sum of the regrets along one path, from the holdings and cash that the caller sets. */
  walk(): f64 {
    const tools = this.tools;
    const shadow = this.shadow;
    const holdings = this.holdings;
    const drawn = this.drawn;
    const setting = tools.continuation.setting;
    const gross = 1 + setting.cashRate;
    let regret = 0.0;
    // The likelihood ratio of the path so far.
    let ratio = 1.0;
    this.excess = this.breach = 0;
    this.state = setting.market.today;
    for (let period = 0; period < setting.periods; period++) {
      const state = this.state;
      const wealth = this.cash + holdings.invested();
      const breach = this.trade(period);
      if (wealth > 0) this.breach = max(this.breach, breach);
      const rate = this.cash < 0 ? setting.borrowRate : setting.cashRate;
      this.cash = this.cash * (1 + rate) - holdings.shortFees() + setting.cashFlows[period];
      const loss = tools.measure(period, state, holdings.money, this.cash + gross * holdings.invested());
      regret += ratio * (tools.table.laterValue(period, wealth) + loss);
      if (shadow) this.excess += ratio * (loss - shadow.leastLoss(period, state, wealth));
      if (period + 1 == setting.periods) break;

      const step = shadow ? tools.drawAtIdeal(state, drawn) : tools.drawAsMeasured(state, drawn, holdings.money);
      if (shadow) this.excess += ratio * shadow.advance(drawn);
      ratio *= step;
      grow(holdings.money, holdings.money, gross, drawn.excess, holdings.length);
      this.state = drawn;
    }
    return regret;
  }

  /** Returns the breach that the trades leave. */
  private trade(period: i32): f64 {
    const band = this.band;
    const fixed = this.fixed;
    const holdings = this.holdings;
    if (period > 0 && band) {
      copy(band.trades, holdings.money, band.length);
      const breach = band.trade(period, this.state, this.cash);
      this.pay(band.trades);
      return breach;
    }
    if (period > 0 && fixed) {
      copy(fixed.held, holdings.money, fixed.length);
      if (fixed.cutBack(period, this.cash)) {
        this.pay(fixed.trades);
        return 0;
      }
    }
    const breach = askPolicy(this, period);
    this.pay(this.trades);
    return breach;
  }

  private pay(trades: Vector): void {
    const paid = this.holdings.trade(trades, this.tools.continuation.setting.market.assetCount);
    this.cash -= paid + this.holdings.costs;
  }
}
