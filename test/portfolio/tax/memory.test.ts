// What the planner remembers for speed must never change an answer.
import { expect, it } from 'vitest';
import { withPlanner } from '../../../src/portfolio/methods/create-planner.js';
import { problemToSolve } from '../../../src/portfolio/mixes/follow-target.js';
import type { Planner } from '../../../src/portfolio/planning/planner.js';
import { independentModel } from '../models.js';
import { lot, startOf, TAXED } from './plans.js';

const MODEL = independentModel([1.006, 1.005], [0.05, 0.05]);
const problemOf = (...lots: ReturnType<typeof lot>[]) =>
  problemToSolve(MODEL, startOf(lots, 500), { ...TAXED, stages: 5, losses: 'credit' });
const WITH_LOSS = problemOf(lot('A', 200, 400), lot('B', 300, 100));

it('a decision does not depend on the one before, once an asset is sold out', async () => {
  const decide = ({ policy, setup }: Planner, { held, book }: typeof WITH_LOSS) => {
    const position = { holdings: held!, cash: 1 - held![0] - held![1], book };
    return Array.from(policy.decide(1, setup.market.today, position).trades);
  };
  const soldOut = problemOf(lot('B', 300, 100));
  const fresh = await withPlanner(WITH_LOSS, async (planner) => decide(planner, soldOut));
  expect(fresh[0]).toBeGreaterThan(0);
  await withPlanner(WITH_LOSS, async (planner) => {
    decide(planner, problemOf(lot('A', 900, 4000)));
    expect(decide(planner, soldOut)).toEqual(fresh.map((trade) => expect.closeTo(trade, 9)));
  });
});

it('a lead is the same whichever holdings were scored first', async () => {
  const [kept, sold] = [WITH_LOSS.held!, Float64Array.of(0, 0)];
  const leadOf = (a: Float64Array, b: Float64Array) =>
    withPlanner(WITH_LOSS, async (planner) => planner.leadOver!(a, b, 1)!.value);
  const lead = await leadOf(kept, sold);
  expect(Math.abs(lead)).toBeGreaterThan(1e-4);
  expect(await leadOf(sold, kept)).toBeCloseTo(-lead, 9);
});
