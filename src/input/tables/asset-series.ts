import type { CellReader } from '../cells/cell-reader.js';
import type { FieldChoice, FieldColumn } from './fields.js';
import type { ReadOptions } from '../options.js';
import { lastPresent, type Remarks, type Series } from '../panel.js';
import { bestFit, onlyWavers, statedReturns, tickOf, type Fit, type Form, type Pair } from './price-fit.js';
import { isPercentHeader, type Field } from '../vocabulary.js';
import { VOLUME_UNITS } from '../vendors.js';
import { fold, listNames, quote } from '../../text/wording.js';

/** One asset's chosen columns, with the numbers of each. */
export interface AssetNumbers {
  readonly name: string;
  readonly choice: FieldChoice;
  readonly numbers: ReadonlyMap<FieldColumn, Float64Array>;
}

/** The table that the assets come from. */
export interface AssetSource {
  readonly name: string;
  readonly labels: readonly string[];
  readonly times: Float64Array;
  readonly readers: readonly CellReader[];
  readonly options: ReadOptions;
  readonly remarks: Remarks;
}

/** The forms that a field may take beside a price. */
const FORMS: Partial<Record<Field, readonly Form[]>> = {
  totalReturn: ['fraction', 'percent'],
  priceReturn: ['fraction', 'percent'],
  change: ['fraction', 'percent'],
  return: ['fraction', 'percent', 'level'],
  reference: ['previous'],
  previous: ['previous'],
};
const FEWEST_ROWS_DOUBTED = 8;
const MOST_FIRST_FACTOR = 1.2;

/** What the assets of a table share: the fit of each header to the prices, and the remarks, each made once. */
class Findings {
  private readonly fits = new Map<string, Fit>();
  private readonly named = new Map<string, string[]>();

  constructor(
    private readonly assets: readonly AssetNumbers[],
    readonly source: AssetSource,
  ) {}

  /** A header means the same for every asset, so all of them count. */
  fit({ label, field }: FieldColumn): Fit {
    if (!this.fits.has(label)) {
      const pairs = this.assets.flatMap(({ choice, numbers }): Pair[] => {
        const column = [...numbers.keys()].find((other) => other.label === label);
        const price = choice.traded ?? (column === choice.main ? undefined : choice.main);
        return column && price ? [{ prices: numbers.get(price)!, stated: numbers.get(column)! }] : [];
      });
      this.fits.set(label, bestFit(pairs, this.source.times, FORMS[field!]!));
    }
    return this.fits.get(label)!;
  }

  hadPercentSigns({ column }: FieldColumn): boolean {
    return this.source.readers.some(({ percentColumns }) => percentColumns.has(column));
  }

  infer(phrase: string): void {
    if (!this.source.remarks.inferences.includes(phrase)) this.source.remarks.inferences.push(phrase);
  }

  warn(asset: string, text: string): void {
    (this.named.get(text) ?? this.named.set(text, []).get(text)!).push(asset);
  }

  report(): void {
    const { name, remarks } = this.source;
    for (const [text, assets] of this.named) remarks.warnings.push(`${name}: for ${listNames(assets, 3)}, ${text}`);
  }
}

type Values = Pick<Series, 'values' | 'field' | 'hadPercentSigns' | 'units' | 'saysPercent'>;

/** Vendors fill a total return in on holidays, when the price shows that nothing traded. */
function dropFilledRows(values: Float64Array, prices: Float64Array, isLevel: boolean): void {
  if (lastPresent(prices) < 0) return;
  for (let row = 0, previous = NaN; row < values.length; row++) {
    const value = values[row];
    if (Number.isNaN(prices[row]) && (value === previous || (!isLevel && value === 0))) values[row] = NaN;
    if (!Number.isNaN(value)) previous = value;
  }
}

/** The main column as it stands. A price beside returns shows their units. */
function mainValues({ name, choice: { main, traded }, numbers }: AssetNumbers, findings: Findings): Values {
  const { field, label } = main;
  const values = numbers.get(main)!;
  const own = { values, field, hadPercentSigns: findings.hadPercentSigns(main), saysPercent: isPercentHeader(label) };
  if (!traded) return own;
  if (field === 'totalIndex' || field === 'totalReturn') {
    dropFilledRows(values, numbers.get(traded)!, field === 'totalIndex');
    findings.infer('dividends included');
  }
  if (!field || !FORMS[field]?.includes('percent')) return own;
  const { form, compared, moved, alike, near } = findings.fit(main);
  if (alike > moved / 2 && (form === 'fraction' || form === 'percent')) return { ...own, units: form };
  if (field === 'totalReturn' && moved >= FEWEST_ROWS_DOUBTED && alike < moved / 3 && near < compared / 2) {
    findings.warn(
      name,
      `${quote(label)} does not move with ${quote(traded.label)}. ` +
        `If it is not the return since the row before, give --value-column ${quote(traded.label)}.`,
    );
  }
  return own;
}

