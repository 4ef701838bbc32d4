export function startsWith(bytes: Uint8Array, prefix: readonly number[], from: number = 0): boolean {
  return prefix.every((byte, index) => bytes[from + index] === byte);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

const [DECODER, ENCODER] = [new TextDecoder('utf-8', { ignoreBOM: true }), new TextEncoder()];
/** Up to this many bytes of ASCII are quicker to join by hand. */
const SHORT = 12;

export const bytesOf = (text: string): Uint8Array => ENCODER.encode(text);

export function textOf(bytes: Uint8Array, start: number = 0, end: number = bytes.length): string {
  let text = '';
  let at = start;
  if (end - start <= SHORT) while (at < end && bytes[at] < 0x80) text += String.fromCharCode(bytes[at++]);
  return at === end ? text : DECODER.decode(bytes.subarray(start, end));
}
