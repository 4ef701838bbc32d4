import { describe, expect, it } from 'vitest';
import { listedAssets, readHoldings } from '../../src/input/holdings/read-holdings.js';
import { file, workbook } from './files.js';

// All statements are made up. Unless a test says otherwise, they hold 3,000 of AAA and 1,000 of BBB.
const assets = ['AAA', 'BBB', 'CCC'];
const read = (text: string, context = {}) => readHoldings(file(text), { assets, ...context });

async function expectHeld(text: string, cash: number, context = {}) {
  const found = await read(text, context);
  expect([...found.values, found.cash]).toEqual([3000, 1000, 0, cash].map((amount) => expect.closeTo(amount, 6)));
  return found;
}

const TABLE = 'Symbol,Description,Quantity,Price,Market Value\nAAA,Alpha,30,100,3000\nBBB,Beta,20,50,1000';
const OPEN = 'Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Close Price,Value';
const TAGGED = `${OPEN}
  Open Positions,Data,Summary,Stocks,USD,AAA,30,100,3000
  Open Positions,Data,Lot,Stocks,USD,AAA,10,100,1000
  Open Positions,Data,Lot,Stocks,USD,AAA,20,100,2000
  Open Positions,Data,Summary,Stocks,USD,BBB,20,50,1000
  Open Positions,Data,Lot,Stocks,USD,,20,50,1000`;
const NET_ASSETS = `Net Asset Value,Header,Asset Class,Prior Total,Current Long,Current Short,Current Total,Change
  Net Asset Value,Data,Cash,90,100,-700,-600,-690
  Net Asset Value,Data,Stock,3900,4000,0,4000,100
  Net Asset Value,Data,Dividend Accruals,0,150,0,150,150
  Net Asset Value,Data,Total,3990,4250,-700,3550,-440`;
const CASH_REPORT = `Cash Report,Header,Currency Summary,Currency,Total,Securities,Month to Date
  Cash Report,Data,Starting Cash,Base Currency Summary,90,90,
  Cash Report,Data,Commissions,Base Currency Summary,-2,-2,-1
  Cash Report,Data,Ending Cash,Base Currency Summary,-600,-600,
  Cash Report,Data,Ending Settled Cash,Base Currency Summary,-500,-500,
  Cash Report,Data,Ending Cash,EUR,80,80,
  Cash Report,Data,Ending Cash,USD,-700,-700,`;

describe('lots', () => {
  it.each([
    ['marked by a column', TAGGED],
    ['alone', 'Symbol,Quantity,Value,LevelOfDetail\nAAA,10,1000,LOT\nAAA,20,2000,LOT\nBBB,20,1000,LOT'],
    [
      'after all positions',
      'Symbol,Qty,Value,Level\nAAA,30,3000,SUMMARY\nBBB,20,1000,SUMMARY\nAAA,30,3000,LOT\nBBB,20,1000,LOT',
    ],
    [
      'named by date',
      'Symbol,Qty #,Value $\nAAA,30,3000\n01/15/2022,10,1000\n03/10/2023,20,2000\nBBB,20,1000\n03/10/2023,20,1000',
    ],
    ['without names', 'Symbol,Qty,Value\nAAA,30,3000\n,10,1000\n,20,2000\nBBB,20,1000\n,20,1000\n,50,4000'],
    ['under a bare name', 'Symbol,Qty,Value\nAAA,,\n2022-01-15,10,1000\n2023-03-10,20,2000\nBBB,20,1000'],
    [
      'that alone are dated',
      'Symbol,Acquired,Qty,Value\nAAA,Various,30,3000\nAAA,2022-01-15,10,1000\nAAA,2023-01-15,20,2000\nBBB,,20,1000\nBBB,2023-01-15,20,1000',
    ],
    [
      'above their total',
      'Symbol,Acquired,Qty,Value\nAAA,2022-01-15,10,1000\nAAA,2023-01-15,20,2000\nAAA,Total,30,3000\nBBB,2023-01-15,20,1000\nBBB Total,,20,1000',
    ],
    [
      'that only the total reveals',
      'Symbol,Qty,Value\nAAA,30,3000\nAAA,10,1000\nAAA,20,2000\nBBB,20,1000\nTotal,,4000',
    ],
    ['in a table of their own', `${TABLE}\n\nTax lots\nSymbol,Acquired,Quantity,Value\nAAA,2022-01-15,30,3000`],
    ['that are accounts', 'Account,Symbol,Qty,Value\nA,AAA,15,1500\nB,AAA,5,500\nC,AAA,10,1000\nC,BBB,20,1000'],
  ])('%s', async (_, text) => expect((await expectHeld(text, 0)).shares).toEqual([30, 20, 0]));

  it('are added, with a warning, where nothing but the sums speaks for them', async () => {
    const { warnings } = await expectHeld('asset,value\nAAA,1500\nAAA,500\nAAA,1000\nBBB,1000', 0);
    expect(warnings).toEqual([expect.stringMatching(/one is the sum of the others/)]);
  });
});

