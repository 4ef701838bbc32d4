// AssemblyScript: the part of ../step/exact-step.ts that runs at every node.
import * as at from '../../numeric/assembly/layout';
import {
  addProduct,
  addRows,
  clear,
  combine,
  copy,
  dot,
  multiply,
  product,
  scale,
} from '../../numeric/assembly/linear';
import { Matrix, OwnVector, Vector } from '../../numeric/assembly/vector';
import { Market, MarketState } from '../../returns/assembly/market';
import { TradeSet } from './trade-set';

// Relaxing a limit by more than the tolerance selects its smallest multiplier where several fit, as at zero cash.
const SLACK = 1e-9;
const TOLERANCE = 1e-10;
// Newton's first step on a flat dual, as a share of a typical multiplier; curvature stands in where κ is 0.
const STRIDE = 0.25;
const CURVATURE_SHARE = 0.01;
const NEARLY_ALL = 0.99;

/** What the kernels need of a `Setup`. */
export class Setting {
  readonly market: Market;
  /** The metric: rowsᵀ·rows + diag(diagonal). It is exact if it is the covariance itself. */
  readonly rows: Matrix;
  readonly diagonal: Vector;
  readonly isExact: bool;
  readonly periods: i32;
  readonly cashFlows: Vector;
  readonly cashRate: f64;
  readonly borrowRate: f64;
  readonly riskAversion: f64;
  readonly priceScale: f64;
  readonly highestCost: f64;
}

/** A quadratic model of the objective around (holdings, expectedWealth). */
export class LocalModel {
  readonly holdings: Vector;
  /** The slope in the holdings at fixed expected wealth. */
  readonly gradient: Vector;
  expectedWealth: f64;
  /** Minus the slope in expected wealth. */
  marginalUtility: f64;
  /** The curvature in expected wealth. Times the risk level, it multiplies the metric. */
  curvature: f64;
  riskLevel: f64 = 1;
  /** Multiplies the metric's diagonal once more. */
  caution: f64 = 1;
}

/** ½ Σ perAsset·d² + ½ Σ perFactor·(metric row · d)² + ½ Σ perRow·(damped row · d)², with d = z - center. */
export class Quadratic {
  readonly length: i32;
  readonly center: OwnVector;
  readonly perAsset: OwnVector;
  readonly perFactor: Vector | null;
  readonly perRow: Vector | null;
  /** A further price on each unit of debt. */
  perDebt: f64;
}

/**
 * Minimises a local model over costs, bounds and limits, exactly. The metric's rows, the damping and the expected
 * wealth m = sure wealth + mean · z enter as soft rows, so the multipliers give the subgradient Bᵀy directly.
 */
export class ExactStep {
  readonly length: i32;
  readonly setting: Setting;
  readonly set: TradeSet;
  readonly holdings: Vector;
  readonly period: i32;
  /** The price of borrowing above the cash rate. It is priced by its slope at the last point, so one step cannot be exact. */
  readonly spread: f64;
  /** S: next period's wealth if every asset earned the cash rate. */
  sure: f64;
  /** Costs that the next step takes as fixed, where pricing them would reward burning money; NaN prices them. */
  frozenCosts: f64 = NaN;
  /** The largest row error of the last step. */
  error: f64;
  private readonly wealthRow: i32;
  /** These are -1 where there is none. */
  private readonly borrowRow: i32;
  private readonly budgetRow: i32;
  /** What a breach costs, in price scales. */
  private readonly strictness: f64;
  private readonly projections: Vector;
  private readonly otherProjections: Vector;
  private readonly scratch: OwnVector;
  private interest: f64;
  private sureBeforeCosts: f64;
  private penalty: f64;

  /** κ: the multiplier of expected wealth. */
  marginalUtility(): f64 {
    return this.set.program.multipliers[this.wealthRow];
  }

  /** Trading costs, short fees and interest above the cash rate, at the last step. */
  costs(): f64 {
    return this.sureBeforeCosts - this.sure;
  }

  /**
   * @param worth The scale of marginal utility at this stage.
   * @param period For a step that serves many later periods, and otherwise -1.
   * @param reserve Cash to keep above the floor, as far as can be.
   */
  place(prospect: MarketState, held: Vector, wealth: f64, worth: f64, period: i32, reserve: f64): void {
    const setting = this.setting;
    const program = this.set.program;
    const now = period < 0 ? this.period : period;
    this.penalty = this.strictness * worth * setting.priceScale;
    this.set.prospect = prospect;
    // Each period has more slack than the one before used up.
    this.set.place(held, wealth, SLACK * (1 + max(0, period)), this.penalty, now);
    if (this.budgetRow >= 0) program.offsets[this.budgetRow] -= reserve;
    clear(program.multipliers, program.duals.length);
    this.sure = this.sureBeforeCosts = (1 + setting.cashRate) * wealth + setting.cashFlows[now];
    this.interest = 0;
  }

