import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { run, runJson, scratchFolder } from './run.js';

const { path, save } = scratchFolder();
const MODEL = save('model.json', {
  format: 'dsafolio-model',
  version: 1,
  kind: 'factor',
  assets: ['=<b>Up</b>', 'Dówn'],
  periodsPerYear: 12,
  intercept: [1.1, 0.9],
  loadings: [[], []],
  residualStd: [0.05, 0.05],
  factors: { current: [], persistence: [], shockStd: [] },
  lastPrices: [100, 50],
});
const SHARES = save('shares.csv', 'asset,shares\nDówn,20\ncash,10\n');
const allocate = (...flags: string[]) => ['allocate', MODEL, '--cost', '1%', '--samples', '4', ...flags];

it('lists orders on the terminal, as CSV and in a report, with names kept as text', () => {
  const { stdout } = run(allocate('--holdings', SHARES, '--trades', path('t.csv'), '--report', path('r.html')));
  expect(stdout).toMatch(/^Sell Dówn for about 1,000, and buy =<b>Up<\/b> for about 900\.\n/);
  expect(stdout).toMatch(/Dówn +sell all +20 +50.00 +1,000.00 +above its band\n/);
  expect(run(allocate('--holdings', SHARES, '--all')).stdout).toMatch(
    /Dówn +sell all .* 1,000.00 +10.00 +0 +above its band\n/,
  );
  expect(stdout).toContain('Cash goes from 10.00 to 91.00.');
  expect(parse(readFileSync(path('t.csv')), { bom: true })).toEqual([
    ['asset', 'action', 'shares', 'price', 'value', 'cost', 'shares_after', 'value_after', 'reason'],
    ['Dówn', 'sell', '-20', '50', '-1000', '10', '0', '0', 'above its band'],
    ["'=<b>Up</b>", 'buy', '9', '100', '900', '9', '9', '900', 'to reinvest sales'],
  ]);
  const page = readFileSync(path('r.html'), 'utf8');
  expect(page).toContain('Sell Dówn for about 1,000, and buy');
  expect(page.match(/<svg/g)).toHaveLength(4);
  expect(page).not.toMatch(/<b>Up|<script|NaN|undefined/);
});

it('says at once how far a plan without a horizon looks', () => {
  const notice = 'This plan looks only 9 weeks ahead';
  const stay = allocate('--holdings', SHARES, '--trade-limit', '0');
  const { stdout, stderr } = run([...stay, '--report', path('short.html')]);
  expect(stdout).toMatch(new RegExp(`^Keep what you hold.*\n${notice}.*--horizon`));
  expect(stdout).toContain('No trade repays its cost within 9 weeks.');
  expect(stderr).not.toContain(notice);
  expect(run(allocate('--holdings', SHARES, '--cost', '50%')).stdout).toMatch(/^Dówn .* to 100\.0%$/m);
  expect(readFileSync(path('short.html'), 'utf8')).toContain(`</h1>\n<p class="warning">${notice}`);
  expect(run([...stay, '--json']).stderr).toContain(notice);
  expect(run([...stay, '--stages', '4']).stdout).not.toContain('--horizon');
});

it('gives a horizon its chances, then its orders, bands and outlook', () => {
  const flags = ['--horizon', '1y', '--withdraw', '12/year', '--goal', '1e6', '--report', path('long.html')];
  const { stdout } = run(allocate('--holdings', SHARES, ...flags));
  expect(stdout).toMatch(
    /^Chance.*goal \(1,000,000 in 1 year\): under 1%.*running out within 1 year: under 1%.*\nSell.*2 orders.*No-trade band.*every month.*\n6 months .*Your present mix.*FV if you plan again/s,
  );
  const page = readFileSync(path('long.html'), 'utf8');
  for (const part of ['No-trade band', 'Chance of running out', 'goal at the end', 'How the mix moves'])
    expect(page).toContain(part);
  expect(page).not.toMatch(/<b>Up|NaN|undefined|null/);
});

it("plans on a prices file's prices, over those of the holdings and the data", () => {
  const holdings = save('broker.csv', 'symbol,quantity,price,market value\nDówn,20,50,1000\n');
  const prices = save('prices.csv', 'ticker;price\ndówn;60,5\nOther;3\n');
  const { wealth, tradeList, warnings } = runJson(allocate('--holdings', holdings, '--prices', prices));
  expect(wealth).toBe(1210);
  expect(tradeList.orders).toMatchObject([
    { shares: -20, price: 60.5 },
    { shares: 11, price: 100 },
  ]);
  expect(warnings).toEqual([
    expect.stringContaining('has no price for =<b>Up</b>'),
    expect.stringContaining('Rounding moves weights'),
    expect.stringContaining('--horizon'),
  ]);
});

it("values a share quoted in pence in the account's money", () => {
  const holdings = save('pence.csv', 'symbol,quantity,price,market value\nDówn,20,5000,1000\n');
  expect(runJson(allocate('--holdings', holdings)).tradeList.orders[0]).toMatchObject({ price: 50, value: -1000 });
});

it.each([
  [['--prices', save('zero.csv', 'asset,price\nDówn,0\n')], /price of Dówn is 0/],
  [['--prices', save('other.csv', 'asset,price\nX,1\n')], /no price for any of/],
  [['--trades', SHARES], /is also an input/],
  [['--trades', path('same'), '--report', path('same')], /is also the file of --trades/],
  [['--report', path('')], /is a folder/],
  [['--report', `${SHARES}/r.html`, '--min-weight', '0.9'], /cannot write .*ENOTDIR/],
])('refuses %j before it solves', (flags, message) => {
  const { status, stdout, stderr } = run(allocate('--holdings', SHARES, ...flags));
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
});

it('warns of holdings that the model leaves out', () => {
  const excluded = [{ asset: 'Gone', reason: 'stopped trading' }];
  const model = save('without.json', { ...JSON.parse(readFileSync(MODEL, 'utf8')), excluded });
  const holdings = save('gone.csv', 'asset,value\nGone,70\ncash,10\n');
  const { wealth, warnings } = runJson(['allocate', model, '--samples', '4', '--holdings', holdings]);
  expect(wealth).toBe(10);
  expect(warnings[0]).toMatch(/Set aside your holdings of Gone \(70.00\)/);
});