describe('cash', () => {
  it.each([
    ['in the net assets', `${NET_ASSETS}\n${TAGGED}`, -600],
    ['in a cash report below', `${TAGGED}\n${CASH_REPORT}`, -600],
    ['told twice', `${NET_ASSETS}\n${CASH_REPORT}\n${TAGGED}`, -600],
    [
      'by currency',
      `${TAGGED}\nForex Balances,Header,Asset Category,Currency,Description,Quantity,Close Price,Value in USD\nForex Balances,Data,Forex,USD,EUR,100,1.1,110\nForex Balances,Data,Forex,USD,USD,390,1,390\nForex Balances,Total,,,,,,500`,
      500,
    ],
    ['above', `Cash balance,500\nBuying power,9000\nAccount value,4500\n\n${TABLE}`, 500],
    ['in one cell', `"Cash: $1,500.00"\n${TABLE}`, 1500],
    [
      'below, out of the columns',
      `${TABLE}\nTotal,,,,4000\n\nBalances\nCash,500\nMargin loan,"1,200.00"\nNet account value,3300`,
      -700,
    ],
    ['and a loan above', `Margin balance,-1200\n\n${TABLE}\nCash,,,,500`, -700],
    ['that is the loan', `Cash,-1200\nMargin loan,1200\n\n${TABLE}`, -1200],
    ['both above and in the table', `Cash,500\n\n${TABLE}\nCash,,,,500`, 500],
    ['under a header', `Account,Net Account Value,Cash,Cash Purchasing Power\nMine,4500,500,9000\n\n${TABLE}`, 500],
    ['in a summary that looks like holdings', `Description,Value\nCash,500\nStocks,4000\nTotal,4500\n\n${TABLE}`, 500],
    ['in a table of currencies', `${TABLE}\n\nCurrency,Balance\nUSD,500`, 500],
    ['in a table of accounts', `${TABLE}\n\nCash\nAccount,Balance\nChecking,200\nSavings,300\nTotal,500`, 500],
    [
      'of the last day',
      `ClientAccountID,ReportDate,Cash,Stock,Total\nU1,20240102,90,3900,3990\nU1,20240103,500,4000,4500\n${TABLE}`,
      500,
    ],
    [
      'between markers',
      'BOF,U1,Query,2\nHEADER,CRTT,CurrencyPrimary,StartingCash,EndingCash\nDATA,CRTT,BASE_SUMMARY,9,500\nDATA,CRTT,USD,9,500\nEOS,CRTT,2,0\nHEADER,POST,Symbol,Quantity,PositionValue\nDATA,POST,AAA,30,3000\nDATA,POST,BBB,20,1000\nEOS,POST,2,4000',
      500,
    ],
    [
      'of each account',
      'Cash,200\nSymbol,Name,Qty,Value\nAAA,Alpha,30,3000\n\nCash,300\nSymbol,Name,Qty,Value\nBBB,Beta,20,1000',
      500,
    ],
    [
      'under other labels',
      `${TABLE}\nUninvested cash,,,,100\nMoney accounts,,,,150\nBank Sweep,,,,250\nTotal cash,,,,500\nPositions Total,,,,4500`,
      500,
    ],
    [
      'by class',
      'Ticker,Asset Class,Market Value\nAAA,Equity,3000\nBBB,Equity,1000\nXQ,Money Market,300\nQF,Cash Collateral and Margins,200',
      500,
    ],
    ['in German', 'Kontostand;1.500\n\nWertpapier;Stück;Kurswert\nAAA;30;3000\nBBB;20;1000\nDepotwert;;4000', 1500],
    ['but not that of a ledger', `${TABLE}\n\nDate,Description,Amount\n2024-01-02,Cash,77`, 0],
  ])('%s', async (_, text, cash) => void (await expectHeld(text, cash)));

  it('comes from another sheet, and a sheet that repeats the positions is not added', async () => {
    const head = ['Symbol', 'Quantity', 'Value'];
    const [a, b] = [
      ['AAA', 30, 3000],
      ['BBB', 20, 1000],
    ];
    const book = workbook({ Summary: [['Cash', 500]], Equity: [head, a], Funds: [head, b], Combined: [head, a, b] });
    expect(await readHoldings(book, { assets })).toMatchObject({ values: [3000, 1000, 0], cash: 500 });
  });
});

