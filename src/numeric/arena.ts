import { InputError } from '../errors.js';
import { fromBase64 } from '../host.js';
import { KERNELS_BASE64 } from './module.generated.js';

const PAGE_BYTES = 65_536;
const [LEAST_PAGES, MOST_PAGES] = [512, 32_768];
/** Before its first entry a matrix has room for its shape, which keeps the entries aligned. */
const HEADER_BYTES = 16;

/** A vector that the SIMD kernels can reach. */
export interface Vector {
  /** The entries, followed by one zero where that makes the length even. */
  readonly data: Float64Array;
  readonly address: number;
  /** The even, padded length. */
  readonly length: number;
}

/** Rows of equal length, stored one after another. */
export class RowMatrix {
  private views?: Vector[];

  /** @param length The even, padded length of a row. */
  constructor(
    private readonly buffer: ArrayBufferLike,
    readonly address: number,
    readonly rowCount: number,
    readonly length: number,
  ) {}

  /** Made on demand, since a long history has thousands. */
  get rows(): readonly Vector[] {
    return (this.views ??= Array.from({ length: this.rowCount }, (_, row) =>
      vectorAt(this.buffer, this.address + 8 * row * this.length, this.length),
    ));
  }
}

function vectorAt(buffer: ArrayBufferLike, address: number, length: number): Vector {
  return { data: new Float64Array(buffer, address, length), address, length };
}

/** Objects or whole numbers that the kernels can reach. An object is entered by its address. */
export interface List {
  readonly data: Int32Array;
  readonly address: number;
}

/** An object whose fields lie in an arena. The build derives a class from this for each class of the kernels. */
export class Struct {
  readonly address: number;
  protected readonly kernels: Arena['kernels'];
  /** The whole memory, and this object's place in each view of it. */
  protected readonly doubles: Float64Array;
  protected readonly words: Int32Array;
  protected readonly bytes: Uint8Array;
  protected readonly double: number;
  protected readonly word: number;

  constructor(
    readonly arena: Arena,
    size: number,
  ) {
    this.address = arena.enter(this, size);
    this.kernels = arena.kernels;
    this.doubles = arena.doubles;
    this.words = arena.words;
    this.bytes = arena.bytes;
    this.double = this.address >> 3;
    this.word = this.address >> 2;
  }
}

export type Kernel = (...args: number[]) => number;

let compiled: WebAssembly.Module | undefined;
const idle: Arena[] = [];

const NO_ADDRESS_SPACE =
  'The system gives too little address space for WebAssembly. Raise its limit (ulimit -v), or start Node with ' +
  '--disable-wasm-trap-handler.';

/** The even length that holds so many entries. */
export function padded(count: number): number {
  return count + (count & 1);
}

