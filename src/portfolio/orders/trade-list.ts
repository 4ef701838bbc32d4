import { InputError } from '../../errors.js';
import { quoteWorth, type ReturnModel } from '../../returns/models/model.js';
import { formatPercent } from '../../text/numbers.js';
import { optionWarnings } from '../../text/options.js';
import { listSome } from '../../text/wording.js';
import type { Draft } from '../allocation/result.js';
import { indexOf } from '../problem/problem.js';
import { ANY } from '../settings/per-asset.js';
import { taxTodayWarnings, type TaxToday } from '../allocation/tax-today.js';
import type { OrderLot } from './order-tax.js';
import { reasonsFor, TAKES_LOSS } from './reasons.js';
import { roundOrders } from './round-orders.js';
import { investSpareCash } from './spare-cash.js';
import { breachesOf, costOf, lotOrder, openAccount, riskRows, sharedLimit, type Breach } from './trade-account.js';
import { groupBy } from '../../input/holdings/entry.js';

export interface TradeListOptions {
  /** One share of each asset; null where unknown, and that asset is traded in money. Default: the model's last prices. */
  readonly prices?: readonly (number | null)[] | null;
  /** The shares owned. Default: today's holdings over the prices. */
  readonly shares?: readonly number[] | null;
  /** Trade millionths of a share in place of whole shares, where the plan's `lotSize` names no lot. */
  readonly fractional?: boolean;
}

/** Shares and money are + for a purchase and - for a sale. Shares and price are null for an asset without a price. */
export interface Order {
  readonly asset: string;
  readonly action: 'buy' | 'sell';
  readonly shares: number | null;
  readonly price: number | null;
  /** Under a model with a currency: the price at which the asset trades, in its own. */
  readonly quote?: { readonly currency: string; readonly price: number };
  readonly value: number;
  readonly cost: number;
  /** The plan's trade before rounding. */
  readonly plannedValue: number;
  readonly sharesAfter: number | null;
  readonly valueAfter: number;
  /** Why it is placed, in a few words. */
  readonly reason: string;
  /** Under a tax, the lots that a sale takes. */
  readonly lots?: readonly OrderLot[];
}

export interface TradeList {
  readonly unit: 'whole shares' | 'fractional shares' | 'lots' | 'money';
  /** Sales first, since they pay for the purchases; then by size. */
  readonly orders: readonly Order[];
  readonly cashBefore: number;
  readonly cashAfter: number;
  readonly costs: number;
  /** That of these orders, which differs from the plan's by their rounding. `cashAfter` is after any tax due, and before any refund. */
  readonly tax?: TaxToday;
  /** Planned trades that round to nothing. */
  readonly skipped: readonly { readonly asset: string; readonly plannedValue: number }[];
  /** Limits that the orders leave exceeded, since whole shares cannot meet them. */
  readonly breaches: readonly Breach[];
  readonly warnings: readonly string[];
}

const FRACTION = 1e-6;
/** As shares of wealth: what is floating-point error, and the change in value that deserves a warning. */
const ROUNDING = 1e-12;
const NOTABLE = 1e-3;
/** The change of a weight by rounding that deserves a warning. */
const POINT = 0.01;

