import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import type { BlockTask, BlockWorker } from './blocks.js';

/** A thread's first message. `job` is the plain data from which it builds its own workers. */
export interface ThreadData<Job> {
  /** One shared counter: the tasks posted so far. */
  readonly posted: Int32Array;
  readonly job: Job;
  readonly port: MessagePort;
}

export interface Posting {
  readonly task: BlockTask;
  /** These two are in shared memory. */
  readonly counters: Int32Array;
  readonly outputs: Float64Array;
}

/** A task's counters: its next free block, the blocks finished, and whether one failed. */
export const [NEXT, FINISHED, FAILED, COUNTERS] = [0, 1, 2, 3];

// Waking a sleeping thread takes longer than many blocks do, so a waiter looks for a while first.
const SPINS = 20_000;

/** Waits until a counter is no longer `value`. False on a time-out. */
export function awaitChange(counters: Int32Array, index: number, value: number, milliseconds: number): boolean {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(counters, index) !== value) return true;
  // A notice may be for the change before, if that was seen early.
  while (Atomics.load(counters, index) === value)
    if (Atomics.wait(counters, index, value, milliseconds) === 'timed-out') return false;
  return true;
}

export function outputOf({ outputs, task: { width } }: Posting, block: number): Float64Array {
  return outputs.subarray(block * width, (block + 1) * width);
}

/** Claims and runs blocks until the task has none left. */
export function workThrough(posting: Posting, worker: BlockWorker<never>): void {
  const { task, counters } = posting;
  for (let block; (block = Atomics.add(counters, NEXT, 1)) < task.blocks;) {
    try {
      worker.runBlock(task as never, block, outputOf(posting, block));
    } catch {
      // The caller runs the task again by itself, which raises the error where it belongs.
      Atomics.store(counters, FAILED, 1);
    }
    Atomics.add(counters, FINISHED, 1);
    Atomics.notify(counters, FINISHED);
  }
}

/** A thread's whole life: it takes the tasks in their order, and helps with each that still has blocks. */
export function serveBlocks(
  { posted, port }: ThreadData<unknown>,
  workerFor: (task: BlockTask) => BlockWorker<never>,
): never {
  for (let seen = 0; ; seen++) {
    awaitChange(posted, 0, seen, Infinity);
    const posting = receiveMessageOnPort(port)!.message as Posting;
    if (Atomics.load(posting.counters, NEXT) < posting.task.blocks) workThrough(posting, workerFor(posting.task));
  }
}
