import { expect, it } from 'vitest';
import { allocate } from '../../../src/portfolio/allocation/allocate.js';
import { roundOrders } from '../../../src/portfolio/orders/round-orders.js';
import { listTrades } from '../../../src/portfolio/orders/trade-list.js';
import { InfeasibleError } from '../../../src/errors.js';
import { Random } from '../../../src/numeric/random.js';

function modelOf(means: number[], lastPrices?: (number | null)[]) {
  return {
    format: 'dsafolio-model',
    version: 1,
    kind: 'factor',
    assets: means.map((_, i) => String.fromCharCode(65 + i)),
    periodsPerYear: 12,
    intercept: means.map((mean) => 1 + mean),
    loadings: means.map(() => []),
    residualStd: means.map(() => 0.08),
    factors: { current: [], persistence: [], shockStd: [] },
    lastPrices,
  } as const;
}
const plan = (model, start, settings = {}) =>
  allocate(model, start, { stages: 2, ...settings }, { threads: 1, evaluation: { samples: 4 } });
const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

it('buys one share fewer where the cost would overdraw the cash', async () => {
  const model = modelOf([0.1], [100]);
  const allocation = await plan(model, { holdings: [0], cash: 1000 }, { cost: 0.01 });
  expect(listTrades(allocation, model)).toMatchObject({
    unit: 'whole shares',
    orders: [{ asset: 'A', action: 'buy', shares: 9, value: 900, cost: 9, sharesAfter: 9 }],
    cashAfter: 91,
  });
  // 1000 / 101 = 9.90099009…
  expect(listTrades(allocation, model, { fractional: true }).orders[0].shares).toBe(9.90099);
  expect(listTrades(allocation, model, { prices: null })).toMatchObject({
    unit: 'money',
    orders: [{ shares: null, value: 990.09 }].map((order) => ({ ...order, value: expect.closeTo(order.value, 1) })),
  });
});

it('closes a position exactly, fractions included, and lists the sale first', async () => {
  const model = modelOf([0.1, -0.1], [30, 40]);
  const allocation = await plan(model, { holdings: [0, 412], cash: 0 }, { cost: 0 });
  const { orders, warnings } = listTrades(allocation, model, { shares: [0, 10.3] });
  expect(orders).toMatchObject([
    { asset: 'B', shares: -10.3, sharesAfter: 0, valueAfter: 0 },
    { asset: 'A', shares: 13 },
  ]);
  expect(warnings).toEqual([expect.stringContaining('A from 100.0% to 94.7%')]);
  expect(listTrades(allocation, model).warnings[0]).toMatch(/no share counts, so sell all that you own of B/);
});

it('says what rounding skips and breaks, and what has no price', async () => {
  const model = modelOf([0.1, 0.1], [5000, null]);
  const list = listTrades(await plan(model, { wealth: 1000 }, { minWeight: 0.2 }), model);
  expect(list.orders).toMatchObject([{ asset: 'B', shares: null, value: 500, cost: 0 }]);
  expect(list.skipped).toEqual([{ asset: 'A', plannedValue: expect.closeTo(500, 3) }]);
  expect(list.breaches).toEqual([{ limit: 'min weight of A', excess: 200 }]);
  expect(list.warnings).toEqual([
    expect.stringMatching(/No price for B/),
    expect.stringMatching(/min weight of A/),
    expect.stringContaining('A from 50.0% to 0.0%'),
  ]);
});

