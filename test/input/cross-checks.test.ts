import { describe, expect, it } from 'vitest';
import { readHoldings } from '../../src/input/holdings/read-holdings.js';
import { HOLDINGS_FLAGS } from '../../src/workflow/option-flags.js';
import { file } from './files.js';

// All statements are made up. The data prices AAA at 100, BBB at 50 and CCC at 20.
const read = (text: string, context = {}) =>
  readHoldings(file(text), { assets: ['AAA', 'BBB', 'CCC'], prices: [100, 50, 20], ...context });
const amounts = async (text: string, context = {}) => {
  const { values, cash } = await read(text, context);
  return [...values, cash];
};
const TABLE = 'Symbol,Name,Quantity,Price,Value\nAAA,Alpha,30,100,3000\nBBB,Beta,20,50,1000';

describe('layouts', () => {
  it.each([
    ['a dated value', 'Symbol,Qty,Market value as of 1/2/2025\nAAA,29,3000\nBBB,21,1000', 0],
    ['a cost beside the value', 'Symbol,Value (cost),Value (market)\nAAA,1,3000\nBBB,2,1000', 0],
    ["the value's own currency", 'Symbol,Currency,Value,Value Currency\nAAA,EUR,3000,USD\nBBB,USD,1000,USD', 0],
    ['Avanza', 'Kortnamn;Volym;Marknadsvärde;Valuta\nAAA;30;3000;SEK\nBBB;20;1000;USD', 0],
    ['prices in pence', 'Code,Units held,Price (pence),Cost (£)\nAAA,30,10000,7\nBBB,20,5000,8', 0],
    ['a lot without a date', 'Symbol,Qty,Value\nAAA,30,3000\n--,10,1000\n03/10/2023,20,2000\nBBB,20,1000', 0],
    [
      'lots under a title',
      'AAA Lot Details\nOpened,Qty,Value\n1/2/2020,10,1000\n1/2/2021,20,2000\nTotal,30,3000\nLots for BBB\nOpened,Qty,Value\n1/2/2020,20,1000',
      0,
    ],
    ['a deposit in units of 1', `${TABLE}\n--,Insured Program,70,1.00,70`, 70],
    ['a bank account that the total includes', `${TABLE}\n,Sparkasse,,,70\n,Total,,,4070`, 70],
    ["analysts' ratings", 'Symbol,Added,Value,Rating\nAAA,1/2/2020,3000,Buy\nBBB,1/2/2020,1000,Sell', 0],
  ])('reads %s', async (_, text, cash) => expect(await amounts(text)).toEqual([3000, 1000, 0, cash]));

  it('takes the columns that the user names', async () => {
    const holdingsColumns = HOLDINGS_FLAGS.holdingsColumns.parse!('name=Papier, shares=Szt, razem,value=none');
    expect(await amounts('Papier;"Szt, razem";Value\nAAA;30;1\nBBB;20;2', { holdingsColumns })).toEqual([
      3000, 1000, 0, 0,
    ]);
    const unnamed = { holdingsColumns: { value: 'none' } };
    expect(await amounts('Plan,Qty,Value\nAAA,30,1', unnamed)).toEqual([3000, 0, 0, 0]);
    await expect(read(TABLE, { holdingsColumns })).rejects.toThrow(/no table.*Papier/);
    await expect(read(TABLE, { holdingsColumns: { worth: 'Value' } })).rejects.toThrow(/any of name, value/);
  });

  it("keeps a chosen value's currency, unless told that it has none", async () => {
    const text = 'Symbol,Worth,Worth Currency\nAAA,3000,USD\nBBB,500,EUR';
    const context = { holdingsColumns: { value: 'Worth' }, exchangeRates: { EUR: 2 } };
    expect(await amounts(text, context)).toEqual([3000, 1000, 0, 0]);
    const converted = text.replaceAll('Worth', 'Market Value');
    expect(await amounts(converted, { holdingsColumns: { currency: 'none' } })).toEqual([3000, 500, 0, 0]);
  });

  it('finds a total of many subtotals', async () => {
    const account = Array(40).fill('AAA,10\nBBB,5\nSubtotal,15').join('\n');
    const text = `Symbol,Value\n${Array(3).fill(`${account}\nTotal,600`).join('\n')}\nGrand total,1800`;
    expect(await amounts(text)).toEqual([1200, 600, 0, 0]);
  });
});

describe('cross-checks', () => {
  it.each([
    ['Date,Ticker,Type,Quantity,Price\n2024-01-02,AAA,BUY - MARKET,3,90', /"BUY - MARKET" belongs in a list of trades/],
    ['Date,Product,Quantity,Value,Order ID\n02-01-2024,AAA,3,-270,x', /"Order ID" belongs in a list of trades/],
    ['OFXHEADER:100\nDATA:OFXSGML\n<OFX>', /is an OFX/],
    ['Symbol,Qty,Value\nAAA,3000,3000', /AAA \(1 against 100\).*pence/],
    [`${TABLE}\n,Sparkasse,,,70`, /no asset "Sparkasse"/],
    [`${TABLE}\nZZZ,Penny stock,70,1.00,70`, /no asset "ZZZ"/],
    ['Papier,Szt,Kwota\nAAA,30,3000', /--holdings-columns/],
  ])('refuses %j', (text, message) => expect(read(text)).rejects.toThrow(message));

  it.each([
    ['Symbol,Qty,Price,Value\nAAA,30,100,2400', /3000 against 2400/],
    ['Symbol,Qty,Value\nAAA,30,9000', /AAA \(300 against 100\)/],
    ['Symbol,Qty,Value\nAAA,10,800\nAAA,10,1100', /110 here and 80 above.*costs/],
    ['Symbol,Qty,Worth today\nAAA,30,2900', /did not read "Worth today"/],
    ['Symbol,Value,Traded in\nAAA,3000,USD\nBBB,1000,EUR', /did not read "Traded in"/],
  ])('warns of %j', async (text, message) =>
    expect((await read(text)).warnings).toEqual([expect.stringMatching(message)]),
  );

  it('says nothing of a sound statement', async () => expect((await read(TABLE)).warnings).toEqual([]));
});