/** Shared memory grows without detaching the views handed out. It reserves its maximum, so a tight system gets less. */
function createMemory(): WebAssembly.Memory {
  for (let maximum = MOST_PAGES; maximum >= LEAST_PAGES; maximum /= 4) {
    try {
      return new WebAssembly.Memory({ initial: 1, maximum, shared: true });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  throw new InputError(NO_ADDRESS_SPACE);
}

/** WebAssembly memory for one job, with the kernels that work on it. Vectors of different arenas do not mix. */
export class Arena {
  readonly kernels: Readonly<Record<string, Kernel>>;
  /** Views of the whole memory. When it grows they are replaced, and the old ones still reach what they did. */
  doubles!: Float64Array;
  words!: Int32Array;
  bytes!: Uint8Array;
  private readonly memory: WebAssembly.Memory = createMemory();
  private readonly structs: Map<number, Struct> = new Map();
  private buffer!: ArrayBufferLike;
  private used: number;
  private readonly firstFree: number;

  private constructor() {
    compiled ??= new WebAssembly.Module(fromBase64(KERNELS_BASE64));
    const imports: WebAssembly.Imports = { env: { memory: this.memory } };
    // A function that the kernels only declare is the method of that name, of its first argument.
    for (const { module, name } of WebAssembly.Module.imports(compiled))
      (imports[module] ??= {})[name] ??= (address: number, ...rest: number[]) =>
        (this.structAt(address) as unknown as Record<string, Kernel>)[name](...rest);
    this.kernels = new WebAssembly.Instance(compiled, imports).exports as Arena['kernels'];
    this.used = this.firstFree = this.kernels.firstFreeByte();
    this.view();
  }

  static acquire(): Arena {
    return idle.pop() ?? new Arena();
  }

  /** Lends an arena to `work`. Copy out whatever must outlive the call. */
  static using<Result>(work: (arena: Arena) => Result): Result {
    const arena = Arena.acquire();
    try {
      return work(arena);
    } finally {
      arena.release();
    }
  }

  /** Hands the memory back for reuse; its vectors must not be touched afterwards. */
  release(): void {
    this.used = this.firstFree;
    if (this.structs.size > 0) this.structs.clear();
    idle.push(this);
  }

  /** A vector of zeros, or a copy of the given values, with zeros after them up to `size`. */
  vector(
    source: number | ArrayLike<number>,
    size: number = typeof source === 'number' ? source : source.length,
  ): Vector {
    const length = padded(size);
    const address = this.zeros(length);
    const vector = vectorAt(this.buffer, address, length);
    if (typeof source !== 'number') vector.data.set(source);
    return vector;
  }

  /** A matrix of zeros. */
  matrix(rowCount: number, columns: number): RowMatrix {
    const length = padded(columns);
    const address = this.zeros(HEADER_BYTES / 8 + rowCount * length) + HEADER_BYTES;
    this.words.set([rowCount, length], address / 4 - 2);
    return new RowMatrix(this.buffer, address, rowCount, length);
  }

  /** An empty list, or one of the given items. */
  list(source: number | ArrayLike<number | Struct | null>): List {
    const length = typeof source === 'number' ? source : source.length;
    const address = this.zeros(Math.ceil(length / 2));
    const data = this.words.subarray(address / 4, address / 4 + length);
    if (typeof source !== 'number')
      data.set(Array.from(source, (item) => (typeof item === 'number' ? item : (item?.address ?? 0))));
    return { data, address };
  }

  /** The address of so many zeros. */
  zeros(count: number): number {
    const address = this.reserve(8 * padded(count));
    this.kernels.clear(address, padded(count));
    return address;
  }

  /** Copies numbers in for one call, after their count, and returns their address. */
  borrow(values: ArrayLike<number>): number {
    const address = this.reserve(HEADER_BYTES + 8 * padded(values.length)) + HEADER_BYTES;
    this.words[address / 4 - 1] = values.length;
    if (values.length % 2 === 1) this.doubles[address / 8 + values.length] = 0;
    this.doubles.set(values, address / 8);
    return address;
  }

  giveBack(address: number, out: Float64Array): void {
    out.set(new Float64Array(this.buffer, address, out.length));
  }

  /** Frees the memory from the first thing borrowed onwards. */
  endLoans(address: number): void {
    this.used = address - HEADER_BYTES;
  }

  /** Gives an object its address. */
  enter(struct: Struct, size: number): number {
    const address = this.zeros(Math.ceil(size / 8));
    this.structs.set(address, struct);
    return address;
  }

  structAt(address: number): Struct | null {
    return this.structs.get(address) ?? null;
  }

  dot(x: Vector, y: Vector): number {
    return this.kernels.dot(x.address, y.address, x.length);
  }

  largestMagnitude(x: Vector): number {
    return this.kernels.largestMagnitude(x.address, x.length);
  }

  /** out = a·x + b·y. `out` may be `x` or `y`. */
  combine(out: Vector, a: number, x: Vector, b: number, y: Vector): void {
    this.kernels.combine(out.address, a, x.address, b, y.address, out.length);
  }

  /** out = base + scale·(x ∘ y). */
  addProduct(out: Vector, base: Vector, scale: number, x: Vector, y: Vector): void {
    this.kernels.addProduct(out.address, base.address, scale, x.address, y.address, out.length);
  }

  copy(out: Vector, x: Vector): void {
    this.kernels.copy(out.address, x.address, out.length);
  }

  clear(out: Vector): void {
    this.kernels.clear(out.address, out.length);
  }

  /** out[j] = row j · x, for the first `rowCount` rows. */
  multiply(out: Vector, matrix: RowMatrix, x: Vector, rowCount: number = matrix.rowCount): void {
    this.kernels.multiplyRows(out.address, matrix.address, x.address, rowCount, matrix.length);
  }

  /** out += Σ weights[j] · row j, for the first `rowCount` rows. */
  addRows(out: Vector, matrix: RowMatrix, weights: Vector, rowCount: number = matrix.rowCount): void {
    this.kernels.addWeightedRows(out.address, out.address, matrix.address, weights.address, rowCount, matrix.length);
  }

  private view(): void {
    const buffer = (this.buffer = this.memory.buffer);
    [this.doubles, this.words, this.bytes] = [new Float64Array(buffer), new Int32Array(buffer), new Uint8Array(buffer)];
  }

  private reserve(bytes: number): number {
    const address = this.used;
    if (address + bytes > this.bytes.length) this.grow(Math.ceil((address + bytes) / PAGE_BYTES));
    this.used += bytes;
    return address;
  }

  private grow(pages: number): void {
    if (pages > MOST_PAGES)
      throw new InputError('The problem needs over 2 GB of working memory. Use fewer assets or rows.');
    try {
      this.memory.grow(Math.min(MOST_PAGES, 2 ** Math.ceil(Math.log2(pages))) - this.bytes.length / PAGE_BYTES);
    } catch {
      throw new InputError(
        'The problem needs more memory than the system gives. Raise its limit (ulimit -v), or use fewer assets or rows.',
      );
    }
    this.view();
  }
}
