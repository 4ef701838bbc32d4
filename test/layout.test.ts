import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';

const SOURCE = fileURLToPath(new URL('../src', import.meta.url));
const MOST_FILES_IN_A_FOLDER = 20;

const files = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' }).filter((path) =>
  statSync(join(SOURCE, path)).isFile(),
);

/** The source files that `file` imports, whether for values or for types, at once or lazily. */
function importsOf(file: string): string[] {
  const { importedFiles } = ts.preProcessFile(readFileSync(join(SOURCE, file), 'utf8'));
  return importedFiles
    .filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => relative(SOURCE, join(SOURCE, dirname(file), fileName.replace(/\.js$/, '.ts'))));
}

/** One circle for each import that leads back into the path of a depth-first search. */
function findCircles(imports: ReadonlyMap<string, readonly string[]>): string[] {
  const circles: string[] = [];
  const visited = new Set<string>();
  const visit = (file: string, path: readonly string[]): void => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' -> '));
    if (visited.has(file)) return;
    visited.add(file);
    for (const imported of new Set(imports.get(file))) visit(imported, [...path, file]);
  };
  for (const file of imports.keys()) visit(file, []);
  return circles;
}

describe('the layout of the source', () => {
  it('has no import circles', () => {
    const imports = new Map(files.filter((file) => file.endsWith('.ts')).map((file) => [file, importsOf(file)]));
    expect(imports.get('index.ts')).toContain(join('engine', 'dsa', 'solve.ts'));
    expect(findCircles(imports)).toEqual([]);
  });

  it("has no circles among portfolio's folders", () => {
    const imports = new Map<string, string[]>();
    for (const file of files.filter((one) => one.startsWith('portfolio'))) {
      const others = importsOf(file)
        .map(dirname)
        .filter((folder) => folder !== dirname(file));
      imports.set(dirname(file), [...(imports.get(dirname(file)) ?? []), ...others]);
    }
    expect(imports.get(join('portfolio', 'step'))).toContain(join('portfolio', 'limits'));
    expect(findCircles(imports)).toEqual([]);
  });

  it('would show a circle, and takes two ways to one file for none', () => {
    const imports = new Map(Object.entries({ a: ['b', 'c'], b: ['d'], c: ['d', 'e'], e: ['c'] }));
    expect(findCircles(imports)).toEqual(['c -> e -> c']);
  });

  it(`has at most ${MOST_FILES_IN_A_FOLDER} files in a folder`, () => {
    const counts = new Map<string, number>();
    for (const folder of files.map(dirname)) counts.set(folder, (counts.get(folder) ?? 0) + 1);
    expect([...counts].filter(([, count]) => count > MOST_FILES_IN_A_FOLDER)).toEqual([]);
  });
});
