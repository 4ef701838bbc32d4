import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { afterAll, afterEach, expect, test } from 'vitest';
import { openPage, settled } from '../../scripts/open-page.js';
import { ENTRIES } from '../../src/portfolio/settings/table.js';
import { BIN, run, runJson, scratchFolder } from '../cli/run.js';

const { browser, address, close } = await openPage();
afterAll(close);
const { path, save } = scratchFolder();

const HOSTILE = `<img src=x onerror=alert(1)><b class=hostile>'&amp;`;
const rows = readFileSync('data/simulated-prices.csv', 'utf8').split('\n').slice(1, 160);
const pricesOf = (...names: string[]) =>
  [['date', ...names], ...rows.map((row) => row.split(',').slice(0, names.length + 1))].join('\n');
const PRICES = save('prices.csv', pricesOf('A', 'B', 'C'));

/** Requests after the page has loaded, dialogs, and whatever the browser complains of. */
let incidents: string[] = [];
afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  expect(incidents).toEqual([]);
});

async function open(options: Parameters<typeof browser.newPage>[0] = {}) {
  const page = await browser.newPage(options);
  incidents = [];
  page.on('pageerror', ({ message }) => incidents.push(message));
  page.on('console', (message) => message.type() === 'error' && incidents.push(message.text()));
  page.on('dialog', (dialog) => incidents.push(dialog.message()));
  await page.goto(address);
  page.context().on('request', (request) => request.url().startsWith('blob:') || incidents.push(request.url()));
  return page;
}

async function openWithAmount() {
  const page = await open();
  await page.setInputFiles('#field-data', PRICES);
  await page.fill('#field-horizon', '3m');
  await page.fill('#field-wealth', '5000');
  return page;
}

async function download(page: Page, name: string) {
  const [file] = await Promise.all([page.waitForEvent('download'), page.click(`[data-download="${name}"]`)]);
  expect(file.suggestedFilename()).toBe(name);
  return readFileSync(await file.path(), 'utf8');
}

async function drop(page: Page, field: string, name: string, content: string) {
  save(name, content);
  await page.locator(`#field-${field}`).evaluate(
    (input, [name, content]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([content], name));
      input.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, content],
  );
}

