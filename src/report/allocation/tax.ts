// What a plan says of tax. The figures are those of the orders, after rounding.
import type { Allocation, Draft } from '../../portfolio/allocation/result.js';
import type { TradeList } from '../../portfolio/orders/trade-list.js';
import { sum } from '../../numeric/statistics.js';
import { formatMoney } from '../../text/numbers.js';
import { listSome } from '../../text/wording.js';
import { roughMoney } from './outlook.js';
import { sharesInWords } from './trade-list.js';
import { estimateInWords } from './words.js';

const MOST_NAMED_LOTS = 3;

export function taxInWords({ wealth, settings }: Draft, { tax }: TradeList): string[] {
  if (!tax) return [];
  const { asOf, due, realisedGains, deferred, doNotBuy, turningLongTerm, blockedLosses, sales } = tax;
  const money = (amount: number): string => formatMoney(Math.abs(amount), wealth);
  const realised = `On ${asOf} these orders realise a net ${realisedGains < 0 ? 'loss' : 'gain'} of ${money(realisedGains)}.`;
  const paid =
    due > 0
      ? `The tax due is ${money(due)}, and is set aside from the cash.`
      : due < 0
        ? `That lowers this year's tax by ${money(due)}. The cash above leaves that out.`
        : realisedGains < 0
          ? 'No tax is due, and the loss waits for later gains.'
          : 'No tax is due.';
  const fate =
    settings.taxAtHorizon === 'forgive'
      ? 'What is left at the horizon is forgiven.'
      : 'What is left is paid at the horizon.';
  const soon = turningLongTerm.slice(0, MOST_NAMED_LOTS);
  const later = sum(turningLongTerm.slice(MOST_NAMED_LOTS).map(({ saving }) => saving));
  return [
    sales.length > 0 ? `${realised} ${paid}` : `No lot is sold on ${asOf}, so no tax is due.`,
    deferred > 0 && `Tax put off: ${money(deferred)}, which selling everything else today would bring. ${fate}`,
    doNotBuy.length > 0 &&
      `Do not buy ${listSome(
        doNotBuy.map(({ asset }) => asset),
        Infinity,
      )} until after ${doNotBuy[0].until}, in any account or by reinvesting dividends. That would be a wash sale.`,
    soon.length > 0 &&
      `Waiting lowers the tax on short-term lots: ${soon.map(({ asset, on, saving }) => `${asset} by ${roughMoney(saving)} from ${on}`).join(', ')}${later > 0 ? ', and others later' : ''}. Plan again then.`,
    ...blockedLosses
      .slice(0, MOST_NAMED_LOTS)
      .map(
        ({ asset, until, loss }) =>
          `A recent purchase would wash a loss of ${roughMoney(loss)} on ${asset}. Plan again after ${until}.`,
      ),
  ].filter((line) => line !== false);
}

/** The lots to name to the broker, header first. Null where none is sold. @param most The lots to list. */
export function lotsTable(
  { wealth, settings }: Draft,
  { orders, unit, tax: all }: TradeList,
  most: number = Infinity,
): string[][] | null {
  const anyWashed = all?.sales.some(({ disallowed }) => disallowed > 0);
  const washed = <Cell>(cell: Cell): Cell[] => (anyWashed ? [cell] : []);
  const priced = (cell: string): string[] => (unit === 'money' ? [] : [cell]);
  const sold = orders.flatMap(({ lots = [] }) => lots).slice(0, most);
  const rows = sold.map(({ asset, acquired, term, shares, value, cost, gain, disallowed, tax }) => [
    ...[
      asset,
      settings.lotRule === 'average' ? 'at average cost' : (acquired ?? 'unknown'),
      term,
      ...priced(sharesInWords(shares)),
    ],
    ...[value, cost, ...washed(disallowed), gain, tax].map((amount) => formatMoney(amount, wealth)),
  ]);
  return rows.length > 0
    ? [
        [
          'Sell lot of',
          'Bought',
          'Term',
          ...priced('Shares'),
          'Value',
          'Cost',
          ...washed('Washed'),
          'Gain',
          'Tax alone',
        ],
        ...rows,
      ]
    : null;
}

export function taxGainInWords(allocation: Allocation): string | undefined {
  const gain = allocation.gainOverIgnoringTax;
  if (!gain) return undefined;
  const rival = `a plan that pays the same tax but is made without it${allocation.settings.maxGains === undefined ? '' : ', and without your cap on gains'}`;
  const amount = estimateInWords(allocation, gain);
  if (!amount) return `Heeding tax makes no measurable difference against ${rival}.`;
  return `Heeding tax ${gain.value > 0 ? 'gains' : 'loses'} an estimated ${amount} against ${rival}.`;
}

export function noAdviceInWords({ tax }: Draft): string {
  return tax
    ? 'This is not investment or tax advice. The tax follows your settings, which leave out much of the law.'
    : 'This is not investment advice.';
}
