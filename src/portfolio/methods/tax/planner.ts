import { distance } from '../../../engine/dsa/vectors.js';
import { bisect } from '../../../numeric/bisect.js';
import { Random } from '../../../numeric/random.js';
import { mean, standardError } from '../../../numeric/statistics.js';
import { MOST_BLOCKS, type BlockRunner, type BlockTask, type BlockWorker } from '../../../parallel/blocks.js';
import { DUST, HoldingsCleaner, openingOf } from '../../limits/holdings-cleaner.js';
import { underFee } from '../../planning/order-fee.js';
import { Planner, type Assessment, type Estimate, type Schedule } from '../../planning/planner.js';
import { TreeEstimator, type Estimator, type TreeShape } from '../../planning/tree-estimator.js';
import { afterTax, costsOfGains } from '../../problem/after-tax.js';
import type { Position } from '../../problem/ledger.js';
import type { Plan } from '../../problem/plan.js';
import { withTerms, type Portfolio } from '../../problem/problem.js';
import { STREAMS } from '../../problem/streams.js';
import type { Band } from '../../step/bands.js';
import { afford, stepSeconds } from '../../step/effort.js';
import { createSetup, type Setup } from '../../step/setup.js';
import type { Policy } from '../../walk/walk.js';
import { RuleAppetite } from '../../wealth/rule-appetite.js';
import { BandPolicy } from '../horizon/band-policy.js';
import { Continuation, continuationOf } from '../horizon/continuation.js';
import { PathTools } from '../horizon/path-tools.js';
import { lifeEstimator } from '../horizon/rule-planner.js';
import { TodayStage } from '../horizon/today-stage.js';
import { coarsened, joinablePeriods } from './coarsen.js';
import { TaxPolicy, type Effort } from './tax-policy.js';
import { TaxRegret } from './tax-regret.js';
import { PER_LOT } from '../../tax/lots.js';

const NO_BOUND =
  'tax is not convex, so the band follows formulas, corrected on simulated paths where that is affordable';
const TODAY: Effort = { kinks: 47, solves: 12, halvings: 24, precision: 1e-9 };
/** Later periods work less, and still less with many assets, where one asset's error matters little. */
function laterEffort({ model, book }: Portfolio): Effort {
  const isFew = model.assets.length < 50;
  return {
    kinks: 2,
    solves: isFew ? 3 : 2,
    halvings: Number(isFew) + (book!.rules.maxGains < Infinity ? 4 : 0),
    precision: 3e-4,
  };
}

/** The `Corrections` of later days, and then today's. Each round moves some of them together, by about one such step. */
const ROUNDS = [
  [0, 0.2, 0, 0.2],
  [0.4, 0, 0.4, 0],
  [0, 0, 0, 0.1],
  [0, 0, 0.2, 0],
];
/** Nominal seconds for one set of paths, and the paths that they may buy. Short of `ample`, the search joins periods. Short of `useful`, there is none. */
const PATHS = { seconds: 0.15, least: 8, most: 1024, useful: 64, ample: 256 };

/** The objective on common paths, from these holdings today. Without them, the policy that is blind to tax decides. */
interface ScoreTask extends BlockTask {
  readonly kind: 'score';
  readonly seed: number;
  readonly holdings?: Float64Array;
  /** True on the problem that the search uses. */
  readonly isSearch: boolean;
}

/** What tax typically adds to the cost of selling each asset: on today's gains, or on a third of those to come if they are larger. */
function usualCosts({ portfolio, forecast }: Setup): Float64Array {
  const { longRate, deferral, yields } = portfolio.book!.rules;
  return costsOfGains(portfolio).map((today, i) => {
    const growth = Math.max(0, portfolio.cashRate + forecast.today.mean.data[i] - yields[i]);
    return Math.max(today, longRate[i] * (1 - deferral[0]) * -Math.expm1((-growth * portfolio.periods) / 3));
  });
}

/** Today's decision is the policy's own, worked out with more care. */
class PolicyToday extends TodayStage {
  constructor(
    blind: Continuation,
    private readonly decide: () => Float64Array,
  ) {
    super(new BandPolicy(blind), 0);
  }

  override start(): void {
    this.decision.set(this.decide());
  }

  override step(_recourse: Float64Array, k: number): boolean {
    if (k > 1) this.start();
    return false;
  }
}

/** Under a tax: the band policy with lots as costs. A search on simulated paths, through the ledger, moves its edges. */
export class TaxPlanner extends Planner {
  readonly first: TodayStage;
  readonly policy: Policy;
  override readonly blindPolicy: Policy;
  readonly policySeconds: number;
  readonly drawSeconds: number;
  private readonly today: TaxPolicy;
  private readonly cleaner: HoldingsCleaner;
  /** Absent for a life's plan, whose value is too rough to compare policies by. */
  private readonly tools?: PathTools;
  /** Today's last decision, and the corrections under which it was made. */
  private decided?: { readonly lessons: Float64Array; readonly holdings: Float64Array };
  private coarse?: TaxPlanner;
  /** By task and corrections. A round of the search starts where the last one ended, so it is asked for the same again. */
  private readonly scores: Map<string, readonly number[]> = new Map();

