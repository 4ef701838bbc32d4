import type { Draft } from '../../portfolio/allocation/result.js';
import { PALETTE, stackedWeights, type ChartSpec, type Figure } from '../parts/chart.js';
import { GREY, WIDTH } from './charts.js';
import { MIX_IN_WORDS, mixOverTime, roughMoney } from './outlook.js';
import { timeInWords, yearsAhead } from './time.js';

/** Percentiles change smoothly, so this many even steps draw the same fan. */
const MOST_STEPS = 120;
const REST_COLORS = new Map([
  ['(others)', GREY],
  ['(cash)', '#dde2e8'],
]);

/** Years, or a shorter unit for a short plan. `perPeriod` turns periods into that unit. */
function timeAxis(allocation: Draft): { x: object; perPeriod: number } {
  const years = yearsAhead(allocation);
  const [unit, perYear] =
    years >= 2 ? ['Years', 1] : years >= 0.16 ? ['Months', 12] : years >= 0.038 ? ['Weeks', 52] : ['Days', 365];
  const { periodsPerYear } = allocation.forecast;
  const tradingDays = unit === 'Days' && periodsPerYear >= 240 && periodsPerYear < 300;
  const perPeriod = tradingDays ? 1 : perYear / periodsPerYear;
  const end = allocation.plan.trades.length * perPeriod;
  return {
    perPeriod,
    x: {
      field: 'time',
      type: 'quantitative',
      title: `${tradingDays ? 'Trading days' : unit} from today`,
      scale: { nice: false, domain: [0, end] },
      axis: { tickCount: Math.min(6, Math.ceil(end)), format: '~g', grid: false },
    },
  };
}

/** Bands between matching percentiles, around the median, and the goal as a line. */
export function fanFigure(allocation: Draft): Figure {
  const { fan, wealth, outlook, forecast } = allocation;
  const { percentiles } = fan;
  const { x, perPeriod } = timeAxis(allocation);
  const rows = [percentiles.map(() => wealth), ...fan.wealth];
  const periods = fan.wealth.length;
  const steps = Math.min(periods, MOST_STEPS);
  const drawn = Array.from({ length: steps + 1 }, (_, k) => Math.round((k * periods) / steps));
  const middle = (percentiles.length - 1) / 2;
  const names = percentiles
    .slice(0, middle + 1)
    .map((low, k) => (k === middle ? 'median' : `${low}% to ${percentiles.at(-1 - k)}%`));
  const band = (k: number): { values: object[] } => ({
    values: drawn.map((t) => ({ time: t * perPeriod, low: rows[t][k], high: rows[t].at(-1 - k), name: names[k] })),
  });
  const goal = outlook.goal === null ? [] : ['goal at the end'];
  const spec: ChartSpec = {
    encoding: {
      x,
      y: { field: 'low', type: 'quantitative', title: 'Wealth', scale: { zero: false }, axis: { tickCount: 6 } },
      color: {
        field: 'name',
        type: 'nominal',
        scale: { domain: [...names, ...goal], range: ['#cfe3f1', '#86b9dc', PALETTE[0], PALETTE[1]] },
        legend: { symbolType: 'square', symbolStrokeWidth: 0, columns: goal.length > 0 ? 2 : 3 },
      },
    },
    width: WIDTH,
    layer: [
      ...names.map((_, k) =>
        k === middle
          ? { data: band(k), mark: 'line' as const }
          : { data: band(k), mark: 'area' as const, encoding: { y2: { field: 'high' } } },
      ),
      ...goal.map((name) => ({
        data: { values: [0, periods].map((t) => ({ time: t * perPeriod, low: outlook.goal, name })) },
        mark: { type: 'line' as const, strokeDash: [5, 3] },
      })),
    ],
  };
  const [low, high] = [rows[periods][0], rows[periods].at(-1)!];
  const range = [low, high].map((amount) => roughMoney(amount, high - low)).join(' and ');
  const time = timeInWords(periods, forecast.periodsPerYear);
  return { spec, caption: `Simulated wealth. After ${time}, nine paths in ten end between ${range}.` };
}

/** Null where a plan has too few periods to show a path. */
export function mixFigure(allocation: Draft): Figure | null {
  const { periods, parts } = mixOverTime(allocation);
  if (periods.length < 3) return null;
  const { x, perPeriod } = timeAxis(allocation);
  const values = parts.flatMap(({ name, weights }, place) =>
    weights.map((weight, k) => ({ name, place, weight, time: periods[k] * perPeriod })),
  );
  const names = parts.map(({ name }) => name);
  const colors = names.map((name, k) => REST_COLORS.get(name) ?? PALETTE[k]);
  const encoding = { x, ...stackedWeights('Share of wealth', names, colors) };
  return { spec: { data: { values }, width: WIDTH, mark: 'area', encoding }, caption: MIX_IN_WORDS };
}