  /** Until this is called, the step's wealth is the sure part alone, and a model has the means in its gradient. */
  expect(mean: Vector): void {
    scale(this.set.program.linear.row(this.wealthRow), -1, mean, this.length);
  }

  /** Writes the program for a model, with the multipliers of its centre. */
  state(model: LocalModel, damping: Quadratic | null): void {
    const setting = this.setting;
    const program = this.set.program;
    const table = program.table;
    const length = this.length;
    const wealthRow = this.wealthRow;
    const y = program.multipliers;
    const inRisk = model.curvature * model.riskLevel;
    copy(table.row(at.CENTER), model.holdings, length);
    copy(table.row(at.GRADIENT), model.gradient, length);
    const extra = damping ? damping.perAsset : setting.diagonal;
    combine(table.row(at.STIFFNESS), inRisk * model.caution, setting.diagonal, damping ? 1 : 0, extra, length);
    program.stiffnessChanged();
    const own = this.projections;
    multiply(own, setting.rows, model.holdings);
    const perFactor = damping ? damping.perFactor : null;
    const other = perFactor && damping!.center != model.holdings ? this.otherProjections : own;
    if (other != own) multiply(other, setting.rows, damping!.center);
    for (let j = 0; j < setting.rows.rowCount; j++) {
      program.setParabolas(j, inRisk, own[j], perFactor ? perFactor[j] : 0, other[j]);
      y[j] = 0;
    }
    this.damp(model.holdings, damping);

    const priced = isNaN(this.frozenCosts);
    const features = program.features.row(wealthRow);
    features[at.MOVE_COST] = priced ? 1 + setting.cashRate : 0;
    features[at.NEGATIVE_FEE] = priced ? 1 : 0;
    program.offsets[wealthRow] =
      this.sureBeforeCosts - (priced ? this.interest : this.frozenCosts) - model.expectedWealth;
    program.softness[wealthRow] = 1 / model.curvature;
    program.duals.row(at.REST)[wealthRow] = model.marginalUtility;
    y[wealthRow] = model.marginalUtility;
    program.duals.row(at.LEAST)[wealthRow] = priced ? 0 : -Infinity;
    if (this.borrowRow >= 0)
      program.duals.row(at.MOST)[this.borrowRow] =
        max(0, model.marginalUtility) * this.spread + (damping ? damping.perDebt : 0);
  }

  /** Sets the multipliers of the metric's rows to those of no trade. */
  guessNoTrade(): void {
    const program = this.set.program;
    program.readAnchors();
    for (let j = 0; j < this.setting.rows.rowCount; j++)
      program.multipliers[j] = (program.duals.row(at.AT_ANCHOR)[j] - program.offsets[j]) / program.softness[j];
  }

  guessCashPrice(price: f64): void {
    if (this.budgetRow >= 0 && this.borrowRow < 0) this.set.program.multipliers[this.budgetRow] = price;
  }

  /** If the cash is used up and has no price yet, guesses that the holdings on the whole are worth neither buying nor selling. */
  guessScarcity(model: LocalModel): void {
    const program = this.set.program;
    const row = this.budgetRow;
    if (row < 0 || program.multipliers[row] != 0) return;
    const invested = dot(program.linear.row(row), model.holdings, this.length);
    if (!(invested > NEARLY_ALL * program.offsets[row] && invested > 0)) return;
    const earned = -model.marginalUtility * dot(program.linear.row(this.wealthRow), model.holdings, this.length);
    this.guessCashPrice((earned - dot(model.gradient, model.holdings, this.length)) / invested);
  }

  solve(model: LocalModel): void {
    const setting = this.setting;
    const program = this.set.program;
    this.error = this.set.solve(
      TOLERANCE * max(1, 0.1 * this.set.wealth),
      (abs(model.marginalUtility) + CURVATURE_SHARE * model.curvature) * setting.priceScale * STRIDE,
    );
    this.interest = this.borrowRow >= 0 ? this.spread * max(0, program.duals.row(at.VALUE)[this.borrowRow] + SLACK) : 0;
    const costs = (1 + setting.cashRate) * program.totals[at.MOVE_COST];
    this.sure = this.sureBeforeCosts - costs - program.totals[at.NEGATIVE_FEE] - this.interest;
  }

