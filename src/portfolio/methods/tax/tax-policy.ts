import type { Vector } from '../../../numeric/arena.js';
import { sum } from '../../../numeric/statistics.js';
import type { MarketState } from '../../../returns/models/market.js';
import { cashFor, wealthOf, type Entered, type Position } from '../../problem/ledger.js';
import { withTerms } from '../../problem/problem.js';
import { noTradeBands, type Band } from '../../step/bands.js';
import { ExactStep } from '../../step/exact-step.js';
import type { TaxBook } from '../../tax/book.js';
import type { Sale } from '../../tax/lots.js';
import { marginalRates, type MarginalRates } from '../../tax/year.js';
import type { Move, Policy } from '../../walk/walk.js';
import { BandPolicy } from '../horizon/band-policy.js';
import type { Continuation } from '../horizon/continuation.js';
import { SaleCurves } from './sale-curves.js';

/** How hard a decision works: the kinks of a curve, solves at one set of rates, and halvings between two sets. */
export interface Effort {
  readonly kinks: number;
  readonly solves: number;
  readonly halvings: number;
  /** The error left in the tax, as a share of wealth. */
  readonly precision: number;
}

/** Corrections to the formulas, as logarithms: of a factor on the cost of realising a gain, and of one on the ideal in taxed assets. */
export type Corrections = ArrayLike<number>;

/** Under average cost or first in, first out, selling new shares again realises old gains. So buying bears this share of that cost. */
const ON_PURCHASES = 0.2;
/** Tax can cost far more than a limit's usual penalty, and must not buy a breach. */
const PENALTY = 200;
const NEARLY = 0.95;
const SAME_RATE = 1e-4;

/**
 * The band policy, with each asset's lots as its cost of selling. Three things are not convex, or tie the assets together,
 * and it solves again until they settle: which assets take a loss, and so may not be bought; the cash that tax takes;
 * and the rate on one more unit of gain, which depends on the year's total.
 */
export class TaxPolicy implements Policy {
  private readonly band: BandPolicy;
  private readonly curves: SaleCurves;
  private readonly held: Vector;
  private readonly trades: Float64Array;
  private readonly state: MarketState;
  private readonly multipliers: Vector;
  /** By asset: false once it has been found better to buy it than to take its loss, or that the loss would be washed. */
  private readonly takesLosses: boolean[];
  /** By asset: 1 if it may not be bought, for the sake of a loss that is taken today. */
  private readonly barred: Uint8Array;
  /** Of the last solve: what its trades did to the book, and the cash that they set aside. */
  private entered!: Entered;
  private tax: number = NaN;

  /** @param corrections Without it, the policy pays tax but takes no account of it. */
  constructor(
    private readonly continuation: Continuation,
    firstPeriod: number,
    private readonly effort: Effort,
    private readonly corrections?: Corrections,
  ) {
    const { setup } = continuation;
    const { portfolio, market, ledger } = setup;
    this.band = new BandPolicy(continuation, new ExactStep(setup, firstPeriod, [], effort.kinks));
    this.curves = new SaleCurves(portfolio, ledger, this.band.step.set.program.kinks);
    [this.held, this.state] = [market.vector(), market.createState(market.today.riskLevel)];
    this.trades = new Float64Array(market.assetCount);
    this.multipliers = market.arena.vector(this.band.step.set.program.rowCount);
    this.takesLosses = Array.from(this.trades, () => true);
    this.barred = new Uint8Array(market.assetCount);
  }

  decide(period: number, state: MarketState, position: Position): Move {
    const { band, effort, corrections } = this;
    const book = position.book!;
    const [wealth, owed] = [
      wealthOf(position),
      corrections && !this.continuation.setup.portfolio.targetWeights ? book.owed : 0,
    ];
    this.state.real = state.real ?? state;
    this.held.data.set(position.holdings);
    this.takesLosses.fill(true);
    this.tax = NaN;
    const settleAt = (rates: MarginalRates): MarginalRates => {
      this.settle(period, book, wealth, owed, rates);
      return marginalRates(book.rules, this.entered.book.year, period);
    };
    const from = marginalRates(book.rules, book.year, period);
    const to = settleAt(from);
    if (corrections && to.some((rate, k) => Math.abs(rate - from[k]) > SAME_RATE)) {
      const along = (share: number): MarginalRates => from.map((rate, k) => rate + share * (to[k] - rate)) as never;
      const fallsShort = (share: number): boolean => {
        const rates = along(share);
        return (
          settleAt(rates).reduce((total, rate, k) => total + (rate - rates[k]) * (to[k] - from[k]), 0) >
          -(SAME_RATE ** 2)
        );
      };
      if (!fallsShort(1)) {
        let [low, high, last] = [0, 1, 1];
        for (let pass = 0; pass < effort.halvings; pass++)
          [low, high] = fallsShort((last = (low + high) / 2)) ? [last, high] : [low, last];
        // Of the two ends, the dearer keeps to a cap.
        const end = to[2] < from[2] ? low : high;
        if (last !== end && this.entered.book.year.gains > book.rules.maxGains) fallsShort(end);
      }
    }
    return {
      trades: this.trades,
      breach: band.step.set.breach(),
      renews: corrections !== undefined,
      entered: this.entered,
    };
  }

  /** Of the last decision, with the tax on the next lot as part of the cost of a sale. */
  bands(): Band[] | null {
    const { setup } = this.continuation;
    const { step } = this.band;
    const { upBias } = step.set.program;
    const down = this.trades.map((trade, i) => this.curves.nextSale(i, trade));
    const taxed = withTerms(setup.portfolio, [
      ...setup.portfolio.terms,
      { shape: 'cost', name: 'tax', down, up: down.map((_, i) => upBias.data[i]) },
      {
        shape: 'asset-limit',
        name: 'wash sales',
        on: 'buyLimit',
        values: down.map((_, i) => (this.barred[i] ? 0 : Infinity)),
      },
    ]);
    return noTradeBands({ ...setup, portfolio: taxed }, { exactStep: step, holdings: step.holdings }, step.set.fees);
  }

