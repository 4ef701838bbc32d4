import { InputError } from '../errors.js';
import type { Method, MethodName } from '../portfolio/method.js';

/** Methods load on demand: SDDP brings an LP solver with it. */
export async function loadMethod(name: MethodName): Promise<Method> {
  if (name === 'dsa') return (await import('../portfolio/tuned/solve.js')).solveTuned;
  throw new InputError(`method must be dsa, dsa-paper or sddp, not "${name}".`);
}
