import { InputError } from '../errors.js';
import type { Method, MethodName } from '../portfolio/method.js';

/** Methods load on demand: SDDP brings an LP solver with it. */
export async function loadMethod(name: MethodName): Promise<Method> {
  if (name === 'dsa') return (await import('../portfolio/tuned/solve.js')).solveTuned;
  if (name === 'dsa-paper') return (await import('../portfolio/paper/solve.js')).solveAsPrinted;
  if (name === 'sddp') return (await import('../portfolio/sddp/solve.js')).solveWithSddp;
  throw new InputError(`method must be dsa, dsa-paper or sddp, not "${name}".`);
}