  private settle(period: number, book: TaxBook, wealth: number, owed: number, rates: MarginalRates): void {
    const { continuation, effort, corrections, trades, takesLosses } = this;
    const { ledger } = continuation.setup;
    if (period === 0) {
      // Today can afford to choose the sides afresh at each set of rates.
      takesLosses.fill(true);
      continuation.place(period, this.state, wealth, this.held, wealth - owed);
    }
    const reluctance = Math.exp(corrections?.[0] ?? 0);
    const draw = (i: number): void =>
      this.curves.draw(book, i, rates, takesLosses[i], reluctance, period === 0 ? continuation.curvatureOf(i) : 0);
    for (let i = 0; corrections && i < trades.length; i++) draw(i);
    for (let solves = 1; ; solves++) {
      const paid = this.tax || 0;
      this.solve(period, book, wealth, wealth - Math.max(owed, paid));
      const mayFlip = corrections !== undefined && solves < effort.solves;
      const levy = (this.entered = ledger.enter(book, trades, corrections !== undefined, mayFlip));
      const flipped = mayFlip ? [...this.betterBought(book), ...this.washed(book, levy.sales)] : [];
      for (const i of flipped) takesLosses[i] = false;
      flipped.forEach(draw);
      this.tax = cashFor(levy);
      const isSettled = flipped.length === 0 && Math.abs(this.tax - paid) <= effort.precision * Math.abs(wealth);
      if (isSettled || solves === effort.solves) return;
    }
  }

  private solve(period: number, book: TaxBook, wealth: number, net: number): void {
    const { band, held, trades, multipliers } = this;
    const { set } = band.step;
    set.fees = this.tax || 0;
    band.prepare(period, this.state, held, wealth, PENALTY, wealth - set.fees, net);
    if (this.corrections) this.heedTax(book, this.corrections);
    band.solve(Number.isNaN(this.tax) ? null : multipliers);
    set.arena.copy(multipliers, set.program.multipliers);
    const z = band.step.holdings.data;
    for (let i = 0; i < trades.length; i++) trades[i] = z[i] - held.data[i];
  }

  private heedTax({ rules, losses, day }: TaxBook, corrections: Corrections): void {
    const { band, curves, barred } = this;
    const { upBias, downBias } = band.step.set.program;
    const { up, down } = this.continuation.setup.portfolio.costs;
    const more = Math.exp(corrections[1]);
    const center = band.model.holdings.data;
    const [buying, selling] = [upBias.data, downBias.data];
    const onPurchases = rules.lotRule === 'best' ? 0 : ON_PURCHASES;
    barred.fill(0);
    for (let i = 0; i < barred.length; i++) {
      const first = curves.first[i];
      if (rules.longRate[i] > 0) center[i] *= more;
      selling[i] += first;
      // A round trip must not gain, even where it is barred.
      buying[i] += first < 0 ? Math.max(0, -first - up[i] - down[i]) : onPurchases * first;
      if (curves.harvests[i]) for (const j of rules.alike[i]) barred[j] = 1;
    }
    for (let i = 0; i < barred.length; i++) if (barred[i]) this.bar(i);
    for (const loss of losses)
      if (day - loss.day <= rules.washDays) for (const j of rules.alike[loss.asset]) this.bar(j);
  }

  private bar(asset: number): void {
    const { upper, lower, anchor } = this.band.step.set.program;
    upper.data[asset] = Math.max(lower.data[asset], Math.min(upper.data[asset], anchor.data[asset]));
  }

  /** The barred assets that would gain more from a purchase than their sale does, all else being as it is. */
  private betterBought({ rules }: TaxBook): number[] {
    const { trades, band, barred } = this;
    if (!barred.includes(1)) return [];
    const { portfolio } = this.continuation.setup;
    const { program } = band.step.set;
    const isBetter = (i: number): boolean => {
      if (portfolio.buyLimit[i] === 0 || band.step.holdings.data[i] >= portfolio.maxWeight[i] * band.step.set.wealth)
        return false;
      const sold = rules.alike[i].reduce((total, j) => total - Math.min(0, trades[j]), 0);
      // With no sale, a unit would be worth `curvature · sold` less. Each side gains half its slope squared, over the curvature.
      return program.marginalValue(i) - portfolio.costs.up[i] > (sold && 2 * this.continuation.curvatureOf(i) * sold);
    };
    const better: number[] = [];
    for (let i = 0; i < barred.length; i++) if (barred[i] && isBetter(i)) better.push(...rules.alike[i]);
    return better;
  }

  /** The assets of whose loss clearly less would count than their curves took for granted. */
  private washed(book: TaxBook, sales: readonly Sale[]): number[] {
    const assets = new Set<number>();
    for (const { asset, place, disallowed } of sales)
      if (disallowed > 0 || book.goesFirst(asset, place)) assets.add(asset);
    return [...assets].filter((i) => {
      const own = sales.filter(({ asset }) => asset === i);
      // The sale may end before it reaches the loss for which the recent lots made way.
      if (own.every(({ place }) => book.goesFirst(i, place))) return this.curves.allowed[i] >= 0;
      const losses = own.filter(({ value, cost }) => value < cost);
      const putOff =
        sum(losses.map(({ disallowed }) => disallowed)) / sum(losses.map(({ value, cost }) => cost - value));
      return 1 - putOff < NEARLY * this.curves.allowed[i];
    });
  }
}