/** Turns today's decision into orders that a broker takes, and that the cash covers after costs. */
export function listTrades(allocation: Draft, model: ReturnModel, options: TradeListOptions = {}): TradeList {
  const { assets, holdings, cashElsewhere = 0 } = allocation;
  const prices = checkedPrices(assets, model, options);
  const account = openAccount(allocation, model, prices, options.shares);
  const { portfolio, held, wealth, planned, elsewhere } = account;
  const { lotSize } = allocation.settings;
  const steps = indexOf({ ...model, assets }).expand('lotSize', lotSize, options.fractional ? FRACTION : 1, ANY);
  const cent = Math.min(0.01, 10 ** (Math.floor(Math.log10(wealth)) - 5));
  const closes = (i: number): boolean => holdings[i] === 0;
  const lots = [...assets.keys()]
    .filter((i) => planned[i] !== 0 || (closes(i) && held[i] !== 0))
    .map((i) => lotOrder(account, i, prices[i] === null ? cent : prices[i] * steps[i], holdings[i]));
  const { rows } = portfolio;
  const shared = rows.map((row) => sharedLimit(account, row));
  const budget = shared[rows.findIndex(({ bounds }) => bounds === 'cash')] ?? { room: Infinity, use: () => 0 };
  const others = shared.filter((limit) => limit !== budget);
  const values = assets.map(() => 0);
  others.push(...riskRows(account, allocation).map((row) => sharedLimit(account, row)));
  others.push(...(account.tax?.gainsCap ?? []));
  roundOrders(lots, budget, others, ROUNDING * wealth).forEach((value, index) => (values[lots[index].asset] = value));
  const wholeLots = prices.map((price, i) => (price === null || steps[i] <= FRACTION ? Infinity : price * steps[i]));
  investSpareCash(account, allocation, wholeLots, values);
  const tax = account.tax?.settle(
    values,
    prices.map((price, i) => (price === null ? cent : price * steps[i])),
  );
  const reasonOf = reasonsFor(account, allocation, values, tax);
  const salesOf = groupBy(tax?.sales ?? [], ({ asset }) => asset);

  /** @param before An earlier order of the same asset. */
  const order = (i: number, value: number, reason: string, before?: Order): Order => {
    const price = prices[i];
    const worth = quoteWorth(model, i);
    const own = before?.valueAfter ?? held[i] - elsewhere[i];
    const counted = price === null ? 0 : (options.shares?.[i] ?? tidy(held[i] / price));
    const owned = before?.sharesAfter ?? (price && elsewhere[i] ? tidy(counted - elsewhere[i] / price) : counted);
    const shares = price === null ? null : value === -own ? -owned : inLots(value / price, steps[i]);
    const sold = value < 0 && tax ? (salesOf.get(assets[i]) ?? []) : undefined;
    return {
      asset: assets[i],
      action: value > 0 ? 'buy' : 'sell',
      shares,
      price,
      ...(price !== null && worth && { quote: { currency: model.quotes![i].currency, price: tidy(price / worth) } }),
      value: tidy(value),
      cost: costOf(account, i, value),
      plannedValue: planned[i],
      sharesAfter: shares === null ? null : Number((owned + shares).toFixed(9)) + 0,
      valueAfter: tidy(own + value),
      reason,
      ...(sold && {
        lots: sold.map((lot) => ({
          ...lot,
          shares: price && Number((lot.value / price).toFixed(6)),
        })),
      }),
    };
  };
  const boughtBack = new Map(tax?.boughtBack.map(({ asset, value }) => [asset, value]));
  const ordersOf = (i: number): Order[] => {
    const again = boughtBack.get(assets[i]);
    if (again === undefined) return values[i] === 0 ? [] : [order(i, values[i], reasonOf(i))];
    const sale = order(i, Math.min(0, values[i]) - again, TAKES_LOSS);
    return [sale, order(i, Math.max(0, values[i]) + again, 'to buy it back', sale)];
  };
  const traded = [
    ...new Set([...lots.map(({ asset }) => asset), ...[...values.keys()].filter((i) => values[i] !== 0)]),
  ];
  const orders = [...new Set([...traded, ...assets.keys()])]
    .flatMap(ordersOf)
    .sort((a, b) => Math.sign(a.value) - Math.sign(b.value) || Math.abs(b.value) - Math.abs(a.value));
  const costs = orders.reduce((total, { cost }) => total + cost, 0);
  const cash = orders.reduce((left, { value }) => left - value, account.cash - costs - Math.max(0, tax?.due ?? 0));
  const floor = portfolio.cashFloor * wealth;
  const breaches = breachesOf(account, values).filter(({ excess }) => excess >= cent / 2);
  const priced = prices.some((price) => price !== null);
  const inFractions = prices.every((price, i) => price === null || steps[i] < 1);
  const moved = traded
    .map((i) => ({ i, miss: Math.abs(values[i] - (closes(i) ? -held[i] : planned[i])) }))
    .filter(({ miss }) => miss > POINT * wealth)
    .sort((a, b) => b.miss - a.miss)
    .map(({ i }) => {
      const weight = (trade: number): string => formatPercent((held[i] + trade) / (wealth - costs), 1);
      return `${assets[i]} from ${weight(planned[i])} to ${weight(values[i])}`;
    });
  const unpriced = orders.filter(({ price }) => price === null).map(({ asset }) => asset);
  const guessed = options.shares
    ? []
    : orders.filter(({ action, sharesAfter }) => action === 'sell' && sharesAfter === 0).map(({ asset }) => asset);
  return {
    unit: !priced
      ? 'money'
      : inFractions
        ? 'fractional shares'
        : steps.every((step) => step === 1)
          ? 'whole shares'
          : 'lots',
    orders,
    cashBefore: account.cash - cashElsewhere,
    cashAfter: (cash < floor && floor - cash <= 10 * ROUNDING * wealth ? floor : cash) - cashElsewhere,
    costs,
    ...(tax && { tax }),
    skipped: traded.filter((i) => values[i] === 0).map((i) => ({ asset: assets[i], plannedValue: planned[i] })),
    breaches,
    warnings: [
      ...optionWarnings('listTrades', options, { prices: 1, shares: 1, fractional: 1 }),
      ...((priced || lotSize !== undefined) && unpriced.length > 0
        ? [`No price for ${listSome(unpriced)}, so the order is in money. Add it with --prices.`]
        : []),
      ...(guessed.length > 0
        ? [
            `The holdings give no share counts, so sell all that you own of ${listSome(guessed)}, whatever the list counts.`,
          ]
        : []),
      ...(breaches.length > 0
        ? [
            `After rounding, the orders miss these limits: ${listSome(breaches.map(({ limit }) => limit))}.` +
              (inFractions ? '' : ' Fractional shares (--fractional) come nearer.'),
          ]
        : []),
      ...(moved.length > 0
        ? [
            `Rounding moves weights by more than a point: ${listSome(moved)}. Smaller lots (--lot-size, --fractional) come nearer.`,
          ]
        : []),
      ...(tax ? taxTodayWarnings(portfolio, tax).filter((warning) => !allocation.warnings.includes(warning)) : []),
      ...revaluationWarnings(allocation, held),
    ],
  };
}

