import { BlockThreads } from '../../parallel/block-threads.js';
import type { definePortfolio } from '../problem/problem.js';

/** Threads that each define the same portfolio for themselves. */
export function portfolioThreads(definition: Parameters<typeof definePortfolio>, threads?: number): BlockThreads {
  const width = definition[0].assets.length + 2;
  return new BlockThreads(new URL('./block-thread.js', import.meta.url), definition, width, threads);
}