  /** out = the change in slope that the model foresaw between its centre and the step's answer. */
  foreseenChange(model: LocalModel, move: Vector, out: Vector): void {
    const rows = this.setting.rows;
    const along = this.otherProjections;
    const inRisk = model.curvature * model.riskLevel;
    product(out, inRisk * model.caution, this.setting.diagonal, move, this.length);
    multiply(along, rows, move);
    for (let j = 0; j < rows.rowCount; j++) along[j] *= inRisk;
    addRows(out, rows, along);
  }

  /**
   * out = Q·move, where Q is the last step's curvature in the assets' own risk and along the metric's rows.
   * @param limits False leaves out what the limits on risk added.
   */
  curvatureTimes(move: Vector, out: Vector, limits: bool = true): void {
    const program = this.set.program;
    const rows = this.setting.rows;
    const along = this.otherProjections;
    const added = limits ? 0 : this.set.riskCurvature;
    multiply(along, rows, move);
    for (let j = 0; j < rows.rowCount; j++) along[j] *= 1 / program.softness[j] - added;
    product(out, 1, program.table.row(at.STIFFNESS), move, this.length);
    if (added > 0) addProduct(out, out, -added, this.setting.diagonal, move, this.length);
    addRows(out, rows, along);
  }

  /** out = the metric's rows times the last answer. */
  readProjections(out: Vector): void {
    const program = this.set.program;
    for (let j = 0; j < this.setting.rows.rowCount; j++) out[j] = program.duals.row(at.VALUE)[j] + program.offsets[j];
  }

  /** zᵀQ(answer - z) without the limits' curvature, for holdings z with these projections. */
  curvatureTowardsAnswer(z: Vector, projections: Vector): f64 {
    const program = this.set.program;
    const added = this.set.riskCurvature;
    const move = this.scratch;
    const now = this.otherProjections;
    this.readProjections(now);
    let total = 0.0;
    for (let j = 0; j < this.setting.rows.rowCount; j++)
      total += projections[j] * (now[j] - projections[j]) * (1 / program.softness[j] - added);
    combine(move, 1, this.holdings, -1, z, this.length);
    product(move, 1, move, z, this.length);
    total += dot(move, program.table.row(at.STIFFNESS), this.length);
    return added > 0 ? total - added * dot(move, this.setting.diagonal, this.length) : total;
  }

  /**
   * Writes what the limit rows charge for a unit of each asset at the last step, and returns the price of cash: the
   * budget's multiplier, or that of a spread which keeps cash at zero.
   */
  rowPrices(out: Vector): f64 {
    const program = this.set.program;
    const y = program.multipliers;
    const borrowRow = this.borrowRow;
    clear(out, this.length);
    for (let j = this.wealthRow + 1; j < program.rowCount; j++)
      combine(out, 1, out, y[j], program.linear.row(j), this.length);
    const onDebt = borrowRow >= 0 && y[borrowRow] < program.duals.row(at.MOST)[borrowRow] ? y[borrowRow] : 0;
    return (this.budgetRow >= 0 ? y[this.budgetRow] : 0) + onDebt;
  }

  /** Writes the optimal value's slope in each opening holding at fixed wealth, and returns its slope in wealth. */
  sensitivities(perHolding: Vector): f64 {
    const set = this.set;
    const program = set.program;
    const perScale = program.sensitivities(perHolding, set.scale(), this.penalty);
    let perWealth = (set.wealth > 0 ? perScale : 0) - (1 + this.setting.cashRate) * this.marginalUtility();
    for (let j = set.softRows; j < program.rowCount; j++)
      perWealth -= set.shares[j - set.softRows] * program.multipliers[j];
    return perWealth;
  }

  private damp(center: Vector, damping: Quadratic | null): void {
    const program = this.set.program;
    const length = this.length;
    if (damping && damping.center != center) {
      const gradient = program.table.row(at.GRADIENT);
      combine(this.scratch, 1, center, -1, damping.center, length);
      addProduct(gradient, gradient, 1, damping.perAsset, this.scratch, length);
    }
    for (let k = 0, j = this.setting.rows.rowCount; j < this.wealthRow; k++, j++) {
      program.duals.row(at.MOST)[j] = damping ? Infinity : 0;
      program.duals.row(at.LEAST)[j] = damping ? -Infinity : 0;
      program.softness[j] = damping ? 1 / damping.perRow![k] : 1;
      program.offsets[j] = damping ? dot(program.linear.row(j), damping.center, length) : 0;
    }
  }
}
