// The little that differs between Node and a browser, and needs no module of Node's.

/** Lets timers and messages through. */
export function yieldToEvents(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    // A timer would wait 4 ms.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

/** The threads that can run at once. A browser gets none of ours. */
export function cores(): number {
  return globalThis.process?.getBuiltinModule?.('node:os').availableParallelism() ?? 1;
}

/** The bytes of address space that `ulimit -v` still allows. */
export function addressRoom(): number {
  try {
    const read = (name: string): string =>
      process.getBuiltinModule('node:fs').readFileSync(`/proc/self/${name}`, 'latin1');
    const limit = /^Max address space +(\d+)/m.exec(read('limits'));
    return limit ? Number(limit[1]) - 1024 * Number(/^VmSize:\s*(\d+)/m.exec(read('status'))![1]) : Infinity;
  } catch {
    return Infinity;
  }
}

/** A thread reserves about 0.75 GB before it has any data, and Node aborts if it cannot. The caller needs room too. */
export function threadsThatFit(wanted: number): number {
  return Math.max(1, Math.min(wanted, Math.floor(addressRoom() / 1.25e9) - 1));
}

/** `crypto.randomUUID` is missing on pages served without TLS. */
export function uniqueName(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  // Node's own decoder saves milliseconds at every start.
  if (globalThis.Buffer) return new Uint8Array(globalThis.Buffer.from(text, 'base64'));
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}
