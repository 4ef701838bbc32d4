import { createRequire } from 'node:module';

export interface Scs {
  ScsSettings: new () => object;
  setDefaultSettings(settings: object): void;
  solve(data: object, cone: object, settings: object): { x: number[] };
}

/** Σ coefficient · variable + constant. */
export interface Affine {
  readonly terms: readonly (readonly [variable: number, coefficient: number])[];
  readonly constant: number;
}

/** At SCS's own 1e-4 the answers fall short, and 1e-6 only takes longer. */
const ACCURACY = 1e-5;

export function loadScs(): Promise<Scs> {
  return createRequire(import.meta.url)('scs-solver')();
}

/** Minimises Σ slope·x + ½ curvature·x² subject to rows that are zero or non-negative. */
export class Program {
  readonly slope: number[] = [];
  readonly curvature: number[] = [];
  readonly zero: Affine[] = [];
  readonly nonNegative: Affine[] = [];

  variable(slope: number, curvature: number): number {
    this.curvature.push(curvature);
    return this.slope.push(slope) - 1;
  }

  solve(scs: Scs): number[] {
    const rows = [...this.zero, ...this.nonNegative];
    const starts = new Array<number>(this.slope.length + 1).fill(0);
    for (const { terms } of rows) for (const [variable] of terms) starts[variable + 1]++;
    for (let j = 1; j < starts.length; j++) starts[j] += starts[j - 1];
    const next = [...starts];
    const [A_x, A_i] = [new Array<number>(starts.at(-1)!), new Array<number>(starts.at(-1)!)];
    rows.forEach(({ terms }, row) => {
      for (const [variable, coefficient] of terms) {
        A_x[next[variable]] = -coefficient;
        A_i[next[variable]++] = row;
      }
    });
    const diagonal = { P_x: this.curvature, P_i: this.slope.map((_, j) => j), P_p: starts.map((_, j) => j) };
    const sizes = { m: rows.length, n: this.slope.length };
    const data = { ...sizes, b: rows.map((row) => row.constant), c: this.slope, A_x, A_i, A_p: starts, ...diagonal };
    const settings = new scs.ScsSettings();
    scs.setDefaultSettings(settings);
    Object.assign(settings, { epsAbs: ACCURACY, epsRel: ACCURACY, verbose: 0 });
    return scs.solve(data, { z: this.zero.length, l: this.nonNegative.length }, settings).x;
  }
}