  constructor(
    plain: Setup,
    run: BlockRunner,
    override readonly lessons: Float64Array = new Float64Array(4),
  ) {
    const { portfolio, market } = plain;
    const rule = portfolio.targetWeights ? undefined : portfolio.rule;
    const continuationFor = (setup: Setup): Continuation =>
      rule ? new Continuation(setup, () => new RuleAppetite(setup.portfolio, rule)) : continuationOf(setup);
    const valued = rule ? undefined : continuationOf(plain);
    const blind = valued ?? continuationFor(plain);
    super(blind.setup, run);
    const patient = withTerms(afterTax(portfolio), [
      ...portfolio.terms,
      { shape: 'cost', name: 'tax', expected: usualCosts(plain) },
    ]);
    const aware = continuationFor(createSetup(market.arena, patient));
    const later = laterEffort(portfolio);
    const lots = portfolio.book!.lots.reduce((most, own) => Math.max(most, own.length / PER_LOT), 1);
    const today = { ...TODAY, kinks: Math.min(TODAY.kinks, lots - 1) };
    this.policy = new TaxPolicy(aware, 1, later, this.lessons.subarray(0, 2));
    this.today = new TaxPolicy(aware, 0, today, this.lessons.subarray(2));
    this.blindPolicy = new TaxPolicy(blind, 1, { ...later, kinks: 0 });
    this.cleaner = new HoldingsCleaner(market.arena, portfolio);
    this.first = new PolicyToday(blind, () => this.decideToday());
    this.tools = valued && new PathTools(valued);
    // A refund at once makes the rate on a gain the same throughout, which saves solving again.
    const { creditsLosses, maxGains } = portfolio.book!.rules;
    const solves = creditsLosses && maxGains === Infinity ? 2 : 3 + later.halvings;
    this.policySeconds = solves * (stepSeconds(this.setup) + 1e-6 * (2 + 0.5 * market.assetCount));
    this.drawSeconds = portfolio.periods * this.policySeconds;
  }

  schedule(): Schedule {
    const paths = afford(PATHS, this.drawSeconds / this.joinedPeriods);
    const rounds = this.tools && paths >= PATHS.useful ? ROUNDS.length : 0;
    return { iterations: 1 + rounds, batch: (k) => (k > 1 && k <= 1 + rounds ? paths : 0), isMet: () => false };
  }

  /** One round of the search: a parabola through three policies, trusted as far as its slope stands out of the noise. */
  override recourse(seed: number, step: number, draws: number): void {
    // A target says how much to hold.
    if (draws === 0 || (this.portfolio.targetWeights && ROUNDS[step - 2][3] !== 0)) return;
    const [move, middle] = [ROUNDS[step - 2], this.lessons.slice()];
    const placeAt = (steps: number): void => this.lessons.set(middle.map((share, k) => share + steps * move[k]));
    const decisions = [-1, 1, 0].map((steps) => (placeAt(steps), this.searched.decideToday()));
    if (move[0] === 0 && move[1] === 0 && distance(decisions[0], decisions[1]) < DUST) return;
    const [below, above, at] = [-1, 1, 0].map(
      (steps, k) => (placeAt(steps), this.score(seed, draws, decisions[k], true)),
    );
    const slopes = above.map((value, k) => (value - below[k]) / 2);
    const [slope, bend] = [mean(slopes), mean(above) + mean(below) - 2 * mean(at)];
    const trust = Math.max(0, 1 - (standardError(slopes) / slope) ** 2) || 0;
    const steps = (-trust * slope) / (bend > 0 ? Math.max(bend, Math.abs(slope) / 2) : Math.abs(slope)) || 0;
    if (steps === 0) return;
    // Lots put corners in the objective, where a parabola can point to a place worse than those that it goes through.
    placeAt(steps);
    const there = this.score(seed, draws, this.searched.decideToday(), true);
    const [nearest, seen] = Math.abs(steps) < 0.5 ? [0, at] : steps < 0 ? [-1, below] : [1, above];
    const excess = there.map((value, k) => value - seen[k]);
    if (mean(excess) > standardError(excess)) placeAt(nearest);
  }

  protected sampleAt(): void {}

  assess(): () => Assessment {
    return () => ({ bound: NO_BOUND });
  }

