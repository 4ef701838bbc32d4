import { expect, test } from 'vitest';
import { requireFinite } from '../../src/cli/io/output.js';

test.each([
  [{ fv: { value: NaN } }, '"value" came out as NaN'],
  [{ trades: [[0], [1, -Infinity]] }, '"trades" came out as -Infinity'],
  [{ bands: [null, { low: Float64Array.of(1, NaN) }] }, '"low" came out as NaN'],
])('a number that is not finite is never printed', (document, message) => {
  expect(() => requireFinite(document)).toThrow(message);
  expect(() => requireFinite(JSON.parse(JSON.stringify(document)))).not.toThrow();
});
