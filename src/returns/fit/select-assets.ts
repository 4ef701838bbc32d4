import { InputError } from '../../errors.js';
import type { ReturnTable } from '../../input/table.js';
import { counted, listSome, periodName } from '../../text/wording.js';
import { traceHistory, type History } from '../kernels.generated.js';

const FEWEST_RETURNS = 3;
const WEEKS_PER_YEAR = 52;
/** A run of unchanged prices is padding if the asset's own habits give it less than this chance. */
const PADDING_CHANCE = 1e-4;

export interface SelectedAsset {
  /** Its place in the table. */
  readonly column: number;
  readonly name: string;
  /** NaN where missing. May be the table's own array, so copy it before any change. */
  readonly returns: Float64Array;
  /** The share of its returns that are exactly zero. */
  readonly idleShare: number;
}

export interface Selection {
  readonly assets: readonly SelectedAsset[];
  readonly excluded: readonly { asset: string; reason: string }[];
  readonly warnings: readonly string[];
}

/** Keeps the assets that still trade and have enough history, and gives a reason for each of the others. */
export function selectAssets(table: ReturnTable, minHistory?: number): Selection {
  const histories = table.returns.map((returns, column) => historyOf(returns, table, column));
  const longest = histories.reduce((most, { count }) => Math.max(most, count), 0);
  if (longest < FEWEST_RETURNS)
    throw new InputError(
      `A fit needs at least ${FEWEST_RETURNS} returns of one asset, and the data has ${longest}. Give a longer history.`,
    );
  const end = histories.reduce((latest, { last }) => Math.max(latest, last), 0);
  const halfYear = Math.min(60, Math.max(12, Math.round(table.periodsPerYear / 2)));
  const needed = minHistory ?? Math.max(FEWEST_RETURNS, Math.min(halfYear, Math.ceil(longest / 2)));

  const assets: SelectedAsset[] = [];
  const excluded: { asset: string; reason: string }[] = [];
  const absent: string[] = [];
  histories.forEach((history, column) => {
    const name = table.assets[column];
    const reason = whyStopped(history, end, table) ?? whyTooShort(history, needed);
    if (reason) return void excluded.push({ asset: name, reason });
    if (history.last < end) absent.push(name);
    let returns = table.returns[column];
    let { count } = history;
    if (isPadding(history.firstMove - history.first, history, table.periodsPerYear)) {
      // A vendor has carried the first price back to before the listing.
      returns = returns.slice().fill(NaN, 0, history.firstMove);
      count = returns.reduce((total, value) => total + (Number.isNaN(value) ? 0 : 1), 0);
    }
    assets.push({ column, name, returns, idleShare: 1 - history.moves / count });
  });

  const reasons = listSome(excluded.map(({ asset, reason }) => `${asset} (${reason})`));
  if (assets.length === 0)
    throw new InputError(`No asset can be fitted: ${reasons}. Give a longer history, or lower --min-history.`);
  const warnings: string[] = [];
  if (excluded.length > 0) warnings.push(`Left out ${counted(excluded.length, 'asset')}: ${reasons}.`);
  if (absent.length > 0)
    warnings.push(
      `No return at ${periodName(table.dates, end)} for ${listSome(absent)}. ` +
        'The gap is short enough for a holiday, so check that trading has not stopped.',
    );
  return { assets, excluded, warnings };
}

function historyOf(returns: Float64Array, { assets, dates }: ReturnTable, column: number): History {
  const history = traceHistory(returns);
  if (history.infinite < 0) return history;
  throw new InputError(
    `The return of ${assets[column]} at ${periodName(dates, history.infinite)} is infinite. Mark it as missing.`,
  );
}

function whyStopped(history: History, end: number, { dates, periodsPerYear }: ReturnTable): string | undefined {
  if (history.count === 0) return 'no returns';
  // A holiday lasts one row or one week; or up to two weeks, if the asset has come back from such a gap before.
  const week = periodsPerYear / WEEKS_PER_YEAR;
  const holiday = Math.max(1, Math.round(week), Math.min(history.longestGap, Math.round(2 * week)));
  if (end - history.last > holiday) return `stopped trading: no return after ${periodName(dates, history.last)}`;
  if (isPadding(history.last - history.lastMove, history, periodsPerYear))
    return `stopped trading: price unchanged since ${periodName(dates, history.lastMove)}`;
  return undefined;
}

function whyTooShort({ count, moves }: History, needed: number): string | undefined {
  if (count < needed) return `too little history: ${counted(count, 'return')}, ${needed} needed`;
  // A column that never moves is cash by another name. One that moves a few times hides its risk.
  if (moves > 0 && moves < needed / 2 && moves < count / 2)
    return `too little history: the price moved in only ${moves} of ${count} periods`;
  return undefined;
}

/** Whether `run` zero returns at one end of a history are too many to be chance. */
function isPadding(run: number, history: History, periodsPerYear: number): boolean {
  if (history.moves === 0 || run < Math.max(3, (2 * periodsPerYear) / WEEKS_PER_YEAR)) return false;
  const outside = history.firstMove - history.first + history.last - history.lastMove;
  const idle = Math.max(0, history.count - history.moves - outside);
  // Prices in coarse ticks come back to the same level more often than independent draws would.
  if (idle > 0 && run < 5) return false;
  const idleChance = (idle + 1) / (idle + history.moves + 2);
  return idleChance ** run < PADDING_CHANCE;
}
