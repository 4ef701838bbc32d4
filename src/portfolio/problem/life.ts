import { InputError } from '../../errors.js';
import { sum } from '../../numeric/statistics.js';
import { survival } from '../settings/lifetime.js';
import { flagOf, type PortfolioSettings, type ResolvedSettings, type SettingName } from '../settings/table.js';
import { flowBetween, priceLevel } from './cash-flows.js';

/** An aim that no utility of wealth alone states. Money is at today's prices. */
export interface Life {
  readonly objective: 'lasting' | 'goal' | 'spending';
  readonly maxRuin: number | null;
  /** Under `withdraw: 'max'`: the flow of each period for every unit withdrawn a period, at the prices of its time. */
  readonly perUnitWithdrawn: readonly number[] | null;
  /** For one period. */
  readonly leastSpending: number;
  readonly mostSpending: number;
  readonly discount: number;
  readonly bequest: number;
}

const FOR_SPENDING: readonly SettingName[] = ['minSpending', 'maxSpending', 'discount', 'bequest'];
/** Withdrawals below this share of all the money that comes in cannot well use it up, and leave the plan to its utility. */
const HARMLESS = 0.25;
/** From here on, withdrawals that do not follow prices deserve a warning. */
const MANY_YEARS = 5;
const OFTEN_OUTLIVED = 0.2;

/** Withdrawals over a horizon ask for money that lasts, unless the investor has said how to value wealth, or what to hold. */
export function withLifeDefault(settings: PortfolioSettings): PortfolioSettings {
  const { withdraw, horizon, objective, utility, riskAversionAt, target } = settings;
  const isOpen = (objective ?? utility ?? riskAversionAt ?? target) === undefined;
  return isOpen && withdraw !== undefined && horizon !== undefined ? { ...settings, objective: 'lasting' } : settings;
}

/** @param flows Of each period, in units of the starting wealth. */
export function lifeOf(given: PortfolioSettings, settings: ResolvedSettings, flows: readonly number[]): Life | null {
  const { minSpending, maxSpending, discount, bequest, utility } = settings;
  const maxRuin = Number.isNaN(settings.maxRuin) ? null : settings.maxRuin;
  const objective = given.objective ?? (maxRuin === null ? 'terminal' : 'lasting');
  const sought = settings.withdraw.filter(({ amount }) => Number.isNaN(amount));
  const refuse = (message: string): never => {
    throw new InputError(message);
  };
  const stray = FOR_SPENDING.find((name) => given[name] !== undefined);
  if (stray && objective !== 'spending')
    refuse(`${flagOf(stray)} belongs to --objective spending. Add that, or drop it.`);
  if (sought.length > 0 && maxRuin === null)
    refuse('--withdraw max needs a chance of running out, such as --max-ruin 5%.');
  if (maxRuin !== null && objective !== 'lasting' && objective !== 'goal')
    refuse(`--max-ruin does not go with --objective ${objective}. Drop one of them.`);
  if (objective === 'sum' || objective === 'terminal') return null;
  if (given.utility && utility !== 'power' && utility !== 'log')
    refuse(`--objective ${objective} does not go with --utility ${utility}. Drop one of them.`);
  if (maxSpending > 0 && maxSpending < minSpending) refuse('--max-spending is below --min-spending. Raise it.');
  const real = flows.map((flow, t) => flow / priceLevel(settings, t + 1));
  const [paidIn, paidOut] = [1, -1].map((sign) => sum(real.map((flow) => Math.max(0, sign * flow))));
  if (objective === 'goal' && Number.isNaN(settings.goal) && settings.withdraw.length + paidOut === 0)
    refuse('--objective goal needs something to aim at: give --goal or --withdraw.');
  if (objective === 'lasting' && maxRuin === null && paidOut < HARMLESS * (1 + paidIn)) return null;
  const units = { ...settings, deposit: [], withdraw: sought.map((flow) => ({ ...flow, amount: 1 })) };
  const perUnitWithdrawn = sought.length > 0 ? flows.map((_, t) => flowBetween(units, t, t + 1)) : null;
  if (perUnitWithdrawn?.every((flow) => flow === 0))
    refuse('--withdraw max starts after the horizon. Give a longer --horizon.');
  const mostSpending = given.maxSpending === undefined ? Infinity : maxSpending;
  return { objective, maxRuin, perUnitWithdrawn, leastSpending: minSpending, mostSpending, discount, bequest };
}

/** The chance of being alive as each period begins, and at the horizon. */
export function chancesAlive({ age, lifespan }: ResolvedSettings, periods: number, periodsPerYear: number): number[] {
  return Array.from({ length: periods + 1 }, (_, t) =>
    Number.isNaN(age) ? 1 : survival(age, lifespan, t / periodsPerYear),
  );
}

export function flowWarnings(given: PortfolioSettings, settings: ResolvedSettings, periodsPerYear: number): string[] {
  const { withdraw, deposit, stages, objective } = settings;
  const periods = stages - 1;
  const spends = objective === 'spending' || withdraw.some(({ fixed, from }) => !fixed && from < periods);
  return [
    [...withdraw, ...deposit].some(({ from, to }) => (from === to ? from > periods : from >= periods)) &&
      'A deposit or withdrawal starts after the horizon, so the plan leaves it out. Give a longer --horizon.',
    spends &&
      survival(settings.age, settings.lifespan, periods / periodsPerYear) > OFTEN_OUTLIVED &&
      `The plan ends at age ${Math.round(settings.age + periods / periodsPerYear)}, which you may well outlive, and keeps nothing for later. Drop --horizon to plan for life.`,
    spends &&
      given.inflation === undefined &&
      periods >= MANY_YEARS * periodsPerYear &&
      'Years of withdrawals are planned with no inflation, which flatters the plan unless the returns are real ones. Give --inflation, such as 2.5%/year.',
  ].filter((warning) => warning !== false);
}

/** For the commands that know only a utility of wealth. */
export function refuseLife(command: string, settings: PortfolioSettings): void {
  const { objective = 'sum' } = settings;
  const flag = (['maxRuin', 'age'] as const).find((name) => settings[name] !== undefined);
  if (flag || (objective !== 'sum' && objective !== 'terminal'))
    throw new InputError(
      `${command} cannot serve ${flag ? flagOf(flag) : `--objective ${objective}`}. Use allocate, whose --replay tries a life's plan on history.`,
    );
}
