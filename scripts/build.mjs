// Compiles the SIMD kernels into a module, the library with tsc, and the page and the command into bundles.
import { Buffer } from 'node:buffer';
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';
import { build } from 'esbuild';
import { buildPage } from './build-page.mjs';
import { embed } from './embed.mjs';

async function compileKernels() {
  let binary;
  const { error, stderr } = await asc.main(
    [
      ...['src/numeric/assembly/index.ts', '--outFile', 'kernels.wasm', '-O3', '--noAssert', '--runtime', 'stub'],
      ...['--enable', 'simd,threads', '--importMemory', '--sharedMemory', '--noExportMemory'],
      ...['--initialMemory', '1', '--maximumMemory', '32768'],
    ],
    { writeFile: (_name, contents) => void (binary = contents) },
  );
  if (error) throw new Error(stderr.toString());
  const base64 = Buffer.from(binary).toString('base64');
  writeFileSync('src/numeric/kernels.generated.ts', `export const KERNELS_BASE64: string =\n  '${base64}';\n`);
}

function compileLibrary() {
  rmSync('dist', { recursive: true, force: true });
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { stdio: 'inherit' });
}

// The type of the settings is mapped from their table, and an editor would show no help for its fields.
async function documentSettings() {
  const { ENTRIES } = await import('../dist/portfolio/settings/table.js');
  const { inOptionWords } = await import('../dist/workflow/library-options.js');
  const path = 'dist/portfolio/settings/table.d.ts';
  const mapped = /(?<=type PortfolioSettings = \{\n)\s*readonly \[Name in \w+\]\?: (.*);/;
  const declarations = readFileSync(path, 'utf8');
  const [, type] = mapped.exec(declarations) ?? [];
  if (!type) throw new Error(`${path} no longer declares PortfolioSettings as a mapped type.`);
  const fields = ENTRIES.map(([name, { form, help }]) => {
    const comment = inOptionWords(form.default === undefined ? help : `${help} (default: ${form.default})`);
    return `    /** ${comment.replaceAll('*/', '*\\/')} */\n    readonly ${name}?: ${type.replace(/\bName\b/g, `'${name}'`)};`;
  });
  writeFileSync(
    path,
    declarations.replace(mapped, () => fields.join('\n')),
  );
}

// Threads load the library's own files, so bundled code keeps the URL of the module that it came from.
const keepModuleUrls = {
  name: 'keep-module-urls',
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const compiled = relative('src', path).replaceAll(sep, '/').replace(/\.ts$/, '.js');
      const url = `new URL('../${compiled}', require('node:url').pathToFileURL(__filename)).href`;
      return { contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', url), loader: 'ts' };
    }),
};

// Help needs only the flags, and each command imports its work lazily.
const leaveOutActions = {
  name: 'leave-out-actions',
  setup: (bundler) =>
    bundler.onResolve({ filter: /./ }, ({ kind }) => (kind === 'dynamic-import' ? { external: true } : undefined)),
};

// Every fit needs a few functions of simple-statistics, and loading the whole package would cost 8 ms.
const STATISTICS = createRequire(import.meta.url)
  .resolve('simple-statistics')
  .replace(/\.cjs$/, '.mjs');
const includeStatistics = {
  name: 'include-statistics',
  setup: (bundler) => {
    bundler.onResolve({ filter: /^simple-statistics$/ }, () => ({ path: STATISTICS, sideEffects: false }));
    const licence = readFileSync(join(STATISTICS, '../../LICENSE'), 'utf8');
    bundler.initialOptions.footer = { js: `/* Includes parts of simple-statistics.\n\n${licence}*/` };
  },
};

const LAUNCHER = `#!/usr/bin/env node
const asksForHelp = process.argv.length <= 4 && ['--help', '-h', '--version'].includes(process.argv.at(-1));
require(asksForHelp ? './help.js' : './run.js');
`;

// Node spends a millisecond on each ES module, a third of a typical run. A CommonJS bundle is one file that still
// loads each package only when it is needed. Packages that are ES modules alone must come in through import().
async function bundleCommand() {
  const bundle = (outfile, ...plugins) =>
    build({
      entryPoints: ['src/cli/main.ts'],
      outfile,
      bundle: true,
      format: 'cjs',
      platform: 'node',
      target: 'node20',
      packages: 'external',
      plugins: [keepModuleUrls, ...plugins],
    });
  rmSync('dist/cli', { recursive: true });
  await bundle('dist/cli/run.js', includeStatistics);
  await bundle('dist/cli/help.js', leaveOutActions);
  writeFileSync('dist/cli/package.json', '{ "type": "commonjs" }\n');
  writeFileSync('dist/cli/main.js', LAUNCHER, { mode: 0o755 });
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
await compileKernels();
compileLibrary();
await documentSettings();
await embed();
await buildPage();
await bundleCommand();
