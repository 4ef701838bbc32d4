import { expect, test } from 'vitest';
import { BlockThreads } from '../../dist/parallel/block-threads.js';

const PROTOCOL = new URL('../../dist/parallel/block-protocol.js', import.meta.url);
/** A block writes its task's label, its own number, and 1 to show that it ran on the thread. */
const SCRIPT = `require('node:worker_threads').parentPort.once('message', async (data) =>
  (await import('${PROTOCOL}')).serveBlocks(data, () => ({ runBlock: (task, block, out) => {
    if (task.fails) throw new Error();
    out.set([task.label, block, 1]);
    Atomics.add(data.job, 0, 1);
  } })))`;
const here = { runBlock: (task, block, out) => out.set([task.label, block, 0]) };
const taskOf = (label, blocks) => ({ kind: 'probe', label, blocks, width: 3, seconds: 1 });
const rowsOf = (label, blocks, onThread) => Array.from({ length: blocks }, (_, block) => [label, block, onThread]);
const plain = (outputs) => outputs.map((out) => [...out]);

test('a thread works on offered tasks while the caller does something else, and keeps them apart', async () => {
  const done = new Int32Array(new SharedArrayBuffer(4));
  const threads = new BlockThreads(SCRIPT, done, 2);
  const first = threads.run(taskOf(1, 8));
  await expect.poll(() => Atomics.load(done, 0), { timeout: 60_000 }).toBe(8);
  expect(plain(first(here))).toEqual(rowsOf(1, 8, 1));

  const [second, third] = [threads.run(taskOf(2, 5)), threads.run(taskOf(3, 4))];
  await expect.poll(() => Atomics.load(done, 0), { timeout: 60_000 }).toBe(17);
  expect([third, second].map((finish) => plain(finish(here)))).toEqual([rowsOf(3, 4, 1), rowsOf(2, 5, 1)]);

  expect(plain(threads.run({ ...taskOf(4, 6), fails: true })(here))).toEqual(rowsOf(4, 6, 0));
  threads.stop();
});
