export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function norm(a: ArrayLike<number>): number {
  return Math.sqrt(dot(a, a));
}

/** The norm of the entries from `from` up to, and without, `to`. */
export function lengthOf(y: Float64Array, from: number, to: number): number {
  let squares = 0;
  for (let i = from; i < to; i++) squares += y[i] * y[i];
  return Math.sqrt(squares);
}

export function distance(a: Float64Array, b: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < a.length; i++) squares += (a[i] - b[i]) ** 2;
  return Math.sqrt(squares);
}

/** out += scale · x */
export function addScaled(scale: number, x: ArrayLike<number>, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] += scale * x[i];
}

/** Faster than `set` on the short vectors of inner stages. */
export function copy(x: ArrayLike<number>, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = x[i];
}

export function allFinite(x: ArrayLike<number>, except: number = NaN): boolean {
  for (let i = 0; i < x.length; i++) if (!Number.isFinite(x[i]) && x[i] !== except) return false;
  return true;
}

/** Faster than `fill` on the short vectors of inner stages. */
export function clear(out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = 0;
}

export function clamp(value: number, least: number, most: number): number {
  return value < least ? least : value > most ? most : value;
}

export const isIndex = (index: number, count: number): boolean =>
  Number.isInteger(index) && index >= 0 && index < count;
