import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { buildSof } from '../support/sof-builder.js';
import { wholeTreeOptimum } from '../support/whole-tree.js';

const output = (name: string) => execFileSync(process.execPath, [`examples/${name}.mjs`], { encoding: 'utf8' });

test('the financial plan is that of Birge and Louveaux', () => {
  expect(output('financial-plan')).toBe('converged: cost 1.514, stocks 41.479, bonds 13.521\n');
});

test('the pursuit agrees with SCS on a Gauss–Hermite tree', async () => {
  const points = [
    [-Math.sqrt(3), 1 / 6],
    [0, 2 / 3],
    [Math.sqrt(3), 1 / 6],
  ];
  const after = ({ a, b }) =>
    points.flatMap(([i, p]) =>
      points.map(([j, q]) => ({ a: a + 1.2 + i / 2, b: b + 0.9 + j / 2, probability: p * q })),
    );
  const stage = {
    objective: '0.5*e*e - a*e + 0.5*a*a + 0.5*n*n - b*n + 0.5*b*b + 0.2*move',
    constraints: ['norm(e - e_in, n - n_in) <= move', 'move <= 1.5'],
    free: ['e', 'n'],
  };
  const start = { a: 0.3, b: 0 };
  const seconds = after(start);
  const tree = buildSof({
    states: { e: 0, n: 0 },
    nodes: [
      {
        ...stage,
        noise: [start],
        next: Object.fromEntries(seconds.map(({ probability }, i) => [`2.${i}`, probability])),
      },
      ...seconds.flatMap(({ a, b }, i) => [
        { ...stage, name: `2.${i}`, noise: [{ a, b }] },
        { ...stage, name: `3.${i}`, noise: after({ a, b }), next: {} },
      ]),
    ],
  });
  const [e, n, cost] = output('pursuit')
    .match(/[\d.]+/g)!
    .map(Number);
  const optimum = await wholeTreeOptimum(tree);
  expect((await wholeTreeOptimum(tree, [{ e, n }])) / optimum).toBeLessThan(1.005);
  expect(Math.abs(cost / optimum - 1)).toBeLessThan(0.05);
});

test('the manual shows the pursuit as it is', () => {
  expect(readFileSync('docs/engine.md', 'utf8')).toContain(readFileSync('examples/pursuit.mjs', 'utf8'));
});