/** The error that assistive technology reads with the control. */
async function errorAt(page: Page, field: string) {
  expect(await settled(page)).toBe('failed');
  const error = page.locator(`#${(await page.getAttribute(`#field-${field}`, 'aria-describedby'))!.split(' ')[0]}`);
  expect(await error.isVisible(), await page.innerText('#status')).toBe(true);
  return error.textContent();
}

/** Runs the command that the page shows, in a shell, and compares what it writes with the downloads. */
async function expectSameAsCommand(page: Page) {
  expect(await settled(page), String(await page.locator('.error:visible').allInnerTexts())).toBe('done');
  save('settings.json', await download(page, 'settings.json'));
  const command = await page.textContent('[data-part=command]');
  const script = `dsafolio() { "$NODE" "$BIN" "$@"; }; ${command} --trades orders.csv --report report.html`;
  const env = { NODE: process.execPath, BIN };
  const { status, stderr } = spawnSync('/bin/sh', ['-c', script], { cwd: path(''), env, encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  const orders = await download(page, 'orders.csv');
  expect(orders).toMatch(/,buy,/);
  expect(orders).toBe(readFileSync(path('orders.csv'), 'utf8'));
  expect(await download(page, 'report.html')).toBe(readFileSync(path('report.html'), 'utf8'));
}

test('by keyboard alone, the sample gives a preview and then the answer of the command', async () => {
  const page = await open({ viewport: { width: 375, height: 700 }, colorScheme: 'dark' });
  for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
  await page.waitForSelector('[data-state=preview]');
  expect(await page.isDisabled('[data-download="orders.csv"]')).toBe(true);
  const volatility = async () => parseFloat((await page.getAttribute('#risk', 'aria-valuetext'))!);
  const bold = await volatility();
  // A full answer is under way, and goes stale.
  await page.waitForSelector('#step:has-text("step")');
  for (let press = 0; press < 5; press++) await page.keyboard.press('ArrowLeft');
  for (const key of ['Tab', '1', 'y']) await page.keyboard.press(key);
  for (const name of ['simulated-prices.csv', 'simulated-holdings.csv']) save(name, readFileSync(`data/${name}`));
  await expectSameAsCommand(page);
  expect(JSON.parse(readFileSync(path('settings.json'), 'utf8'))).toEqual({
    horizon: '1y',
    riskAversion: 5,
    cost: 0.001,
  });
  expect(await volatility()).toBeLessThan(bold / 1.5);
  const sample = ['data/simulated-prices.csv', '--holdings', 'data/simulated-holdings.csv'];
  run(['frontier', ...sample, '--settings', path('settings.json'), '--report', path('frontier.html')]);
  const marksIn = (html: string) => html.match(/Volatility a year: [^"]*name: [\w-]+/g)!;
  const marks = marksIn(readFileSync(path('frontier.html'), 'utf8'));
  expect(marks).toHaveLength(6);
  expect(marksIn(await page.innerHTML('[data-part=frontierChart]'))).toEqual(marks);
  expect(await page.locator('#plan figure svg').count()).toBe(5);

  await page.$$eval('details', (all) => all.forEach((details) => details.setAttribute('open', '')));
  for (const [name] of ENTRIES) expect(await page.isVisible(`#field-${name}`), name).toBe(true);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
  const ink = await page.$eval('body', (body) => getComputedStyle(body).color);
  expect(Number(/\d+/.exec(ink)![0])).toBeGreaterThan(200);
  expect(await page.$eval('figure svg text', (text) => getComputedStyle(text).fill)).toBe(ink);
});

test('names stay text in the page and the command, and dropped files fill settings', async () => {
  const page = await open({ viewport: { width: 375, height: 700 } });
  await drop(page, 'data', `-it's $(exit 1) <b class=hostile>.csv`, pricesOf(HOSTILE, '=1+1', 'C'));
  await drop(page, 'holdings', 'mine.csv', `asset,shares\n${HOSTILE},10\nC,200\ncash,1000\n`);
  await drop(page, 'target', 'target.csv', `asset,weight\n${HOSTILE},60%\n=1+1,40%\n`);
  await drop(page, 'cost', 'costs.csv', 'asset,cost\nC,0.002\n');
  await page.fill('#field-horizon', '6m');
  await expectSameAsCommand(page);
  for (const part of ['orders', 'holdings', 'dataReading', 'holdingsReading'])
    expect(await page.textContent(`[data-part=${part}]`)).toContain(HOSTILE);
  expect(await page.textContent('[data-part=holdingsChart]')).toContain('<img src');
  await drop(page, 'holdings', 'mine.csv', `asset,value\n${HOSTILE} two,10\nC,5\ncash,5\n`);
  expect(await errorAt(page, 'holdings')).toContain(HOSTILE);
  expect(await page.locator('img, .hostile').count()).toBe(0);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
});

test('an error stands beside its control, and holds back the downloads', async () => {
  const page = await openWithAmount();
  await page.click('summary:text-is("Limits")');
  for (const [field, wrong, right, message] of [
    ['wealth', '', '5000', /how much there is to invest/],
    ['horizon', '5', '3m', /^“Horizon” needs its unit/],
    ['cost', '2', '', /^“Trading cost” must be a fraction/],
    ['neverBuy', 'A\nZ', '', /"Z", which is not in the model/],
    ['minWeight', '40%', '', /min weight/],
  ] as const) {
    await page.fill(`#field-${field}`, wrong);
    expect(await errorAt(page, field)).toMatch(message);
    expect(await page.locator('[aria-invalid=true]').count()).toBe(1);
    expect(await page.isDisabled('[data-download="orders.csv"]')).toBe(true);
    await page.fill(`#field-${field}`, right);
  }
  await expectSameAsCommand(page);
});

test('a file in doubt is refused beside its place, with a way on that the next file does not inherit', async () => {
  const page = await open();
  const doubtful = Array.from({ length: 60 }, (_, k) => `${[1, 2].map((n) => (0.3 * Math.sin(n * k * k)).toFixed(3))}`);
  await drop(page, 'data', 'returns.csv', `A,B\n${doubtful.join('\n')}\n`);
  expect(await errorAt(page, 'data')).toMatch(/“(Units|Periods per year)”/);
  expect(await page.locator('#data-remedies .field:visible').count()).toBeGreaterThan(0);

  await page.setInputFiles('#field-data', PRICES);
  await page.fill('#field-horizon', '3m');
  const statement = 'asset,value\nA,6000\nB,3000\ncash,1000\nTotal,15000\n';
  await drop(page, 'holdings', 'statement.csv', statement);
  expect(await errorAt(page, 'holdings')).toContain('“Ignore totals”');
  expect(await page.textContent('[data-part=holdingsReading]')).toContain('15,000.00');
  await page.check('#holdings-remedies #field-ignoreTotals');
  await expectSameAsCommand(page);

  await drop(page, 'holdings', 'abroad.csv', 'asset,value,currency\nA,6000,USD\nB,3000,EUR\n');
  expect(await errorAt(page, 'holdings')).toContain('“Exchange rates”');
  expect(await page.isChecked('#field-ignoreTotals')).toBe(false);
  await page.fill('#holdings-remedies #field-exchangeRates', 'EUR=1.5');
  expect(await settled(page)).toBe('done');
  expect(await page.textContent('[data-part=holdingsSummary]')).toContain('wealth 10,500.00');
});

test('a backtest shows progress, can be cancelled, and gives the numbers of the command', async () => {
  const page = await openWithAmount();
  await page.fill('#field-window', '20');
  await page.fill('#field-every', '1');
  await page.click('#backtest-button');
  await page.waitForSelector('#backtest-progress[value]:not([value="0"])');
  await page.click('#backtest-button:text("Cancel")');
  expect(await page.textContent('#backtest-status')).toBe('Cancelled.');

  await page.fill('#field-window', '900');
  await page.click('#backtest-button');
  await page.waitForSelector('#field-window-error:has-text("leaves nothing to test")');
  await page.fill('#field-window', '120');
  await page.fill('#field-every', '13');
  await page.click('#backtest-button');
  const shown = await page.textContent('[data-part=backtest] .cards strong');
  const { strategies } = runJson(['backtest', PRICES, '--horizon', '3m', '--window', 120, '--every', 13]);
  expect(Number(shown)).toBeCloseTo(strategies[0].wealth.at(-1), 2);
  await page.fill('#field-horizon', '2m');
  expect(await page.textContent('[data-part=backtest]')).toBe('');
});

test('the copied folder works on a plain host, without TLS or isolation, and may connect to nothing', async () => {
  expect(run(['ui', '--out', path('site')]).status).toBe(0);
  const page = await browser.newPage();
  incidents = [];
  // The test answers every request itself.
  await page.route('**/*', (route) =>
    route.fulfill({ path: path(`site/${route.request().url().split('/plans/')[1] || 'index.html'}`) }),
  );
  await page.goto('http://host.test/plans/');
  expect(await page.evaluate('[isSecureContext, crossOriginIsolated]')).toEqual([false, false]);
  await page.setInputFiles('#field-data', PRICES);
  await page.fill('#field-horizon', '3m');
  await page.fill('#field-wealth', '5000');
  expect(await settled(page)).toBe('done');
  expect(await page.evaluate(`fetch('index.html').then(() => 'fetched', () => 'refused')`)).toBe('refused');
});

test('plans from assumptions as the command does', async () => {
  const page = await open();
  await drop(page, 'data', 'assumptions.csv', readFileSync('data/example-assumptions.csv', 'utf8'));
  await page.fill('#field-horizon', '3m');
  await page.fill('#field-wealth', '5000');
  await expectSameAsCommand(page);
  expect(await page.textContent('[data-part=dataSummary]')).toContain('Assumptions for 5 assets');
});

test('converts currencies and reads chosen columns as the command does', async () => {
  const page = await open();
  await page.setInputFiles('#field-data', PRICES);
  await drop(page, 'holdings', 'odd.csv', 'Thing,Units,Worth\nA,10,1\ncash,,3000');
  await page.locator('details').evaluateAll((all) => all.forEach((one) => one.setAttribute('open', '')));
  await page.fill('#field-horizon', '3m');
  await page.fill('#field-holdingsColumns', 'name=Thing,shares=none,value=Worth');
  await page.fill('#field-currency', 'EUR');
  await page.fill('#field-priceCurrency', 'USD');
  await drop(
    page,
    'rateHistory',
    'rates.csv',
    ['date,EURUSD', ...rows.map((row) => `${row.split(',')[0]},1.25`)].join('\n'),
  );
  await expectSameAsCommand(page);
  expect(await download(page, 'orders.csv')).toMatch(/,USD,/);
});
