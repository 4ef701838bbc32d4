import { InputError } from '../errors.js';
import type { ReturnTable } from '../input/table.js';
import { mean, moments, sum } from '../numeric/statistics.js';
import { decideSinglePeriod } from '../portfolio/allocation/decide.js';
import { definePortfolio } from '../portfolio/problem/problem.js';
import type { FitOptions } from '../returns/fit/fit-options.js';
import { fitModel } from '../returns/fit/fit.js';
import { nextVariance, processOf, type ReturnModel } from '../returns/models/model.js';

/** Annual volatilities: forecast from the rows before `row`, and realised from it on. */
export interface RiskTrial {
  readonly row: number;
  readonly forecast: number;
  readonly realised: number;
}

export interface RiskCheck {
  /** Rows in each trial. */
  readonly span: number;
  /** Empty if the history is too short. `forecast` and `realised` are root mean squares over the trials. */
  readonly portfolios: readonly { name: string; trials: readonly RiskTrial[]; forecast: number; realised: number }[];
}

const FEWEST_PAST_ROWS = 24;
const FEWEST_TRIAL_ROWS = 12;
const TRIALS = { fewest: 4, most: 40 };
/** Returns that all the fits together may read, which bounds the time on large tables. */
const MOST_CELLS = 4e6;
/** An asset below this annual volatility is cash by another name, and would be the whole least-risk portfolio. */
const CASH_LIKE = 0.02;

const PORTFOLIOS: Record<string, (model: ReturnModel) => readonly number[]> = {
  'Equal weights': ({ assets }) => assets.map(() => 1 / assets.length),
  'Least risk': leastRisk,
};

/** Walks forward through the later two thirds of the history, fitting only to the rows before each trial. */
export function checkRisk(table: ReturnTable, options: FitOptions): RiskCheck {
  const rows = table.returns[0].length;
  const span = Math.max(FEWEST_TRIAL_ROWS, Math.round(table.periodsPerYear / 4));
  const room = rows - Math.max(FEWEST_PAST_ROWS, Math.ceil(rows / 3));
  const affordable = Math.max(TRIALS.fewest, Math.floor(MOST_CELLS / (rows * table.assets.length)));
  const count = Math.max(0, Math.min(TRIALS.most, affordable, Math.floor(room / span)));
  const fits = Array.from(
    { length: count },
    (_, k) => rows - span - (count - 1 - k) * Math.floor(room / count),
  ).flatMap((row) => {
    const model = fitBefore(table, row, options);
    return model ? [{ row, model }] : [];
  });
  if (fits.length === 0) return { span, portfolios: [] };
  const portfolios = Object.entries(PORTFOLIOS).map(([name, choose]) => {
    const trials = fits.map(({ row, model }) => trial(table, model, choose(model), row, span));
    const overall = (side: 'forecast' | 'realised'): number => Math.sqrt(mean(trials.map((one) => one[side] ** 2)));
    return { name, trials, forecast: overall('forecast'), realised: overall('realised') };
  });
  return { span, portfolios };
}

/** Undefined where the past is too thin for these options. */
function fitBefore(table: ReturnTable, row: number, options: FitOptions): ReturnModel | undefined {
  const returns = table.returns.map((series) => series.subarray(0, row));
  const dates = table.dates && table.dates.slice(0, row);
  try {
    return fitModel({ ...table, returns, dates, lastPrices: null, volumes: undefined, outliers: undefined }, options)
      .model;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Long only and fully invested. With every mean at 0, the best such portfolio is the one of least variance. */
function leastRisk(model: ReturnModel): readonly number[] {
  const variance = nextVariance(model);
  const risky = model.assets.filter((_, i) => variance[i] * model.periodsPerYear > CASH_LIKE ** 2);
  const groups = [{ name: 'invested', assets: risky.length > 0 ? risky : model.assets, min: 1 }];
  const settings = { stages: 2, cost: 0, expectedReturns: { perPeriod: 0 }, confidence: 1, groups };
  return decideSinglePeriod(definePortfolio(model, { wealth: 1 }, settings)).holdings;
}

function trial(
  table: ReturnTable,
  model: ReturnModel,
  weights: readonly number[],
  row: number,
  span: number,
): RiskTrial {
  const columns = new Map(table.assets.map((asset, i) => [asset, table.returns[i]]));
  const series = model.assets.map((asset) => columns.get(asset)!);
  const gains = Array.from({ length: span }, (_, t) =>
    sum(weights.map((weight, i) => weight * (series[i][row + t] || 0))),
  );
  const sources = processOf(model).varianceBySource(model, weights);
  return {
    row,
    forecast: Math.sqrt(sum(sources.map(([, part]) => part)) * table.periodsPerYear),
    realised: moments(gains).std * Math.sqrt((table.periodsPerYear * span) / (span - 1)),
  };
}
