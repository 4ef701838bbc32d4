import { describe, expect, test } from 'vitest';
import {
  allocate,
  fitModel,
  listTrades,
  parseModel,
  readData,
  readHoldings,
  serializeModel,
  type ReadOptions,
} from '../../src/index.js';
import { tradeListCsv, tradeListText } from '../../src/report/allocation/trade-list.js';

const file = (name: string, ...lines: string[]) => ({ name, bytes: new TextEncoder().encode(lines.join('\n')) });
const close = (values: number[]) => values.map((value) => expect.closeTo(value, 10));
const PRICES = file('prices.csv', 'Date,US,UK', '2024-01-05,100,200', '2024-01-12,110,200', '2024-01-19,110,240');
// Newest first, with a comma at the end, and nothing for the 12th.
const ECB = file(
  'ecb.csv',
  'Date,USD,JPY,CYP,GBP,',
  '2024-01-19,1.25,160,N/A,0.8,',
  '2024-01-11,1.1,150,N/A,0.5,',
  '2024-01-05,1,140,N/A,0.8,',
);
const QUOTED = { priceCurrency: { US: 'USD', UK: 'GBp' } };
const read = (options: ReadOptions, source = PRICES) => readData(source, options);

describe('prices in other currencies', () => {
  test('become euros at the last rate before each date', async () => {
    const table = await read({ currency: 'EUR', ...QUOTED, rateHistory: ECB });
    // 100, 100 and 88 euros; 2.50, 4 and 3.
    expect(table.returns.map((series) => [...series])).toEqual([close([0, -0.12]), close([0.6, -0.25])]);
    expect(table.lastPrices).toEqual(close([88, 3]));
    expect(table).toMatchObject({
      currency: 'EUR',
      quotes: [
        { currency: 'USD', price: 110 },
        { currency: 'GBp', price: 240 },
      ],
    });
    expect(table.exchangeRates).toMatchObject({ EUR: 1, USD: 0.8, GBP: 1.25 });
    expect(table.warnings).toEqual([]);
  });

  const DATES = ['2024-01-05', '2024-01-12', '2024-01-19'];
  const columns = (name: string, header: string, ...cells: string[]) =>
    file(name, `Date,${header}`, ...cells.map((row, k) => `${DATES[k]},${row}`));
  test.each<[string, ReadOptions['rateHistory']]>([
    ["the ECB's file", ECB],
    ['pairs either way round', columns('fx.csv', 'EURUSD=X,GBP/EUR', '1,1.25', '1.1,2', '1.25,1.25')],
    ["Yahoo's rates for a dollar", columns('fx.csv', 'GBP=X', '0.8', `${0.5 / 1.1}`, '0.64')],
    [
      'a file for each pair',
      [columns('EURUSD=X.csv', 'Close', '1', '1.1', '1.25'), columns('EURGBP=X.csv', 'Close', '0.8', '0.5', '0.8')],
    ],
    ['a column of ones', columns('fx.csv', 'GBP,USD', '1,1.25', '1,2.2', '1,1.5625')],
  ])('cross to dollars by %s', async (_, rateHistory) => {
    const table = await read({ currency: 'usd', priceCurrency: 'UK=GBX', rateHistory });
    expect([...table.returns[1]]).toEqual(close([4.4 / 2.5 - 1, 3.75 / 4.4 - 1]));
    expect(table.lastPrices).toEqual(close([110, 3.75]));
  });

  test('use a rate among the prices, which is then no asset', async () => {
    const table = await read(
      { currency: 'EUR', priceCurrency: 'USD' },
      columns('both.csv', 'US,EURUSD=X', '100,1', '110,1.1', '110,1.25'),
    );
    expect([table.assets, table.lastPrices]).toEqual([['US'], close([88])]);
  });

  test('may be returns, and have volumes', async () => {
    const options = { currency: 'EUR', priceCurrency: 'USD', rateHistory: ECB };
    const returns = await read(options, columns('r.csv', 'US', '1%', '10%', '0%'));
    expect([...returns.returns[0]]).toEqual(close([0, -0.12]));
    const bars = columns('US.csv', 'Close,Volume', '100,50', '110,50', '110,50');
    const [own, converted] = [await read({}, bars), await read(options, bars)];
    expect(converted.volumes![0][1]).toBeCloseTo(own.volumes![0][1] / 1.25, 9);
  });

  test('need no rates from pence to pounds', async () => {
    expect((await read({ currency: 'GBP', priceCurrency: 'UK=GBp' })).lastPrices).toEqual(close([110, 2.4]));
  });

  test.each<[ReadOptions, RegExp]>([
    [{ ...QUOTED }, /need your own currency/],
    [{ currency: 'euro' }, /"euro" is not a currency/],
    [{ currency: 'EUR', priceCurrency: 'USA=USD' }, /names "USA", which the data lacks/],
    [{ currency: 'EUR', priceCurrency: 'CHF', rateHistory: ECB }, /no rates from CHF to EUR/],
    [{ currency: 'EUR', priceCurrency: 'CYP', rateHistory: ECB }, /CYP/],
    [
      { currency: 'EUR', priceCurrency: 'USD', rateHistory: columns('fx.csv', 'EURUSD', '', '1.1', '1.2') },
      /USD against EUR for 2024-01-05. The first is of 2024-01-12/,
    ],
    [
      {
        currency: 'EUR',
        priceCurrency: 'USD',
        rateHistory: file('fx.csv', 'Date,EURUSD', '2024-01-05,1', '2024-01-11,1'),
      },
      /USD against EUR for 2024-01-19.*over a week/,
    ],
    [
      {
        currency: 'EUR',
        priceCurrency: 'USD',
        rateHistory: columns('fx.csv', 'EUR,USD', '1.1,1.2', '1.2,1.3', '1.1,1.2'),
      },
      /which currency its rates are for/,
    ],
  ])('refuse %#', (options, message) => expect(read(options)).rejects.toThrow(message));

  test('are suspected from their names', async () => {
    const warningsOf = async (names: string, options: ReadOptions = {}) =>
      (await read(options, columns('p.csv', names, '11,20', '12,21', '11.5,19'))).warnings.join();
    expect(await warningsOf('AAPL,VOD.L')).toMatch(/several currencies \(AAPL=USD, VOD.L=GBp\)/);
    expect(await warningsOf('SAP.DE,MC.PA')).not.toMatch(/currenc/);
    expect(await warningsOf('AAPL,BRK.B')).not.toMatch(/currenc/);
    expect(await warningsOf('SAP.DE,NESN.SW', { currency: 'EUR' })).toMatch(/"NESN.SW" to be quoted in EUR/);
  });
});

