import type { Draft } from '../../portfolio/allocation/result.js';
import { PALETTE, stackedWeights, type ChartSpec, type Figure } from '../parts/chart.js';
import { GREY, WIDTH } from './charts.js';
import { MIX_IN_WORDS, mixOverTime, roughMoney } from './outlook.js';
import { timeInWords, yearsAhead } from './time.js';

/** Percentiles change smoothly, so this many even steps draw the same fan. */
const MOST_STEPS = 120;
/** A fan is cut at this many times the median's peak, so that the best futures do not flatten the bad ones. */
const HEADROOM = 2.5;
const REST_COLORS = new Map([
  ['(others)', GREY],
  ['(cash)', '#dde2e8'],
]);

/** Years, or a shorter unit for a short plan. `perPeriod` turns periods into that unit. */
export function timeAxis(allocation: Draft): { x: object; perPeriod: number } {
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

/** Bands between matching percentiles, around the median, and the goal as a line. In today's money. */
export function fanFigure(allocation: Draft, of: 'Wealth' | 'Spending' = 'Wealth'): Figure {
  const { fan, wealth, outlook, forecast } = allocation;
  const { percentiles } = fan;
  const { x, perPeriod } = timeAxis(allocation);
  const spent = of === 'Spending' && fan.spending!.map((row) => row.map((money) => money * forecast.periodsPerYear));
  const rows = spent ? [...spent, spent.at(-1)!] : [percentiles.map(() => wealth), ...fan.realWealth];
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
  const goal = outlook.goal === null || spent ? [] : ['goal at the end'];
  const realGoal = goal.length * ((outlook.goal ?? 0) / outlook.priceLevel);
  const top = Math.max(1.1 * realGoal, HEADROOM * Math.max(...drawn.map((t) => rows[t][middle])));
  const isCut = drawn.some((t) => rows[t].at(-1)! > top);
  const scale = { zero: false, ...(isCut && { domainMax: top }) };
  const spec: ChartSpec = {
    encoding: {
      x,
      y: {
        field: 'low',
        type: 'quantitative',
        title: `${spent ? 'Spending a year' : of}, in today's money`,
        scale,
        axis: { tickCount: 6 },
      },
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
          : { data: band(k), mark: { type: 'area' as const, clip: isCut }, encoding: { y2: { field: 'high' } } },
      ),
      ...goal.map((name) => ({
        data: { values: [0, periods].map((t) => ({ time: t * perPeriod, low: realGoal, name })) },
        mark: { type: 'line' as const, strokeDash: [5, 3] },
      })),
    ],
  };
  const [low, high] = [rows[periods][0], rows[periods].at(-1)!];
  const range = [low, high].map((amount) => roughMoney(amount, high - low)).join(' and ');
  const time = timeInWords(periods, forecast.periodsPerYear);
  const ending = high - low > 1e-9 * wealth ? ` After ${time}, nine paths in ten end between ${range}.` : '';
  return { spec, caption: `Simulated ${of.toLowerCase()}.${ending}${isCut ? ' The best ones run off the top.' : ''}` };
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
