import { createHash } from 'node:crypto';

// JSON, with {"$": tag} for the plain data that JSON would change or lose.
const CONSTANTS = new Map<string, unknown>([
  ['undefined', undefined],
  ['NaN', NaN],
  ['Infinity', Infinity],
  ['-Infinity', -Infinity],
  ['-0', -0],
]);

/** Text from which `decode` gives back the same data, bit for bit. */
export function encode(data: unknown): string {
  return JSON.stringify(tag(data));
}

export function decode(text: string): unknown {
  return untag(JSON.parse(text));
}

export function contentHash(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

function tag(value: unknown): unknown {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (Object.is(value, -0)) return { $: '-0' };
  if (Number.isFinite(value)) return value;
  if (value === undefined || typeof value === 'number') return { $: String(value) };
  if (Array.isArray(value)) return Array.from(value, tag);
  if (value instanceof Float64Array)
    return { $: 'doubles', value: Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64') };
  if (!isPlainObject(value))
    throw new TypeError(`Jobs and results hold only plain data, not ${Object.prototype.toString.call(value)}`);
  const entries = Object.entries(value).map(([key, entry]) => [key, tag(entry)]);
  return '$' in value ? { $: 'entries', value: entries } : Object.fromEntries(entries);
}

function untag(json: unknown): unknown {
  if (Array.isArray(json)) return json.map(untag);
  if (!isPlainObject(json)) return json;
  const { $: name, value } = json;
  if (name === undefined) return Object.fromEntries(Object.entries(json).map(([key, entry]) => [key, untag(entry)]));
  if (name === 'entries') return Object.fromEntries(untag(value) as [string, unknown][]);
  // The copy aligns the bytes, which a slice of Node's buffer pool need not be.
  if (name === 'doubles' && typeof value === 'string')
    return new Float64Array(new Uint8Array(Buffer.from(value, 'base64')).buffer);
  if (typeof name === 'string' && CONSTANTS.has(name)) return CONSTANTS.get(name);
  throw new TypeError('the data has an unknown tag');
}
