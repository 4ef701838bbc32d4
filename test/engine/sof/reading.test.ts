import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { buildSof } from '../../support/sof-builder.js';
import { solveSof } from '../../../src/engine/sof/solve.js';

const variable = (name: string) => ({ type: 'Variable', name });
const variables = (...names: string[]) => ({ type: 'VectorOfVariables', variables: names });

/** One stage in x, y ≥ 0, with more constraints as the file would state them. */
function single(objective: string, constraints: string[], ...raw: [object, object][]) {
  const document = buildSof({ states: { x: 0 }, nodes: [{ objective, constraints }] });
  const stated: object[] = document.subproblems[1].subproblem.constraints;
  stated.push(...raw.map(([f, set]) => ({ function: f, set })));
  return document;
}

test.each([
  ['an interval', single('-1*x', [], [variable('x'), { type: 'Interval', lower: 1, upper: 4 }]), -4],
  ['a parameter', single('x + y', ['x >= y'], [variable('y'), { type: 'Parameter', value: 2 }]), 4],
  [
    'a parameter times a variable',
    single('y*x', ['y*x >= 6', 'x >= 1'], [variable('y'), { type: 'Parameter', value: 2 }]),
    6,
  ],
  ['a huge number as no bound', single('x', ['x >= 3'], [variable('x'), { type: 'LessThan', upper: 1e30 }]), 3],
  ['a vector set', single('-1*x - y', [], [variables('x', 'y'), { type: 'Nonpositives', dimension: 2 }]), 0],
  [
    'a cone',
    single('x', ['y == 3', 'z == 4'], [variables('x', 'y', 'z'), { type: 'SecondOrderCone', dimension: 3 }]),
    5,
  ],
  [
    'a rotated cone',
    single('x + 2*y', ['z == 1000'], [variables('x', 'y', 'z'), { type: 'RotatedSecondOrderCone', dimension: 3 }]),
    2000,
  ],
  ['a cross term', single('x*x + x*y + y*y - 3*x - 3*y', []), -3],
  ['a singular quadratic', single('x*x - 2*x*y + y*y + y', ['x == 2']), 1.75],
  ['a quadratic constraint', single('-1*x - y', ['x*x + x*y + y*y <= 3000000']), -2000],
])('reads %s', async (_name, document, optimum) => {
  const { status, objective, violation } = await solveSof(document);
  expect(status).toBe('converged');
  expect(objective).toBeCloseTo(optimum, 4);
  expect(violation).toBeLessThan(1e-3);
});

function changed(change: (document: ReturnType<typeof single>) => unknown) {
  const noise = [{ d: 1 }, { d: 2 }, { d: 6 }];
  const nodes = [
    { objective: 'x', constraints: [] },
    { objective: 'y', constraints: ['y >= d'], noise },
  ];
  const document = buildSof({ states: { x: 0 }, nodes });
  change(document);
  return document;
}

test('reads rounded probabilities as the fractions that they stand for', async () => {
  const document = changed(({ nodes }) => nodes[2].realizations!.forEach((each) => (each.probability = 0.333)));
  expect((await solveSof(document)).objective).toBeCloseTo(3, 6);
});

test('passes over names and remarks', async () => {
  const document = changed(({ root, nodes, subproblems }) => {
    for (const part of [root, nodes[1], nodes[2].realizations![0], subproblems[1], subproblems[1].state_variables.x]) {
      Object.assign(part, { name: '0', description: 'a remark' });
    }
  });
  expect((await solveSof(document)).objective).toBeCloseTo(3, 6);
});

test("reads a file's bytes, packed or not, and refuses damaged ones", async () => {
  const text = JSON.stringify(changed(() => {}));
  const packed = gzipSync(text);
  for (const bytes of [Buffer.from(text), packed, gzipSync(Buffer.from(`\ufeff${text}`, 'utf16le'))]) {
    expect((await solveSof(bytes)).objective).toBeCloseTo(3, 6);
  }
  await expect(solveSof(packed.subarray(0, -20))).rejects.toThrow(/damaged or cut short/);
  packed[packed.length - 6] ^= 1;
  await expect(solveSof(packed)).rejects.toThrow(/damaged or cut short/);
});

test.each([
  [single('x', [], [variable('x'), { type: 'Integer' }]), /integer variables \(Integer\)/],
  [single('x', [], [variable('x'), { type: 'ZeroOne' }]), /integer variables \(ZeroOne\)/],
  [single('x', [], [variables('x'), { type: 'ExponentialCone' }]), /ExponentialCone is not supported/],
  [single('-1*x*x', []), /objective is non-convex/],
  [single('x*y', []), /objective is non-convex/],
  [single('x', ['x*x >= 1']), /constraint 1 is non-convex/],
  [single('x', ['x*x == 1']), /constraint 1 is non-convex/],
  [single('x', [], [variable('w'), { type: 'EqualTo', value: 1 }]), /"w", which is not among/],
  [changed(({ nodes }) => (nodes[2].successors = { 1: 0.9 })), /lies on a cycle/],
  [changed(({ nodes }) => (nodes[1].successors = { 3: 1 })), /"3", which is not a node/],
  [changed(({ nodes }) => nodes[2].realizations!.pop()), /Node "2": the probabilities of its outcomes sum to 0.66/],
  [changed(({ nodes }) => (nodes[2].realizations![0].support = {})), /"d" is in random_variables but not/],
  [changed(({ nodes }) => Object.assign(nodes[1], { succesors: {} })), /succesors/],
  [changed(({ subproblems }) => (subproblems[1].subproblem.objective.sense = 'max')), /one sense/],
  [changed(({ version }) => (version.major = 0)), /Only version 1.0/],
  [single('x', [], [variable('x'), { type: 'GreaterThan', lower: 1e300 }]), /too large or too small/],
  [buildSof({ states: { x: 0 }, nodes: new Array(2001).fill({ objective: 'x', constraints: [] }) }), /2000 stages/],
  [[], /not a StochOptFormat problem/],
])('refuses bad problem %# by name', async (document, message) => {
  await expect(solveSof(document)).rejects.toThrow(message);
});

test('SDDP refuses a problem that is not linear', async () => {
  await expect(solveSof(single('x*x', []), { method: 'sddp' })).rejects.toThrow('only linear problems');
});
