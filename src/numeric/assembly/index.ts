// What ../arena.ts calls directly.
export { addProduct, addWeightedRows, clear, combine, copy, dot, largestMagnitude, multiplyRows } from './linear';

export function firstFreeByte(): usize {
  return (__heap_base + 15) & ~15;
}
export { solveDual } from './newton';