/** The first column beside a bare price that follows it and adds dividends, in place of that price. */
function statedValues({ name, choice: { main, clues }, numbers }: AssetNumbers, findings: Findings): Values | null {
  // An exchange lowers its reference price by each dividend, so the data need not hold one to prove it.
  const hasReference = clues.some(({ field }) => field === 'reference');
  let unused: FieldColumn | undefined;
  for (const clue of clues.filter(({ field }) => FORMS[field!])) {
    const pair = { prices: numbers.get(main)!, stated: numbers.get(clue)! };
    if (lastPresent(pair.stated) < 0) continue;
    const { form, compared, near, above, below } = findings.fit(clue);
    const follows = compared === 0 ? form === 'previous' : near >= compared / 2;
    if (!follows && (clue.field === 'reference' || /tot/i.test(clue.label))) unused ??= clue;
    if (!follows || !(hasReference || above > 4 * below)) continue;
    if (form !== 'level' && findings.source.options.values === 'prices') {
      findings.warn(name, `--values prices leaves out the dividends that ${quote(clue.label)} includes.`);
      return null;
    }
    findings.infer(`dividends included from ${quote(clue.label)}`);
    if (form === 'level') {
      dropFilledRows(pair.stated, pair.prices, true);
      return { values: pair.stated, field: 'totalIndex' };
    }
    const units = form === 'percent' ? form : 'fraction';
    const hadPercentSigns = findings.hadPercentSigns(clue);
    return { values: statedReturns(pair, form), field: 'totalReturn', units, hadPercentSigns };
  }
  if (unused && !clues.some(({ field }) => field === 'dividendFactor')) {
    findings.warn(
      name,
      `${quote(unused.label)} does not follow ${quote(main.label)} from row to row, so it is not used, and dividends may be left out.`,
    );
  }
  return null;
}

/** The price times its running factors. A share that has paid no dividend may have no factor for them. */
function adjustedValues({ choice: { main, clues }, numbers }: AssetNumbers, findings: Findings): Values | null {
  const factors = clues.filter(({ field }) => field === 'splitFactor' || field === 'dividendFactor');
  if (factors.length === 0) return null;
  const values = numbers.get(main)!.slice();
  for (const factor of factors) {
    const own = numbers.get(factor)!;
    // A blank factor for dividends stands for the one before. At the start that is 1, unless the factor starts far above.
    let latest = factors.length > 1 || !(own.find((value) => value > 0)! > MOST_FIRST_FACTOR) ? 1 : NaN;
    for (let row = 0; row < values.length; row++) {
      if (factor.field === 'splitFactor') values[row] /= own[row] > 0 ? own[row] : NaN;
      else values[row] *= latest = own[row] > 0 ? own[row] : latest;
    }
  }
  findings.infer(`adjusted by ${factors.map(({ label }) => quote(label)).join(' and ')}`);
  return { values, field: main.field };
}

/** Amounts paid are never added, since the price may allow for them already. One that does has many decimals. */
function warnOfPayments({ name, choice: { main, clues }, numbers }: AssetNumbers, findings: Findings): void {
  const paid = clues.find(({ field }) => field === 'dividend');
  if (!paid || !numbers.get(paid)!.some((amount) => amount > 0) || tickOf(numbers.get(main)!) < 1e-4) return;
  findings.warn(
    name,
    `${quote(paid.label)} is not added to ${quote(main.label)}. Unless that price is adjusted, the returns leave out dividends.`,
  );
}

function seriesOf(asset: AssetNumbers, findings: Findings, isMoney?: boolean): Series {
  const { name, choice, numbers } = asset;
  const { main, traded, volume } = choice;
  const { times } = findings.source;
  const prices = numbers.get(traded ?? main)!;
  const isEmpty = lastPresent(numbers.get(main)!) < 0 && lastPresent(prices) >= 0;
  const mayFallBack = traded && findings.source.options.valueColumn === undefined;
  let values: Values | null;
  if (mayFallBack && main.field === 'totalIndex' && onlyWavers({ prices, stated: numbers.get(main)! }, times)) {
    values = { values: prices, field: traded.field };
    findings.infer(`${quote(traded.label)} where that shows no dividends`);
  } else if (mayFallBack && isEmpty && /^(adjusted|total)/.test(main.field ?? '')) {
    values = { values: prices, field: traded.field };
    if (main.field !== 'adjusted')
      findings.warn(name, `${quote(main.label)} is empty, so ${quote(traded.label)} is read, without dividends.`);
  } else {
    values = statedValues(asset, findings) ?? adjustedValues(asset, findings);
    if (!values) warnOfPayments(asset, findings);
    values ??= mainValues(asset, findings);
  }
  const series: Series = { name, ...values };
  // The prices are copied, since a series' values become returns in place.
  if (volume) series.trading = [{ times, volumes: numbers.get(volume)!, prices: prices.map(Math.abs), isMoney }];
  const latest = traded || series.values !== prices ? prices.findLastIndex((price) => price > 0) : -1;
  if (latest >= 0) series.quote = { price: prices[latest], time: times[latest] };
  return series;
}

/** Makes each asset's series from its columns: with dividends where any column has them, and quoted at its bare price. */
export function assetSeries(assets: readonly AssetNumbers[], source: AssetSource): Series[] {
  for (const { numbers } of assets) {
    // CRSP marks a price that is the middle of bid and ask with a minus sign.
    for (const [{ label }, values] of numbers) if (/^(dly|mth|alt)?prc$/i.test(label)) values.set(values.map(Math.abs));
  }
  const findings = new Findings(assets, source);
  const headers = source.labels.map(fold).join(' ');
  const vendor = VOLUME_UNITS.find((entry) => entry.headers.test(headers));
  const series = assets.map((asset) => seriesOf(asset, findings, vendor?.isMoney));
  const isTotal = (field?: Field): boolean => field === 'totalReturn' || field === 'totalIndex';
  if (series.some(({ field }) => isTotal(field))) {
    assets.forEach(({ name, choice: { main } }, at) => {
      if (series[at].field === main.field && (main.field === 'close' || main.field === 'price'))
        findings.warn(name, 'there is only a price, without the dividends that the other assets include.');
    });
  }
  findings.report();
  return series;
}
