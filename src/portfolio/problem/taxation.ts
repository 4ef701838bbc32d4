import { isoDate, YEAR_DAYS } from '../../input/cells/dates.js';
import { InputError } from '../../errors.js';
import { sum } from '../../numeric/statistics.js';
import { flagNamed } from '../../text/options.js';
import { listSome, quote } from '../../text/wording.js';
import { ANY, checked, isList, type AssetIndex, type PerAsset } from '../settings/per-asset.js';
import type { PortfolioSettings, ResolvedSettings } from '../settings/table.js';
import { TAX_SETTINGS } from '../settings/tax.js';
import { TaxBook } from '../tax/book.js';
import { dayOf, lastDayOf, longTermFrom } from '../tax/days.js';
import { packed, type Lot } from '../tax/lots.js';
import type { TaxRules } from '../tax/rules.js';

/** Part of a holding, in money. */
export interface HeldLot {
  readonly asset: string;
  readonly value: number;
  /** In all, and not for each share. */
  readonly cost?: number | null;
  /** Such as 2024-03-18. */
  readonly acquired?: string | null;
  /** True in an account other than the one that is traded. */
  readonly elsewhere?: boolean;
}

/** An asset's lots may miss its holding by this share, through rounding. */
const ROUNDED = 0.005;
const MOST_GROWTH = 100;
/** Simulated paths keep this many lots in all, and within these limits for each asset. */
const POOLED = { all: 100, least: 3, most: 8 };
/** Rebalancing is taken to realise this share of wealth a year as gains, and a withdrawal this share of itself. */
const GAINS = { yearly: 0.02, withdrawn: 0.5 };

/** The rate for the assets that are not named. */
function rest(rate?: PerAsset): number | undefined {
  return typeof rate !== 'object' ? rate : isList(rate) ? Math.min(...rate) : rate['*'];
}

/** The rate on what is no asset: the one for all, or for `*`. */
export function ordinaryRateOf({ incomeTaxRate, shortTermRate, taxRate }: PortfolioSettings): number {
  return taxRate === undefined ? 0 : (rest(incomeTaxRate) ?? rest(shortTermRate) ?? rest(taxRate) ?? 0);
}

/** The days of a plan's periods, from the day that the investor names, else from the data's last, else from today. */
export function daysOf(asOf: number, lastDate: string | undefined, periods: number, periodsPerYear: number): number[] {
  const today = [asOf, lastDayOf(lastDate ?? ''), dayOf(new Date().toISOString().slice(0, 10))].find(Number.isFinite)!;
  return Array.from({ length: periods + 1 }, (_, t) => today + (t * YEAR_DAYS) / periodsPerYear);
}

/**
 * An account without lots, in units of `wealth`. Tax that is put off counts in full, until `withDeferral` discounts it.
 * @param flows In that unit.
 */
export function emptyBook(
  given: PortfolioSettings,
  settings: ResolvedSettings,
  wealth: number,
  days: readonly number[],
  flows: readonly number[],
): TaxBook {
  if (settings.allowShort)
    throw new InputError('The tax on short sales is not modelled. Drop --allow-short or --tax-rate.');
  const [longRate, shortRate, incomeRate] = [settings.taxRate, settings.shortTermRate, settings.incomeTaxRate].map(
    (rates) => rates.map((rate) => rate || 0),
  );
  const top = (rates: Float64Array): number => rates.reduce((a, b) => Math.max(a, b));
  const incomeOffset = settings.incomeOffset / wealth;
  const usableLosses = days.map(() => 0);
  for (let t = flows.length - 1; t >= 0; t--) {
    const years = (days[t + 1] - days[t]) / YEAR_DAYS;
    usableLosses[t] =
      usableLosses[t + 1] + years * (incomeOffset + GAINS.yearly) + GAINS.withdrawn * Math.max(0, -flows[t]);
  }
  const forgives = settings.taxAtHorizon === 'forgive';
  const long = rest(given.taxRate) || top(longRate);
  const short = (rest(given.shortTermRate) ?? rest(given.taxRate)) || top(shortRate);
  const rules: TaxRules = {
    ...{ longRate, shortRate, incomeRate, incomeOffset, forgives, days, usableLosses },
    baseRate: { long, short },
    taxable: { long: longRate.map((rate) => rate / long || 0), short: shortRate.map((rate) => rate / short || 0) },
    yields: settings.yield,
    ordinaryRate: ordinaryRateOf(given),
    lotRule: settings.lotRule,
    creditsLosses: settings.losses === 'credit',
    allowance: settings.allowance / wealth,
    maxGains: settings.maxGains / wealth,
    washDays: settings.washSaleDays,
    alike: settings.sameAsset,
    deferral: days.map(() => Number(!forgives)),
    everTaxed: Number(!forgives),
    mostLots: Math.max(POOLED.least, Math.min(POOLED.most, Math.floor(POOLED.all / longRate.length))),
  };
  const [gains, carried] = [settings.realisedGains / wealth, settings.carriedLoss / wealth];
  return new TaxBook(
    rules,
    Array.from(longRate, () => []),
    { short: 0, long: gains - carried, gains },
  );
}

