import type { Arena } from '../../numeric/arena.js';
import { runBlocksHere, type BlockRunner } from '../../parallel/blocks.js';
import type { Portfolio } from '../problem/problem.js';
import { HorizonPlanner } from './horizon/planner.js';
import type { Planner } from './tuned/planner.js';
import { createSetup } from './tuned/setup.js';
import { ShortPlanner } from './tuned/short-planner.js';

/** Where the second stage is the last, its value is sampled exactly. Otherwise a continuation value stands for the rest. */
export function createPlanner(arena: Arena, portfolio: Portfolio, run: BlockRunner = runBlocksHere): Planner {
  return new (portfolio.periods > 2 ? HorizonPlanner : ShortPlanner)(createSetup(arena, portfolio), run);
}
