// In the library, the build replaces this module by one that holds HiGHS itself, so that a bundle needs no second file.
import type { Highs } from 'highs';

export async function startHighs(): Promise<Highs> {
  // The package's types describe its CommonJS build, whose default export is nested once more.
  return ((await import('highs')).default as unknown as () => Promise<Highs>)();
}
