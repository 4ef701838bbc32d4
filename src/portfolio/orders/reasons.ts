import { sum } from '../../numeric/statistics.js';
import type { Draft } from '../allocation/result.js';
import type { TaxToday } from '../allocation/tax-today.js';
import { excessesOf, type Excess } from '../limits/excesses.js';
import { readRisks } from '../limits/risk-gauge.js';
import { costOf, sharedLimit, type Account } from './trade-account.js';
import { groupBy } from '../../input/holdings/entry.js';

/** A share of wealth below this is rounding. */
const ROUNDING = 1e-9;

/** An asset that the plan never again holds this much of is not sold for its loss. */
const HARDLY_HELD = 0.005;
export const TAKES_LOSS = 'to take a tax loss';

/** A limit that today's position breaks, and by how much money each order mends it. */
interface Broken {
  readonly reason: string;
  readonly relief: readonly number[];
  /** True if mending it takes at least half of what those orders do. Otherwise they would be placed anyway. */
  readonly explains: boolean;
}

/** Says in a few words why an asset is traded, given the money in every order. */
export function reasonsFor(
  account: Account,
  { bands, target, outlook }: Draft,
  values: readonly number[],
  tax?: TaxToday,
): (asset: number) => string {
  const { portfolio, held, wealth, planned } = account;
  const broken = excessesOf(
    portfolio,
    held,
    held.map(() => 0),
    wealth,
  )
    .filter(({ share }) => share > ROUNDING)
    .map((excess) => mending(account, excess, values))
    .reverse();
  const spent = sum(values.map((value, i) => value + costOf(account, i, value)));
  const spare = account.cash - spent - Math.max(0, tax?.due ?? 0) - portfolio.cashFloor * wealth;
  const [buys, sells] = [values.some((value) => value > 0), values.some((value) => value < 0)];
  const fromCash = held.every((money) => money === 0);
  const salesOf = groupBy(tax?.sales ?? [], ({ asset }) => asset);
  return (i) => {
    const limits = broken.filter(({ relief }) => relief[i] > 0);
    const forcing = limits.find(({ explains }) => explains);
    const { low = -Infinity, high = Infinity } = bands?.[i] ?? {};
    if (values[i] > 0 && (fromCash || planned[i] === 0)) return 'to invest cash';
    if (forcing) return forcing.reason;
    const sales = salesOf.get(portfolio.model.assets[i]) ?? [];
    const isDropped = outlook.mix.length > 1 && outlook.mix.every(({ weights }) => weights[i] < HARDLY_HELD);
    if (!isDropped && sum(sales.map(({ gain }) => gain)) < -ROUNDING * wealth) return TAKES_LOSS;
    if (target?.weights[i] === 0 && values[i] * held[i] < 0) return 'outside the target';
    if (values[i] < 0) {
      if (held[i] / wealth > high) return 'above its band';
      return (
        limits[0]?.reason ?? (spare >= -values[i] ? 'to rebalance' : buys ? 'to pay for purchases' : 'to raise cash')
      );
    }
    // New cash lowers every weight. An asset that is low only for that reason has not left its band.
    const isDiluted = spent > 0 && spent < wealth && held[i] / (wealth - spent) >= low;
    if (held[i] / wealth < low && !isDiluted) return 'below its band';
    if (limits.length > 0) return limits[0].reason;
    if (spent >= values[i] / 2) return 'to invest cash';
    return sells && bands ? 'to reinvest sales' : 'to rebalance';
  };
}

function mending(account: Account, { limit, asset, share }: Excess, values: readonly number[]): Broken {
  const { portfolio, held, wealth } = account;
  let relief: number[];
  if (limit.shape === 'asset-limit') relief = values.map((value, i) => (i === asset ? Math.abs(value) : 0));
  else if (limit.shape === 'row') {
    const { use } = sharedLimit(account, limit);
    relief = values.map((value, i) => (limit.coefficients[i] === 0 && limit.shorts === 0 ? 0 : -use(i, value)));
  } else {
    const [{ slope }] = readRisks(portfolio, [limit], held, wealth);
    relief = values.map((value, i) => -slope[i] * value);
  }
  return {
    reason: limit.shape === 'row' && limit.bounds === 'cash' ? 'to raise cash' : limit.name,
    relief,
    explains: limit.shape === 'asset-limit' || 2 * share * wealth >= sum(relief.map((money) => Math.max(0, money))),
  };
}