/** Checks today's lots and enters them in the book. Returns warnings. @param held In money, like the lots. */
export function enterLots(
  book: TaxBook,
  given: readonly HeldLot[],
  index: AssetIndex,
  held: readonly number[],
  wealth: number,
): string[] {
  const { assets } = index;
  const { longRate, shortRate, washDays } = book.rules;
  const byAsset = assets.map((): HeldLot[] => []);
  for (const lot of given) if (lot.value !== 0) byAsset[index.find('lots', lot.asset) ?? -1]?.push(lot);
  const isTaxed = (i: number): boolean => longRate[i] + shortRate[i] > 0;
  const lacking = (field: 'cost' | 'acquired'): string[] =>
    assets.filter((_, i) => isTaxed(i) && byAsset[i].some((lot) => !lot.elsewhere && (lot[field] ?? null) === null));
  const costless = [
    ...assets.filter((_, i) => isTaxed(i) && held[i] !== 0 && byAsset[i].length === 0),
    ...lacking('cost'),
  ];
  if (costless.length > 0)
    throw new InputError(
      `Tax needs the cost of every holding, and there is none for ${listSome(costless)}. Add a column "cost" with what each lot cost in all, or export the lots from your broker.`,
    );
  book.elsewhere = byAsset.map((own, i) => {
    const total = sum(own.map(({ value }) => checked(`The value of a lot of ${assets[i]}`, value, ANY)));
    if (own.length > 0 && Math.abs(total - held[i]) > ROUNDED * Math.abs(held[i]))
      throw new InputError(
        `The lots of ${assets[i]} are worth ${total}, but its holding is ${held[i]}. Make them agree.`,
      );
    const entered = (elsewhere: boolean): Lot[] =>
      own
        .filter((lot) => Boolean(lot.elsewhere) === elsewhere)
        .map((lot) => checkedLot(lot, book.day, held[i] / total, wealth))
        .sort((a, b) => a.bought - b.bought || 0);
    book.setLots(i, packed(entered(false)));
    return packed(entered(true).filter(({ bought }) => book.day - bought <= washDays));
  });
  const undated = lacking('acquired');
  const cheap = assets.filter((_, i) =>
    byAsset[i].some(({ value, cost, elsewhere }) => !elsewhere && cost && value > MOST_GROWTH * cost),
  );
  return [
    undated.length > 0 && `Lots of ${listSome(undated)} have no purchase date, so they count as long-term.`,
    cheap.length > 0 &&
      `Lots of ${listSome(cheap)} are worth over ${MOST_GROWTH} times their cost. Check that the cost is that of the whole lot, and not of one share.`,
  ].filter((warning) => warning !== false);
}

function checkedLot(
  { asset, value, cost, acquired, elsewhere }: HeldLot,
  today: number,
  scale: number,
  wealth: number,
): Lot {
  const lot = (): string => `The lot of ${asset}${acquired ? ` bought on ${acquired}` : ''}`;
  if (value < 0)
    throw new InputError(
      `${lot()} is short, and the tax on short sales is not modelled. Remove it, or drop --tax-rate.`,
    );
  const paid = elsewhere ? value : checked(`The cost of a lot of ${asset}`, cost ?? value, ANY);
  if (paid < 0) throw new InputError(`${lot()} has a negative cost, ${paid}. Give what was paid for it.`);
  const bought = acquired ? dayOf(acquired) : -Infinity;
  if (Number.isNaN(bought))
    throw new InputError(`A lot of ${asset} has the date ${quote(String(acquired))}. Write it like 2024-03-18.`);
  if (bought > today)
    throw new InputError(
      `${lot()} lies in the future: the trades are on ${isoDate(today)}. Correct the date, or give a later --as-of.`,
    );
  const longFrom = acquired ? longTermFrom(bought) : -Infinity;
  return { units: (scale * value) / wealth, basis: paid / (scale * value), bought, longFrom, replaces: false };
}

/** Settings of tax that do less than they seem to. */
export function taxWarnings(
  given: PortfolioSettings,
  { taxRate }: ResolvedSettings,
  assets: readonly string[],
): string[] {
  if (given.taxRate === undefined) {
    const idle = Object.keys(TAX_SETTINGS).filter((name) => given[name as keyof PortfolioSettings] !== undefined);
    return idle.length > 0
      ? [`Without --tax-rate there is no tax, so these do nothing: ${idle.map(flagNamed).join(', ')}.`]
      : [];
  }
  const unnamed = assets.filter((_, i) => Number.isNaN(taxRate[i]));
  return [
    unnamed.length > 0 &&
      `--tax-rate has no rate for ${listSome(unnamed)}, whose gains go untaxed. Add *=RATE for the rest.`,
    given.yield === undefined &&
      'No --yield is given, so dividends and interest count as gains whose tax can wait. That flatters bonds most.',
    given.timing === 'on' && 'A plan with tax does not time the market, so --timing on does nothing.',
  ].filter((warning) => warning !== false);
}