it('refuses prices that cannot be', async () => {
  const model = modelOf([0.1, 0.1]);
  const allocation = await plan(model, { wealth: 1000 });
  expect(() => listTrades(allocation, model, { prices: [1] })).toThrow(/1 prices for the plan's 2 assets/);
  expect(() => listTrades(allocation, model, { prices: [1, 0] })).toThrow(/price of B is 0/);
});

it('never overspends, oversells or hides a breach, on random accounts', async () => {
  let checked = 0;
  for (let seed = 0; seed < 150; seed++) {
    const random = new Random(seed, 5);
    const draw = (one: () => number) => Array.from({ length: 2 + (seed % 11) }, one);
    const maybe = (setting: object) => (random.uniform() < 0.3 ? setting : {});
    const prices = draw(() => Math.ceil(10 ** (1 + 4 * random.uniform())) / 100);
    const shares = draw(() => random.integer(3) * random.integer(400) * (seed % 2 ? 1 : 0.013));
    const model = modelOf(
      draw(() => 0.01 + 0.02 * random.normal()),
      prices,
    );
    const held = shares.map((count, i) => count * prices[i]);
    const cash = 1 + random.integer(2) * random.integer(20000);
    const wealth = sum(held) + cash;
    const settings = {
      buyCost: draw(() => 0.01 * random.uniform()),
      sellCost: 0.003,
      ...maybe({ maxWeight: 0.3 }),
      ...maybe({ cashFloor: 0.05 }),
      ...maybe({ maxTurnover: 0.8 }),
      ...maybe({ groups: [{ name: 'g', assets: ['A', 'B'], min: 0.1, max: 0.4 }] }),
    };
    const allocation = await plan(model, { holdings: held, cash }, settings).catch((error) => {
      if (!(error instanceof InfeasibleError)) throw error;
    });
    if (!allocation) continue;
    for (const fractional of [false, true]) {
      const list = listTrades(allocation, model, { shares, fractional });
      const moves = model.assets.map((asset) => list.orders.find((order) => order.asset === asset)?.shares ?? 0);
      const values = moves.map((count, i) => count * prices[i]);
      const left = cash - sum(values.map((value, i) => value * (value > 0 ? 1 + settings.buyCost[i] : 0.997)));
      expect(left, `seed ${seed}`).toBeGreaterThanOrEqual(((settings.cashFloor ?? 0) - 1e-11) * wealth);
      expect(list.cashAfter).toBeCloseTo(left, 4);
      moves.forEach((count, i) => {
        expect(shares[i] + count).toBeGreaterThanOrEqual(0);
        expect(count * allocation.trades[i]).toBeGreaterThanOrEqual(0);
        if (fractional) expect(Math.abs(values[i] - allocation.trades[i])).toBeLessThan(0.02);
        else expect(Number.isInteger(count) || count === -shares[i], `seed ${seed}: ${count}`).toBe(true);
      });
      const group = held[0] + values[0] + held[1] + values[1];
      const excesses = [
        ...values.map((value, i) => held[i] + value - (settings.maxWeight ?? Infinity) * wealth),
        sum(values.map(Math.abs)) - (settings.maxTurnover ?? Infinity) * wealth,
        ...(settings.groups ? [group - 0.4 * (wealth - list.costs), 0.1 * (wealth - list.costs) - group] : []),
      ];
      expect(sum(list.breaches.map(({ excess }) => excess))).toBeCloseTo(sum(excesses.filter((x) => x > 0)), 1);
      if (fractional) expect(list.breaches, `seed ${seed}`).toEqual([]);
    }
    checked++;
  }
  expect(checked).toBeGreaterThan(100);
});

it('does not turn a short position into a long one by rounding', async () => {
  const model = modelOf([0.1, 0.05], [100, 10]);
  const allocation = await plan(
    model,
    { holdings: [-260, 0], cash: 2000 },
    { allowShort: true, maxWeight: { A: 0 }, cashFloor: 0 },
  );
  const list = listTrades(allocation, model, { shares: [-2.6, 0] });
  expect(list.orders.find(({ asset }) => asset === 'A')).toMatchObject({ action: 'buy', shares: 2.6, sharesAfter: 0 });
  expect(list.cashAfter).toBeGreaterThanOrEqual(0);
});

it('cuts one order to make room for another where two limits bind', () => {
  const free = { range: [0, Infinity], limits: [0, Infinity] } as const;
  const orders = [
    { asset: 0, wanted: 140, lot: 100, ...free },
    { asset: 1, wanted: 160, lot: 10, ...free },
  ];
  const atLeast140OfFirst = { room: -140, use: (asset, amount) => (asset === 0 ? -amount : 0) };
  const atMost = (room) => ({ room, use: (_, amount) => amount });
  expect(roundOrders(orders, atMost(1000), [atLeast140OfFirst, atMost(300)], 1e-9)).toEqual([200, 100]);
});

it('trades each asset in its own lot, and warns when rounding moves a weight', async () => {
  const model = modelOf([0.1, 0.1], [61234.56, 3150]);
  const settings = { maxWeight: 0.49, cost: 0, lotSize: { A: 0.0001 } };
  const list = listTrades(await plan(model, { wealth: 10000 }, settings), model);
  // 4900 / 61234.56 = 0.08002…, and a second share of B would pass its cap.
  expect(list.orders.map(({ shares }) => shares)).toEqual([0.08, 1]);
  expect(list.warnings.join()).toContain('a point: B from 49.0% to 31.5%.');
});

it('rounds a large lot up where cutting the others a little is nearer than leaving it out', () => {
  const wanted = [23, 20, 26, 31];
  const orders = [35, 8, 5.5, 8].map((lot, asset) => ({
    asset,
    wanted: wanted[asset],
    lot,
    range: [0, Infinity] as const,
    limits: [-Infinity, Infinity] as const,
  }));
  // The squared distances are 12² + 4² + 4² + 7² = 225, against at least 23² = 529.
  expect(roundOrders(orders, { room: 100, use: (_, amount) => amount }, [], 1e-9)).toEqual([35, 16, 22, 24]);
});

// The small lots are cut first, then a large one has to go after all, which leaves money over.
it.each([
  { wanted: [17, 56, 10], lots: [25, 10, 2] },
  { wanted: [40, 10, 54], lots: [25, 1, 5] },
  { wanted: [56, 10, 33], lots: [10, 1, 20] },
])('gives back lots that were cut without need, from $wanted in lots of $lots', ({ wanted, lots }) => {
  const room = sum(wanted);
  const free = { range: [0, Infinity], limits: [-Infinity, Infinity] } as const;
  const orders = lots.map((lot, asset) => ({ asset, wanted: wanted[asset], lot, ...free }));
  const amounts = roundOrders(orders, { room, use: (_, amount) => amount }, [], 1e-9);
  const distance = (tried: number[]) => sum(tried.map((amount, i) => (amount - wanted[i]) ** 2));
  const [as, bs, cs] = lots.map((lot) => Array.from({ length: Math.floor(room / lot) + 1 }, (_, k) => k * lot));
  const affordable = as.flatMap((a) => bs.flatMap((b) => cs.map((c) => [a, b, c]))).filter((one) => sum(one) <= room);
  expect(sum(amounts)).toBeLessThanOrEqual(room);
  // The search is greedy, so it need only come near the best of all.
  expect(distance(amounts)).toBeLessThan(1.15 * Math.min(...affordable.map(distance)));
});
