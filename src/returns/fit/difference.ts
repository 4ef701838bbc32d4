import { addMultiple } from '../../numeric/kernels.generated.js';

export function difference(from: Float64Array, taken: Float64Array): Float64Array {
  const left = from.slice();
  addMultiple(left, -1, taken);
  return left;
}