describe('totals', () => {
  it.each([
    [
      'of groups',
      'Symbol,Qty,Value\nAAA,30,3000\nTotal Equities,,3000\nBBB,20,1000\nTotal Funds,,1000\nGrand Total,,4000',
    ],
    ['above their rows', 'Symbol,Qty,Value\nTotal,,4000\nEquities,,3000\nAAA,30,3000\nBonds,,1000\nBBB,20,1000'],
    ['under any name', `${TABLE}\nYhteensä,,,,4000`],
    [
      'of a pie',
      'Slice,Name,Invested value,Value,Result,Owned quantity\nAAA,Alpha,2000,3000,1000,30\nBBB,Beta,900,1000,100,20\nTotal,My pie,2900,4000,1100,-',
    ],
    [
      'that count pledged shares',
      ',Invested Value,3500\n,Present Value,4000\n\n,Symbol,Quantity Available,Quantity Long Term,Quantity Pledged (Margin),Previous Closing Price\n,AAA,25,9,5,100\n,BBB,20,0,0,50',
    ],
    [
      'over tables with other columns',
      'Account value,4000\n\nStocks\nSymbol,Qty,Value\nAAA,30,3000\n\nFunds\nFund,Price,Units\nBBB,50,20',
    ],
  ])('%s', async (_, text) => void (await expectHeld(text, 0)));

  it.each([`${TABLE}\nTotal,,,,4500`, `Account,Net Account Value\nMine,4500\n\n${TABLE}`])(
    'refuse %j, until overruled',
    async (text) => {
      await expect(read(text)).rejects.toThrow(/is 4500, but .* add up to 4000.*--ignore-totals/);
      expect((await expectHeld(text, 0, { ignoreTotals: true })).warnings.join()).toMatch(/is 4500/);
    },
  );

  it("only warn where the data's prices value the shares", async () => {
    await expectHeld('Account value,4500\n\nasset,shares\nAAA,30\nBBB,20', 0, { prices: [100, 50, 1] });
  });
});

describe('currencies', () => {
  const MIXED = 'Symbol,Currency,Quantity,Price,Value\nAAA,EUR,30,80,2400\nBBB,USD,20,50,1000';
  const RATED = (rate: number) => `Symbol,Currency,Value,FX Rate\nAAA,EUR,2400,${rate}\nBBB,USD,1000,1`;
  it.each([
    [
      'by totals',
      `${OPEN}\nOpen Positions,Data,Summary,Stocks,USD,BBB,20,50,1000\nOpen Positions,Total,,Stocks,USD,,,,1000\nOpen Positions,Data,Summary,Stocks,EUR,AAA,30,80,2400\nOpen Positions,Total,,Stocks,EUR,,,,2400\nOpen Positions,Total,,Stocks,USD,,,,3000`,
      0,
    ],
    [
      'by rates to the base',
      'CurrencyPrimary,FXRateToBase,Symbol,PositionValue\nEUR,1.25,AAA,2400\nUSD,1,BBB,1000\nCurrencyPrimary,EndingCash\nEUR,400\nUSD,100',
      600,
    ],
    ['by a rate', RATED(1.25), 0],
    ['by its inverse', RATED(0.8), 0],
    [
      'by the way that fits the total',
      'Symbol,Currency,Value,FX Rate\nAAA,EUR,3750,0.8\nBBB,USD,1000,1\nTotal,,4000,',
      0,
    ],
    ['by a table of rates', `Base currency,USD\n\n${MIXED}\n\nCurrency,Rate\nEUR,1.25`, 0],
    [
      'by a column in the base',
      'Symbol,Currency,Market Value,Market Value in Base\nAAA,EUR,2400,3000\nBBB,USD,1000,1000',
      0,
    ],
    ['by a column in one currency', 'Symbol,Value (local),Value (SEK)\nAAA,240,3000\nBBB,100,1000', 0],
    ['already, as the prices show', MIXED.replace('2400', '3000'), 0],
    [
      'already, as the weights show',
      'Ticker,Value,Weight (%),Currency,FX Rate\nAAA,3000,75,JPY,150\nBBB,1000,25,USD,1',
      0,
    ],
    ['from pence', 'Symbol,Currency,Quantity,Price\nAAA,GBX,30,10000\nBBB,GBP,20,50', 0],
    ['not at all if there is one', 'Currency,FXRateToBase,Symbol,Value\nUSD,0.9,AAA,3000\nUSD,0.9,BBB,1000', 0],
  ])('are converted %s', async (_, text, cash) => void (await expectHeld(text, cash)));

  it.each([MIXED, 'asset,value\nAAA,€2400\nBBB,$1000'])('need rates in %j', async (text) => {
    await expect(read(text)).rejects.toThrow(/--exchange-rates EUR=RATE.*--add-currencies/);
    await expectHeld(text, 0, { exchangeRates: { eur: 1.25 } });
    expect(await read(text, { addCurrencies: true })).toMatchObject({
      values: [2400, 1000, 0],
      warnings: [expect.stringMatching(/without conversion/)],
    });
  });

  it('convert prices with values', async () => {
    expect((await read(MIXED, { exchangeRates: { EUR: 1.25 } })).prices).toEqual([100, 50, null]);
  });

  it('take no rate from what may be a grand total', async () => {
    const text = 'Symbol,Currency,Value\nBBB,USD,1000\nTotal,USD,1000\nAAA,EUR,2400\nTotal,EUR,2400\nTotal,USD,4000';
    await expect(read(text)).rejects.toThrow(/no exchange rate/);
    await expectHeld(text, 0, { exchangeRates: { EUR: 1.25 } });
  });
});

