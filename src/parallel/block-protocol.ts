import type { MessagePort } from 'node:worker_threads';
import { MOST_BLOCKS, type BlockTask, type BlockWorker } from '../portfolio/methods/blocks.js';
import type { PortfolioSettings, Start } from '../portfolio/settings/settings.js';
import type { ReturnModel } from '../returns/models/model.js';

/** The plain data from which another thread builds the same portfolio. */
export interface Blueprint {
  readonly model: ReturnModel;
  readonly start: Start;
  readonly settings: PortfolioSettings;
}

export interface Board {
  readonly counters: Int32Array;
  readonly outputs: Float64Array;
}

export interface Hiring extends Board {
  readonly blueprint: Blueprint;
  readonly port: MessagePort;
}

export interface Posting {
  readonly round: number;
  readonly task: BlockTask;
}

/** The counters: the current round, round · TICKETS + the next free block, and the blocks finished. */
export const ROUND = 0;
export const TICKET = 1;
export const FINISHED = 2;
export const FAILED = 3;
export const TICKETS = 2 * MOST_BLOCKS;

// Waking a sleeping thread takes longer than many blocks do, so a waiter looks for a while first.
const SPINS = 20_000;

/** Waits until a counter is no longer `value`. False on a time-out. */
export function awaitChange(counters: Int32Array, index: number, value: number, milliseconds: number): boolean {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(counters, index) !== value) return true;
  return Atomics.wait(counters, index, value, milliseconds) !== 'timed-out';
}

export function outputOf({ outputs }: Board, { width }: BlockTask, block: number): Float64Array {
  return outputs.subarray(block * width, (block + 1) * width);
}

/** Claims and runs blocks until the round has none left. A ticket names its round, so a late thread takes nothing. */
export function workThrough<Task extends BlockTask>(
  board: Board,
  round: number,
  task: Task,
  worker: BlockWorker<Task>,
): void {
  const { counters } = board;
  for (;;) {
    const ticket = Atomics.load(counters, TICKET);
    const block = ticket - round * TICKETS;
    if (block < 0 || block >= task.blocks) return;
    if (Atomics.compareExchange(counters, TICKET, ticket, ticket + 1) !== ticket) continue;
    try {
      worker.runBlock(task, block, outputOf(board, task, block));
    } catch {
      // The caller runs the task again by itself, which raises the error where it belongs.
      Atomics.store(counters, FAILED, 1);
    }
    Atomics.add(counters, FINISHED, 1);
    Atomics.notify(counters, FINISHED);
  }
}
