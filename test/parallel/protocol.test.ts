import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode } from '../../src/parallel/codec.js';
import { packJobs, readOutcome, unpackJob } from '../../src/parallel/protocol.js';
import { simulateMarket } from '../../src/returns/simulate.js';

test('any plain data survives encoding', () => {
  const key = fc.oneof(fc.constantFrom('$', 'value'), fc.string());
  const leaves = [fc.double(), fc.string({ unit: 'binary' }), fc.constantFrom(undefined, null, true, -0, NaN, 'NaN')];
  fc.assert(
    fc.property(fc.anything({ key, values: [...leaves, fc.float64Array()] }), (data) => {
      expect(decode(encode(data))).toEqual(data);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a view is encoded without the rest of its buffer', () => {
  expect(decode(encode(Float64Array.of(1, NaN, -0, 4).subarray(1, 3)))).toEqual(Float64Array.of(NaN, -0));
});

test.each([() => 1, new Map(), new Date(0), 1n])('%s is refused, not mangled', (value) => {
  expect(() => encode({ value })).toThrow(/only plain data/);
});

test('large data is packed once, and ids follow content', () => {
  const table = simulateMarket({ assets: 10, weeks: 100 });
  const jobs = [1, 2, 1].map((seed) => ({ table: structuredClone(table), seed }));
  const { tickets, shared } = packJobs('probe', jobs);
  expect(shared.size).toBe(1);
  expect(JSON.stringify(tickets[0]).length).toBeLessThan(300);
  expect(unpackJob(tickets[1].envelope, [...shared.values()].map(decode))).toStrictEqual(jobs[1]);
  expect(tickets.map(({ id }) => id === tickets[0].id)).toEqual([true, false, true]);
  expect(packJobs('other', jobs).tickets[0].id).not.toBe(tickets[0].id);
  jobs[0].table.returns[9][99] = NaN;
  expect(packJobs('probe', jobs).tickets[0].id).not.toBe(tickets[0].id);
});

test('damaged outcomes are not taken for results', () => {
  expect(readOutcome(encode({ result: NaN }))).toEqual({ result: NaN });
  for (const text of ['', '{"res', '[]', '{"failure":1}', '{"result":{"$":"code"}}'])
    expect(readOutcome(text)).toBeUndefined();
});
