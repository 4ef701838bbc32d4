import { availableParallelism } from 'node:os';
import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { InputError } from '../errors.js';
import { threadsThatFit } from '../host.js';
import { MOST_BLOCKS, runBlocksHere, type BlockRunner, type BlockTask } from './blocks.js';
import * as protocol from './block-protocol.js';

const { FINISHED, FAILED, COUNTERS } = protocol;
/** Nominal seconds of work that repay starting threads, and that repay handing one task round. */
const WORTH_STARTING = 0.3;
const WORTH_SHARING = 2e-4;
const MOST_DEFAULT_THREADS = 8;

/** Threads that wait for a job. */
const spare: Worker[] = [];

function startThread(script: URL | string): Worker {
  const worker = new Worker(script, { eval: typeof script === 'string', execArgv: [] });
  // A thread that cannot start claims no block, and the others do its share.
  worker.on('error', () => undefined).unref();
  return worker;
}

function defaultThreads(): number {
  return Math.min(availableParallelism(), MOST_DEFAULT_THREADS);
}

/**
 * Threads that share the blocks of a task with the calling thread. The solver's loop is synchronous and its tasks
 * take about a millisecond, so they pass through shared memory, not through a pool of promises.
 */
export class BlockThreads {
  private readonly posted: Int32Array = new Int32Array(new SharedArrayBuffer(4));
  /** The room of the last task to finish, which the next may use. */
  private spareOutputs?: Float64Array;
  private members: { readonly worker: Worker; readonly port: MessagePort }[] | undefined;
  private worked: number = 0;

  /** @param script An address, or the code itself. It calls `serveBlocks`, and builds its workers from `job`. */
  constructor(
    private readonly script: URL | string,
    private readonly job: unknown,
    private threads: number = defaultThreads(),
  ) {
    if (!Number.isInteger(threads) || threads < 1)
      throw new InputError(`threads must be a whole number of 1 or more, not ${threads}.`);
  }

  /** Starts the threads of the next job, which must have this script, while its data is still being read. */
  static startEarly(script: URL | string, threads: number = defaultThreads()): void {
    while (spare.length < Math.min(threadsThatFit(threads), MOST_BLOCKS) - 1) spare.push(startThread(script));
  }

  readonly run: BlockRunner = (task) => {
    this.worked += task.seconds;
    if (this.threads === 1 || this.worked < WORTH_STARTING || task.seconds < WORTH_SHARING) return runBlocksHere(task);
    const posting = this.post(task);
    const { counters } = posting;
    return (local) => {
      protocol.workThrough(posting, local);
      const patience = 1000 * (10 + 10 * task.seconds);
      let finished = Atomics.load(counters, FINISHED);
      while (finished < task.blocks && this.threads > 1 && protocol.awaitChange(counters, FINISHED, finished, patience))
        finished = Atomics.load(counters, FINISHED);
      if (finished < task.blocks || Atomics.load(counters, FAILED)) {
        this.stop();
        return runBlocksHere(task)(local);
      }
      this.spareOutputs = posting.outputs;
      return Array.from({ length: task.blocks }, (_, block) => protocol.outputOf(posting, block));
    };
  };

  /** Starts the threads now, for work that is sure to repay them. */
  warmUp(): void {
    this.worked = WORTH_STARTING;
    if (this.threads > 1) this.members ??= this.start();
  }

  stop(): void {
    this.threads = 1;
    for (const { worker, port } of this.members ?? []) {
      port.close();
      void worker.terminate();
    }
    this.members = [];
  }

  private post(task: BlockTask): protocol.Posting {
    const [room, size] = [this.spareOutputs, task.blocks * task.width];
    const outputs = room && room.length >= size ? room : new Float64Array(new SharedArrayBuffer(8 * size));
    this.spareOutputs = undefined;
    const posting = { task, outputs, counters: new Int32Array(new SharedArrayBuffer(4 * COUNTERS)) };
    for (const { port } of (this.members ??= this.start())) port.postMessage(posting);
    Atomics.add(this.posted, 0, 1);
    Atomics.notify(this.posted, 0);
    return posting;
  }

  private start(): NonNullable<BlockThreads['members']> {
    return Array.from({ length: Math.min(threadsThatFit(this.threads), MOST_BLOCKS) - 1 }, () => {
      const { port1, port2 } = new MessageChannel();
      const workerData: protocol.ThreadData<unknown> = { posted: this.posted, job: this.job, port: port2 };
      const worker = spare.pop() ?? startThread(this.script);
      worker.postMessage(workerData, [port2]);
      return { worker, port: port1 };
    });
  }
}
