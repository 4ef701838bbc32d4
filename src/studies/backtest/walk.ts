import { InfeasibleError, InputError } from '../../errors.js';
import { Ledger, wealthOf, type Position } from '../../portfolio/problem/ledger.js';
import { selectAssets } from '../../returns/fit/select-assets.js';
import type { Repricing } from './impact.js';
import { flowsByRow, momentName, pastAt, testPeriods, type Setup } from './setup.js';
import type { Strategy } from './strategy.js';

/** Cash this near zero, as a share of wealth, is rounding. */
const ROUNDING = 1e-11;
/** A return beyond this is more often an error in the data than a gain. */
const SUSPECT_RETURN = 1;

/** One rebalance. Turnover (purchases plus sales) and costs are shares of the wealth before it, the rest of that after. */
export interface Rebalance {
  /** Its place in `wealth`. */
  readonly period: number;
  readonly turnover: number;
  readonly costs: number;
  readonly cash: number;
  readonly weights: Float64Array;
}

/** What the reader of a strategy's results should know. Assets are columns of the table. */
export interface Incidents {
  /** Sold for having stopped trading, or for too little history. */
  readonly dropped: number[];
  /** How many times an asset was held through a period without a return. */
  missingReturns: number;
  readonly conflicts: { readonly period: number; readonly limits: readonly string[] }[];
  /** The suspect return that moved wealth most, and by what share. */
  jump?: { readonly period: number; readonly asset: number; readonly effect: number };
  ruinedAt?: number;
}

export interface Track {
  /** Over the starting wealth: at the start, then at the end of each period and before its trades. */
  readonly wealth: number[];
  /** Of each period, after costs and without its cash flow. */
  readonly returns: number[];
  readonly rebalances: Rebalance[];
  readonly incidents: Incidents;
}

/** Follows one strategy from cash through the test's periods. */
export async function walk(
  setup: Setup,
  ledger: Ledger,
  strategy: Strategy,
  onRebalance?: () => Promise<void>,
  reprice?: Repricing,
): Promise<Track> {
  const { table, window, every } = setup;
  const flows = flowsByRow(setup);
  const position: Position = { holdings: new Float64Array(table.assets.length), cash: setup.wealth };
  const incidents: Incidents = { dropped: [], missingReturns: 0, conflicts: [] };
  const track: Track = { wealth: [1], returns: [], rebalances: [], incidents };
  for (let period = 0; period < testPeriods(setup); period++) {
    if (incidents.ruinedAt !== undefined) {
      track.wealth.push(0);
      track.returns.push(0);
      continue;
    }
    const before = wealthOf(position);
    if (period % every === 0) {
      try {
        track.rebalances.push(await rebalance(setup, ledger, strategy, period, position, incidents, reprice));
      } catch (error) {
        if (error instanceof InputError || error instanceof InfeasibleError)
          error.message = `At ${momentName(setup, period)}: ${error.message}`;
        throw error;
      }
      await onRebalance?.();
    }
    const gross = table.returns.map((returns, asset) => {
      const value = returns[window + period];
      const effect = (value * position.holdings[asset]) / before;
      if (value > SUSPECT_RETURN && Math.abs(effect) > Math.abs(incidents.jump?.effect ?? 0))
        incidents.jump = { period: period + 1, asset, effect };
      if (!Number.isNaN(value)) return 1 + value;
      if (position.holdings[asset] !== 0) incidents.missingReturns++;
      return 1;
    });
    const flow = flows[period];
    ledger.advance(position, gross, flow);
    const after = wealthOf(position);
    track.returns.push(Math.max(-1, (after - flow) / before - 1));
    track.wealth.push(Math.max(0, after) / setup.wealth);
    if (after <= 0) incidents.ruinedAt = period + 1;
  }
  return track;
}

async function rebalance(
  setup: Setup,
  ledger: Ledger,
  strategy: Strategy,
  period: number,
  position: Position,
  incidents: Incidents,
  reprice?: Repricing,
): Promise<Rebalance> {
  const past = pastAt(setup, period);
  const eligible = selectAssets(past, setup.fit.minHistory).assets.map(({ column }) => column);
  const isQuoted = (asset: number): boolean => !Number.isNaN(past.returns[asset].at(-1));
  await reprice?.({ period, past, eligible });
  const before = wealthOf(position);
  let [traded, costs] = [0, 0];
  const moveTo = (target: Float64Array): void => {
    const trades = target.map((money, asset) => money - position.holdings[asset]);
    traded = trades.reduce((total, trade) => total + Math.abs(trade), traded);
    costs += ledger.trade(position, trades);
    if (Math.abs(position.cash) < ROUNDING * before) position.cash = 0;
  };

  const isEligible = new Set(eligible);
  moveTo(
    position.holdings.map((money, asset) => {
      if (money === 0 || isEligible.has(asset) || (strategy.keepsIneligible && isQuoted(asset))) return money;
      incidents.dropped.push(asset);
      return 0;
    }),
  );
  const { holdings, conflicts } = await strategy.decide({ period, past, position, eligible, isQuoted });
  if (conflicts) incidents.conflicts.push({ period, limits: conflicts });
  moveTo(holdings);
  const after = wealthOf(position);
  return {
    period,
    turnover: traded / before,
    costs: costs / before,
    cash: position.cash / after,
    weights: position.holdings.map((money) => money / after),
  };
}