describe('names', () => {
  it('come from the column that fits the data', async () => {
    await expectHeld('Name,Kürzel,Value\nAlpha AG,AAA,3000\nBeta AG,BBB,1000', 0);
  });

  it('may differ by an exchange', async () => {
    await expectHeld(TABLE, 0, { assets: ['AAA.NS', 'BBB.L', 'CCC.NS'] });
    await expectHeld('asset,value\nNSE:AAA,3000\nBBB.DE,1000', 0);
  });

  it.each([
    ['asset,value\nAAA,1', ['AAA.NS', 'AAA.BO'], /no asset "AAA"/],
    ['asset,value\nAAA.L,1', ['AAA.AX'], /no asset/],
    ['asset,value\nAAA.B,1', assets, /no asset/],
    ['asset,value\nAAA,1\nAAA.L,2', assets, /both "AAA.L" and "AAA"/],
    ['Symbol,UnderlyingSymbol,Value\nAAA 261218C1,AAA,5', assets, /no asset/],
    ['Symbol,Asset Class,Value\nAAA,OPT,5', assets, /no asset "AAA option"/],
    [`${TABLE}\nTSM,Total Stock,40,100,4000`, assets, /no asset/],
    ['asset,value\nAAA,100\nBBB,100\nZZZ,200', assets, /no asset "ZZZ"/],
    ['Symbol,Quantity,Value,Type\nZZZ,5,200,Cash', assets, /no asset "ZZZ"/],
    ['Trades,Header,Symbol,Quantity,Proceeds\nTrades,Data,AAA,5,-50', assets, /no positions/],
  ])('are refused in %j', (text, known, message) => expect(read(text, { assets: known })).rejects.toThrow(message));

  it('are listed without data', async () => {
    expect(await listedAssets(file(`${NET_ASSETS}\n${TAGGED}`))).toEqual(['AAA', 'BBB']);
  });
});

it('warns of a further table whose positions the data lacks', async () => {
  const { warnings } = await expectHeld(`${TABLE}\nCash,,,,5\n\nBonds\nCUSIP,Quantity,Value\nXQ77,10,990`, 5);
  expect(warnings).toEqual([expect.stringMatching(/line 7: .* names "XQ77", but is not read/)]);
});

it('refuses a summary above an empty table', async () => {
  await expect(read('Cash,500\n\nSymbol,Description,Value')).rejects.toThrow(/lists no holdings/);
});

it('tells how a statement was read', async () => {
  const { reading, warnings } = await read(`${NET_ASSETS}\n${TAGGED}`);
  expect(warnings).toEqual([]);
  expect(reading).toMatchObject({
    wealth: 3400,
    sections: [
      { row: 1, title: 'Net Asset Value', use: 'balances' },
      { row: 6, use: 'positions', columns: { name: 'Symbol', value: 'Value', shares: 'Quantity' } },
    ],
    cash: [{ row: 2, value: -600 }],
    leftOut: [8, 9, 11].map((row) => ({ row, reason: expect.stringMatching(/a lot of/) })),
    totals: [{ stated: 3550, found: 3400 }],
    currencies: [{ currency: 'USD', rate: 1 }],
  });
});
