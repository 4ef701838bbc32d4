/** The content of a file, with the name by which messages refer to it. */
export interface NamedBytes {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** A path, `-` for standard input, or a file's content. */
export type FileSource = string | Uint8Array | NamedBytes;

export const STANDARD_INPUT = 'standard input';

/** Gets a source's bytes. Standard input can be read once only, so pass the result on in place of the source. */
export async function loadSource(source: FileSource): Promise<NamedBytes> {
  if (source instanceof Uint8Array) return { name: 'data', bytes: source };
  if (typeof source !== 'string') return source;
  // Only these need Node.
  const { readPath, readStandardInput } = await import('./read-path.js');
  if (source === '-') return { name: STANDARD_INPUT, bytes: await readStandardInput(STANDARD_INPUT) };
  return { name: source, bytes: await readPath(source) };
}
