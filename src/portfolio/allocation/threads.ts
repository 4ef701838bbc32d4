import { BlockThreads } from '../../parallel/block-threads.js';
import type { definePortfolio } from '../problem/problem.js';

/** Threads that each define the same portfolio for themselves. */
export function portfolioThreads(definition: Parameters<typeof definePortfolio>, threads?: number): BlockThreads {
  return new BlockThreads(new URL('./block-thread.js', import.meta.url), definition, threads);
}
