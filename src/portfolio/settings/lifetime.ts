import { checked, type Range } from './per-asset.js';

export const AGE: Range = { expected: 'from 0 to 110 years', accepts: (x) => x >= 0 && x <= 110 };
export const LIFESPAN: Range = { expected: 'from 50 to 120 years', accepts: (x) => x >= 50 && x <= 120 };
export const USUAL_LIFESPAN = 88;
/** Of Gompertz's law, in years. */
const DISPERSION = 10;
/** A default horizon is outlived with this chance. */
const OUTLIVED = 0.05;

/** The chance of being alive after so many years, by Gompertz's law. `lifespan` is the most common age at death. */
export function survival(age: number, lifespan: number, years: number): number {
  return Math.exp(-Math.exp((age - lifespan) / DISPERSION) * Math.expm1(years / DISPERSION));
}

export function horizonAt(age: number, lifespan: number = USUAL_LIFESPAN): string {
  const toMode = checked('lifespan', lifespan, LIFESPAN) - checked('age', age, AGE);
  return `${Math.ceil(DISPERSION * Math.log1p(-Math.log(OUTLIVED) * Math.exp(toMode / DISPERSION)))}y`;
}
