import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { factorModel } from '../portfolio/models.js';
import { run, runJson, scratchFolder } from './run.js';

const { save } = scratchFolder();
const small = factorModel(1, 4, 2);
const model = save('model.json', small);
const holdings = save('holdings.csv', 'asset,value\nA,100\nB,200\nC,300\nD,300\ncash,100\n');
const held = ['allocate', model, '--holdings', holdings];

test('prints holdings by name, FV and the bound in words', () => {
  const { status, stdout } = run(['allocate', 'data/simulated-prices.csv', '--wealth', 100_000]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^Buy .* for about [\d,]+\.\n/);
  expect(stdout).toMatch(/^Tech-[A-E] +buy +\d+ +[\d.]+ +[\d.,]+ +to invest cash +[\d.]+% +[\d.]+% to [\d.]+%$/m);
  expect(stdout.match(/^(Asset|Holding) /gm)).toHaveLength(1);
  expect(stdout).toMatch(/FV over 3 stages: -\d+\.\d+ ± [\d.]+/);
  expect(stdout).toMatch(/gives up at most [\d.]+ \(.*% of wealth\) against the best possible/);
});

test('the numbers depend on the seed, and not on the threads', () => {
  const large = save('large.json', factorModel(2, 400, 10));
  const numbers = (seed: number, threads: number) => ({
    ...runJson(['allocate', large, '--wealth', 1, '--iterations', 160, '--seed', seed, '--threads', threads]),
    seconds: 0,
  });
  const alone = numbers(1, 1);
  expect(numbers(1, 3)).toEqual(alone);
  expect(numbers(2, 2).holdings).not.toEqual(alone.holdings);
});

describe('evaluate', () => {
  test("repeats allocate's FV from its saved output, with the plan's own settings", () => {
    const result = runJson([...held, '--cost', 0.004, '--risk-aversion', 6, '--max-weight', 0.3, '--seed', 9]);
    const { fv, resolveFv } = runJson(['evaluate', model, '--plan', save('plan.json', result), '--policy', 'resolve']);
    expect(fv.value).toBeCloseTo(result.fv.value, 8);
    expect(resolveFv.value).toBeLessThan(fv.value + 3 * fv.standardError);
  });

  test('opens a plan file of version 1', () => {
    const path = 'test/cli/fixtures/plan-v1.json';
    const { fv } = JSON.parse(readFileSync(path, 'utf8'));
    const now = runJson(['evaluate', 'test/cli/fixtures/plan-v1-model.json', '--plan', path]).fv;
    expect(Math.abs(now.value - fv.value)).toBeLessThan(4 * fv.standardError);
  });
});

describe('a refusal is one message that names the cause', () => {
  const plan = (name: string, content: string | object) => ['evaluate', model, '--plan', save(name, content)];
  const hand = { assets: ['A', 'Z'], plan: { initial: [1, 1], initialCash: 0, trades: [[0, 0]] } };
  test.each<[number, RegExp, (string | number)[]]>([
    [2, /--holdings FILE .* --wealth W/, ['allocate', model]],
    [2, /cannot be used with/, [...held, '--wealth', 5]],
    [2, /--wealth.*above 0/, ['allocate', model, '--wealth', '1,000']],
    [2, /cost must be a fraction/, [...held, '--cost', 2]],
    [2, /needs its unit: 3%\/year/, [...held, '--cash-rate', '3%']],
    [2, /Write 5000, not 5,000/, [...held, '--cash-flows', '5,000']],
    [2, /maxWieght/, [...held, '--settings', save('typo.json', { maxWieght: 0.1 })]],
    [2, /would take about .* hours/, [...held, '--stages', 8, '--estimator', 'tree', '--samples', 100]],
    [2, /would take about .* hours/, [...held, '--iterations', 1e9]],
    [3, /trade limit 10; max weight 0.2/, [...held, '--max-weight', 0.2, '--trade-limit', 10]],
    [3, /withdrawals exceed/, [...held, '--method', 'dsa-paper', '--cash-flows=-2000']],
    [2, /broken.json.*JSON/, plan('broken.json', '{"assets": [')],
    [2, /version 4.*Upgrade/, plan('future.json', { ...hand, version: 4 })],
    [2, /"Z", which is not in the model/, plan('stranger.json', hand)],
  ])('exit %i: %s', (expected, message, args) => {
    const { status, stdout, stderr } = run([...args, '--json']);
    expect({ status, stdout }).toEqual({ status: expected, stdout: '' });
    expect(stderr).toMatch(message);
    expect(stderr.trimEnd().split('\n')).toHaveLength(1);
  });
});

test.each([['--help'], ['allocate', '--help'], ['help', 'allocate']])('%s %s prints the usage', (...args) => {
  expect(run(args)).toMatchObject({ status: 0, stdout: expect.stringContaining('Usage: dsafolio') });
});
