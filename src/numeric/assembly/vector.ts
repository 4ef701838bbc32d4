// AssemblyScript: views of what ../arena.ts allocates. Each is only an address.

@unmanaged
export class Vector {
  @inline
  @operator('[]')
  get(i: i32): f64 {
    return load<f64>(changetype<usize>(this) + ((<usize>i) << 3));
  }

  @inline
  @operator('[]=')
  set(i: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + ((<usize>i) << 3), value);
  }

  /** The two entries at this offset in bytes. */
  @inline
  pair(offset: usize): v128 {
    return v128.load(changetype<usize>(this) + offset);
  }

  @inline
  setPair(offset: usize, value: v128): void {
    v128.store(changetype<usize>(this) + offset, value);
  }

  @inline
  from(i: i32): Vector {
    return changetype<Vector>(changetype<usize>(this) + ((<usize>i) << 3));
  }
}

/** A field that is allocated with its object, as long as that object's `length`. */
export type OwnVector = Vector;

/** A copy of a plain array, which lasts for one call. The kernel may overwrite it. */
@final
@unmanaged
export class Input extends Vector {
  @inline
  get length(): i32 {
    return load<i32>(changetype<usize>(this) - 4);
  }
}

/** The same, copied back afterwards. */
export type Output = Input;

/** Zeroed room for the fields that a function returns, which are read at once. */
export function result<Fields>(): Fields {
  const room = memory.data(128, 16);
  memory.fill(room, 0, offsetof<Fields>());
  return changetype<Fields>(room);
}

/** Rows of one even length. Its shape stands just before its first entry. */
@final
@unmanaged
export class Matrix {
  @inline
  get rowCount(): i32 {
    return load<i32>(changetype<usize>(this) - 8);
  }

  @inline
  get length(): i32 {
    return load<i32>(changetype<usize>(this) - 4);
  }

  /** Lays the same memory out anew. */
  set length(length: i32) {
    store<i32>(changetype<usize>(this) - 4, length);
  }

  @inline
  row(j: i32): Vector {
    return changetype<Vector>(this).from(j * this.length);
  }
}

/** Objects, or whole numbers. */
@final
@unmanaged
export class List<Item> {
  @inline
  @operator('[]')
  get(i: i32): Item {
    return load<Item>(changetype<usize>(this) + ((<usize>i) << 2));
  }

  @inline
  @operator('[]=')
  set(i: i32, item: Item): void {
    store<Item>(changetype<usize>(this) + ((<usize>i) << 2), item);
  }
}

/** The even length that holds so many entries. */
export function padded(count: i32): i32 {
  return count + (count & 1);
}

export function bytesOf(length: i32): usize {
  return (<usize>length) << 3;
}