test('a model file keeps the currencies, and an order shows the price at which it trades', async () => {
  const rows = Array.from(
    { length: 40 },
    (_, k) =>
      `${new Date(Date.UTC(2024, 0, 5 + 7 * k)).toISOString().slice(0, 10)},${k === 39 ? 250 : 240 + 9 * Math.sin(k * k)}`,
  );
  const table = await read({ currency: 'GBP', priceCurrency: 'GBp' }, file('p.csv', 'Date,UK', ...rows));
  const model = parseModel(serializeModel(fitModel(table).model));
  const list = listTrades(await allocate(model, { wealth: 1000 }, { minWeight: 1 }, { threads: 1, samples: 4 }), model);
  expect(list.orders).toMatchObject([{ shares: 400, price: 2.5, quote: { currency: 'GBp', price: 250 } }]);
  expect(tradeListText(list, 1000)).toMatch(/250.00 GBp/);
  expect(tradeListCsv(list)).toMatch(/quote_currency,quote_price\n.*,GBp,250\n/);
});

describe('holdings beside converted prices', () => {
  const owned = async (...rows: string[]) => {
    const market = await read({ currency: 'EUR', ...QUOTED, rateHistory: ECB });
    return readHoldings(file('held.csv', ...rows), { assets: market.assets, prices: market.lastPrices, market });
  };

  test.each([
    ['shares alone', ['Symbol,Shares', 'US,10', 'UK,100']],
    ['shares with a currency', ['Symbol,Shares,Currency', 'US,10,USD', 'UK,100,GBX']],
    ['prices that name no currency', ['Symbol,Shares,Price', 'US,10,110', 'UK,100,240']],
    ['values with a currency', ['Symbol,Value,Currency', 'US,1100,USD', 'UK,240,GBP']],
    ['pounds beside prices in pence', ['Symbol,Shares,Price,Currency', 'US,10,110,USD', 'UK,100,240,GBP']],
    ['those with their values', ['Symbol,Shares,Price,Value,Currency', 'US,10,110,1100,USD', 'UK,100,240,240,GBP']],
    ['values in euros', ['Symbol,Shares,Value', 'US,10,880', 'UK,100,300']],
  ])('%s come to the same euros', async (_, rows) => {
    expect(await owned(...rows)).toMatchObject({ values: close([880, 300]), prices: close([88, 3]), warnings: [] });
  });

  test("a price alone that is 100 times the data's is refused, and a rate the wrong way round is noticed", async () => {
    await expect(owned('Symbol,Shares,Price,Currency', 'US,10,8800,EUR')).rejects.toThrow(
      /8800, is about 100 times the data's 88/,
    );
    const market = await read({ currency: 'EUR', rateHistory: ECB });
    expect(market.warnings.join()).toMatch(/Converted no prices/);
    const context = { assets: market.assets, market, exchangeRates: { USD: 1.25 } };
    const { warnings } = await readHoldings(file('held.csv', 'Symbol,Value,Currency', 'US,1100,USD'), context);
    expect(warnings.join()).toMatch(/your 1.25 for one USD, where the data's last rate is 0.8/);
  });

  test('values that look unconverted bring a warning with the prices', async () => {
    expect((await owned('Symbol,Shares,Value', 'US,10,1100')).warnings.join()).toMatch(
      /US \(110 a share, against 110 USD or 88 EUR\)/,
    );
  });
});
