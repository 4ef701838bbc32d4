// The library's boundary. Options come in as their flags would take them, and messages go out naming options.
import { InfeasibleError, InputError } from './errors.js';
import * as holdings from './input/holdings/read-holdings.js';
import * as data from './input/read-data.js';
import * as planning from './portfolio/allocation/allocate.js';
import * as frontier from './portfolio/allocation/efficient-frontier.js';
import * as saved from './portfolio/allocation/evaluate-saved.js';
import * as orders from './portfolio/orders/trade-list.js';
import { shortSightNotice } from './report/allocation/time.js';
import * as fit from './returns/fit/fit.js';
import * as history from './studies/backtest/backtest.js';
import * as replaying from './studies/replay/replay.js';
import * as stability from './studies/stability.js';
import * as assumed from './workflow/assumptions.js';
import { fromText, inOptionWords, type WithText } from './workflow/library-options.js';

type AnyWork = (...parts: never[]) => unknown;
type TextAt<Parts, Place extends number> = { [K in keyof Parts]: K extends `${Place}` ? WithText<Parts[K]> : Parts[K] };

/** An interface, since the compiler would write a function type out in full, without the help of its settings. */
interface TakingText<Work extends AnyWork, Place extends number> {
  (...parts: TextAt<Parameters<Work>, Place>): ReturnType<Work>;
}

function rethrow(error: unknown): never {
  if (error instanceof InputError || error instanceof InfeasibleError) {
    error.stack = error.stack?.replace(error.message, inOptionWords);
    error.message = inOptionWords(error.message);
  }
  throw error;
}

/** @param places The arguments that hold options or settings. */
function offered<Work extends AnyWork, Place extends number = never>(
  work: Work,
  places: Place[],
  notice?: (result: Awaited<ReturnType<Work>>) => string | null,
): Work & TakingText<Work, Place> {
  const reworded = (result: unknown): unknown => {
    if (Array.isArray(result)) return result.map(reworded);
    const { warnings } = result as { warnings?: string[] };
    if (!warnings) return result;
    return { ...result!, warnings: warnings.concat(notice?.(result as never) ?? []).map(inOptionWords) };
  };
  const call = (...parts: unknown[]): unknown => {
    try {
      const result = work(
        ...(parts.map((part, k) => (places.includes(k as Place) ? fromText(part) : part)) as never[]),
      );
      return result instanceof Promise ? result.then(reworded, rethrow) : reworded(result);
    } catch (error) {
      // A function that answers later refuses later too.
      return work.constructor.name === 'AsyncFunction' ? Promise.reject(error).catch(rethrow) : rethrow(error);
    }
  };
  const { name, length } = Object.getOwnPropertyDescriptors<object>(work);
  return Object.defineProperties(call, { name, length }) as Work & TakingText<Work, Place>;
}

// Marked pure, so that a bundler can drop those that a program does not call.
export const readData = /* @__PURE__ */ offered(data.readData, [1]);
export const readHoldings = /* @__PURE__ */ offered(holdings.readHoldings, [1]);
export const readAssumptions = /* @__PURE__ */ offered(assumed.readAssumptions, [1]);
export const fitModel = /* @__PURE__ */ offered(fit.fitModel, [1]);
export const allocate = /* @__PURE__ */ offered(planning.allocate, [2, 3], shortSightNotice);
export const evaluate = /* @__PURE__ */ offered(saved.evaluate, [2]);
export const listTrades = /* @__PURE__ */ offered(orders.listTrades, []);
export const efficientFrontier = /* @__PURE__ */ offered(frontier.efficientFrontier, [1, 2]);
export const backtest = /* @__PURE__ */ offered(history.backtest, [1]);
export const backtestGrid = /* @__PURE__ */ offered(history.backtestGrid, [1, 2]);
export const replay = /* @__PURE__ */ offered(replaying.replay, [3]);
export const resampleWeights = /* @__PURE__ */ offered(stability.resampleWeights, [2]);
