import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A closing comment with the licence of every package in a bundle, from esbuild's metafile. */
export function licencesOf({ inputs }) {
  const folders = new Set(
    Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const notices = [...folders].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} (${license})\n${file ? readFileSync(join(folder, file), 'utf8').replaceAll('*/', '* /') : ''}`;
  });
  return notices.length > 0 ? `\n/*! Includes these packages.\n\n${notices.join('\n')}*/\n` : '';
}
