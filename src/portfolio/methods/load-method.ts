import { InputError } from '../../errors.js';
import type { Method, MethodName } from '../planning/method.js';

/** Methods load on demand: SDDP brings an LP solver with it. */
export async function loadMethod(name: MethodName): Promise<Method> {
  if (name === 'dsa') return (await import('./optimise.js')).solveTuned;
  if (name === 'dsa-paper') return (await import('./paper/solve.js')).solveAsPrinted;
  if (name === 'sddp') return (await import('./sddp/solve.js')).solveWithSddp;
  throw new InputError(`method must be dsa, dsa-paper or sddp, not "${name}".`);
}