/** Drops the last binary digits, so that 0.1 + 0.2 shares are 0.3. */
function tidy(amount: number): number {
  return Number(amount.toPrecision(15));
}

/** Dividing money by a price blurs the last digits of a whole number of lots. */
function inLots(shares: number, lot: number): number {
  const whole = Math.round(shares / lot) * lot;
  return tidy(Math.abs(whole - shares) <= 1e-12 * Math.abs(shares) ? whole : shares);
}

function checkedPrices(assets: readonly string[], model: ReturnModel, options: TradeListOptions): (number | null)[] {
  const prices = options.prices === undefined ? model.lastPrices : options.prices;
  for (const [name, list] of Object.entries({ prices, shares: options.shares, 'model assets': model.assets })) {
    if (list && list.length !== assets.length)
      throw new InputError(`There are ${list.length} ${name} for the plan's ${assets.length} assets. Give one each.`);
  }
  return assets.map((asset, i) => {
    const price = prices?.[i] ?? null;
    if (price !== null && !(price > 0 && price < Infinity))
      throw new InputError(`The price of ${asset} is ${price}. Give a price above 0.`);
    if (!Number.isFinite(options.shares?.[i] ?? 0)) throw new InputError(`The shares of ${asset} must be a number.`);
    return price;
  });
}

function revaluationWarnings({ assets, freeSplit, plan, wealth }: Draft, held: readonly number[]): string[] {
  const moved = assets.filter((_, i) => !freeSplit && Math.abs(held[i] - plan.initial[i]) > NOTABLE * wealth);
  if (moved.length === 0) return [];
  return [
    `Shares times price is not the value that the plan started from, for ${listSome(moved)}. ` +
      'The orders use the shares. Update the holdings file to plan on the same prices.',
  ];
}
