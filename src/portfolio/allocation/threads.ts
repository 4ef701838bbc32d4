import { BlockThreads } from '../../parallel/block-threads.js';
import type { definePortfolio } from '../problem/problem.js';
import type { Choice } from '../selection/choice.js';

export interface PortfolioJob {
  readonly definition: Parameters<typeof definePortfolio>;
  readonly choice?: Choice;
}

/** Threads that each define the same portfolio for themselves. */
export function portfolioThreads(job: PortfolioJob, threads?: number): BlockThreads {
  return new BlockThreads(new URL('./block-thread.js', import.meta.url), job, threads);
}
