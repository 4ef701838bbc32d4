import { Random } from '../../src/numeric/random.js';
import { inRandomUnits } from './random-problems.js';
import type { SofDocument } from './sof-builder.js';

/**
 * The same problem with its rows and variables in random units from 10⁻⁶ to 10⁹ (the same draw three times), and
 * its objective times a `factor` from 10⁻¹⁵ to 10¹⁵.
 */
export function inExtremeUnits(original: SofDocument, seed: number): { document: SofDocument; factor: number } {
  let document = original;
  for (let k = 0; k < 3; k++) document = inRandomUnits(document, seed).document;
  const factor = 10 ** (30 * new Random(seed, 1).uniform() - 15);
  for (const { subproblem } of Object.values(document.subproblems)) {
    subproblem.objective = JSON.parse(JSON.stringify(subproblem.objective), (key, value) =>
      key === 'coefficient' || key === 'constant' ? value * factor : value,
    );
  }
  return { document, factor };
}
