import { BlockThreads } from '../../parallel/block-threads.js';
import type { problemToSolve } from '../mixes/follow-target.js';
import type { Choice } from '../selection/choice.js';
import { THREAD_SCRIPT } from './thread-script.js';

export interface PortfolioJob {
  readonly definition: Parameters<typeof problemToSolve>;
  readonly choice?: Choice;
}

/** Threads that each define the same portfolio for themselves. */
export function portfolioThreads(
  definition: PortfolioJob['definition'],
  choice?: Choice,
  threads?: number,
): BlockThreads {
  return new BlockThreads(THREAD_SCRIPT, { definition, choice }, threads);
}
