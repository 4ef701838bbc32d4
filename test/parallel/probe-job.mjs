// A kind of job for the tests. It is JavaScript on the built package, since threads cannot load TypeScript.
import { threadId } from 'node:worker_threads';
import { z } from 'zod';
import { InfeasibleError, InputError } from '../../dist/errors.js';
import { fitOptionsSchema, returnTableSchema } from '../../dist/studies/job-schemas.js';
import { fitModel } from '../../dist/returns/fit/fit.js';

const schema = z.object({
  echo: z.unknown().optional(),
  busyMilliseconds: z.number().default(0),
  fail: z.enum(['input', 'infeasible', 'fault', 'crash']).optional(),
  tellPlace: z.boolean().optional(),
  table: returnTableSchema.optional(),
  fit: fitOptionsSchema.optional(),
});

export const probeJob = {
  name: 'probe',
  module: import.meta.url,
  parse: (data) => schema.parse(data),
  run({ echo, busyMilliseconds, fail, tellPlace, table, fit }) {
    // Blocks the thread, as a solve does.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, busyMilliseconds);
    if (fail === 'input') throw new InputError('bad input');
    if (fail === 'infeasible') throw new InfeasibleError('no way', ['floor', 'cap']);
    if (fail === 'fault') throw new RangeError('our fault');
    // An uncaught error ends the thread, as running out of memory does.
    if (fail === 'crash')
      return new Promise(() =>
        process.nextTick(() => {
          throw new Error('crashed');
        }),
      );
    return { echo, model: table && fitModel(table, fit).model, ...(tellPlace && { threadId, pid: process.pid }) };
  },
};