  /** How much better these holdings and the policy do than other holdings and the policy, or than ignoring tax throughout. */
  override leadOver(holdings: Float64Array, given: Float64Array | undefined, seed: number): Estimate | undefined {
    if (!this.tools) return undefined;
    const rival = given && this.withinCap(given, holdings);
    const paths = afford(PATHS, this.drawSeconds);
    if (rival && distance(holdings, rival) < DUST) return { value: 0, standardError: 0 };
    // These paths are not those on which the policy was corrected.
    const own = this.score(seed + 1, paths, holdings);
    const leads = this.score(seed + 1, paths, rival).map((value, k) => value - own[k]);
    return { value: mean(leads), standardError: standardError(leads) };
  }

  override shareOfWealth(value: number): number {
    const { tools, portfolio } = this;
    if (!tools) return super.shareOfWealth(value);
    const net = portfolio.targetWeights ? 1 : 1 - portfolio.book!.owed;
    const left = (share: number): number => tools.table.laterValue(0, net - share);
    return Math.sign(value) * bisect((share) => left(0) - left(share) < Math.abs(value), 0, net);
  }

  override bands(): Band[] | null {
    this.decideToday();
    return this.today.bands();
  }

  override estimator(plan: Plan, policy: Policy, shape: TreeShape): Estimator {
    if (!this.tools) return lifeEstimator(this.setup, plan, policy);
    if (shape.exact && shape.children === 1) return new TaxRegret(this.tools, plan, policy);
    return new TreeEstimator(this.setup, plan, policy, { ...shape, exact: false });
  }

  workerFor(task: BlockTask): BlockWorker<ScoreTask> {
    const { holdings, seed, blocks, width, isSearch } = task as ScoreTask;
    if (isSearch) return this.searched.workerFor({ ...task, isSearch: false } as ScoreTask);
    const { portfolio, setup } = this;
    const plan = openingOf(portfolio, holdings ?? portfolio.held ?? this.first.decision.slice(0, -2));
    const policy = holdings ? this.policyAfter(plan) : underFee(setup, this.blindPolicy);
    const [regret, random] = [new TaxRegret(this.tools!, plan, policy), new Random(0)];
    const walk = (pair: number, mirrored: boolean): number => {
      random.reseed(seed, STREAMS.advantage, pair);
      return regret.branch(random, mirrored);
    };
    return {
      runBlock: (_task, block, out) => {
        for (let k = 0; k < width; k++) out[k] = (walk(block + k * blocks, false) + walk(block + k * blocks, true)) / 2;
      },
    };
  }

  /** Holdings as far from `sure` towards `wanted` as the cap on gains allows. */
  private withinCap(wanted: Float64Array, sure: Float64Array): Float64Array {
    const { book, held } = this.portfolio;
    const along = (share: number): Float64Array => sure.map((money, i) => money + share * (wanted[i] - money));
    const isWithin = (share: number): boolean => {
      const after = book!.copy();
      after.trade(along(share).map((money, i) => money - (held?.[i] ?? 0)));
      return after.year.gains <= after.rules.maxGains;
    };
    return isWithin(1) ? wanted : along(bisect(isWithin, 0, 1, 12));
  }

  private get joinedPeriods(): number {
    return afford(PATHS, this.drawSeconds) < PATHS.ample ? joinablePeriods(this.portfolio) : 1;
  }

  /** The planner of the problem on which the corrections are sought. It shares them. */
  private get searched(): TaxPlanner {
    const { joinedPeriods, setup, portfolio } = this;
    if (joinedPeriods === 1) return this;
    return (this.coarse ??= new TaxPlanner(
      createSetup(setup.market.arena, coarsened(portfolio, joinedPeriods)),
      this.runner,
      this.lessons,
    ));
  }

  /** One value for each antithetic pair. */
  private score(seed: number, paths: number, holdings?: Float64Array, isSearch: boolean = false): readonly number[] {
    const key = [seed, paths, isSearch, this.lessons.subarray(0, 2), holdings].join();
    if (this.scores.has(key)) return this.scores.get(key)!;
    const width = Math.ceil(paths / 2 / MOST_BLOCKS);
    const blocks = Math.floor(paths / 2 / width);
    const task: ScoreTask = {
      kind: 'score',
      blocks,
      width,
      seconds: paths * (isSearch ? this.searched : this).drawSeconds,
      seed,
      holdings,
      isSearch,
    };
    const values = this.run(task, this.workerFor(task)).flatMap((block) => [...block]);
    this.scores.set(key, values);
    return values;
  }

  private decideToday(): Float64Array {
    if (this.decided?.lessons.every((lesson, k) => lesson === this.lessons[k])) return this.decided.holdings;
    const { held, book } = this.portfolio;
    const holdings = held ?? new Float64Array(this.setup.market.assetCount);
    const position: Position = { holdings, cash: holdings.reduce((cash, money) => cash - money, 1), book };
    const { trades } = this.today.decide(0, this.setup.forecast.today, position);
    this.decided = {
      lessons: this.lessons.slice(),
      holdings: this.cleaner.cleanToday(holdings.map((money, i) => money + trades[i])),
    };
    return this.decided.holdings;
  }
}
