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

/** `crypto.randomUUID` is missing on pages served without TLS. */
export function uniqueName(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}
