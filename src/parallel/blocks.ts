/**
 * Work that falls into independent blocks, each writing `width` numbers. A block's random stream is named by the task
 * and the block's number, so the result does not depend on which thread runs it. Tasks are plain data.
 */
export interface BlockTask {
  readonly kind: string;
  readonly blocks: number;
  readonly width: number;
  /** A rough cost, from operation counts: decides whether threads are worth waking. */
  readonly seconds: number;
}

export interface BlockWorker<Task extends BlockTask> {
  runBlock(task: Task, block: number, out: Float64Array): void;
}

/**
 * Offers a task to any other threads. The function that it returns does the blocks that are left, waits for the rest, and
 * gives all outputs in order. They are valid until the next task is offered.
 */
export type BlockRunner = <Task extends BlockTask>(task: Task) => (local: BlockWorker<Task>) => Float64Array[];

export const MOST_BLOCKS = 32;

export const runBlocksHere: BlockRunner = (task) => (local) => {
  const outputs = new Float64Array(task.blocks * task.width);
  return Array.from({ length: task.blocks }, (_, block) => {
    const out = outputs.subarray(block * task.width, (block + 1) * task.width);
    local.runBlock(task, block, out);
    return out;
  });
};
