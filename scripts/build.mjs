// Compiles the SIMD kernels into a module, the library with tsc, and the page and the command into bundles.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildKernels } from './build-kernels.mjs';
import { buildPage } from './build-page.mjs';
import { embed } from './embed.mjs';
import { licencesOf } from './licences.mjs';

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

// Nearly every run needs these, and inside the bundle they share its cache of compiled code.
const BUNDLED_PACKAGES = /^(commander|ml-matrix|simple-statistics)$/;
const leaveOutPackages = {
  name: 'leave-out-packages',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, importer, kind }) =>
      kind === 'entry-point' || BUNDLED_PACKAGES.test(path) || importer.includes('node_modules')
        ? undefined
        : { external: true },
    ),
};

// Commander loads this module of Node's, which takes milliseconds, for a kind of subcommand that we do not have.
const withoutSubprocesses = {
  name: 'without-subprocesses',
  setup: (bundler) => {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes('commander') ? { path, namespace: 'empty' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'empty' }, () => ({ contents: '' }));
  },
};

// A thread starts far sooner from the command's bundle, and its cache, than from the library's many files.
const bundledThread = {
  name: 'bundled-thread',
  setup: (bundler) =>
    bundler.onLoad({ filter: /thread-script\.ts$/ }, () => ({
      contents: `export const THREAD_SCRIPT = new URL('thread.js', require('node:url').pathToFileURL(__filename));`,
    })),
};

// Node spends a millisecond on each ES module, a third of a typical run. A CommonJS bundle is one file that still
// loads each package only when it is needed. Packages that are ES modules alone must come in through import().
async function bundleCommand() {
  const bundle = async (contents, ...plugins) => {
    const { outputFiles, metafile } = await build({
      stdin: { contents, resolveDir: 'src' },
      ...{ bundle: true, write: false, metafile: true, format: 'cjs', platform: 'node', target: 'node20' },
      mainFields: ['module', 'main'],
      plugins: [bundledThread, withoutSubprocesses, keepModuleUrls, ...plugins, leaveOutPackages],
    });
    // A text of ASCII alone loads several times as fast. Escapes mean the same in strings and in patterns.
    const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
    return outputFiles[0].text.replace(/[\x80-\uffff]/g, escaped) + licencesOf(metafile);
  };
  rmSync('dist/cli', { recursive: true });
  mkdirSync('dist/cli');
  const whole = await bundle(
    `isThread ? require('./portfolio/allocation/block-thread.ts') : require('./cli/main.ts');`,
  );
  writeFileSync('dist/cli/run.js', whole.replace(/\bimport\(/g, 'importPackage('));
  writeFileSync('dist/cli/help.js', await bundle(`import './cli/main.ts';`, leaveOutActions));
  writeFileSync('dist/cli/thread.js', `require('./main.js');\n`);
  writeFileSync('dist/cli/package.json', '{ "type": "commonjs" }\n');
  writeFileSync('dist/cli/main.js', readFileSync('scripts/launcher.cjs'), { mode: 0o755 });
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
await buildKernels();
compileLibrary();
await documentSettings();
await embed();
await buildPage();
await bundleCommand();
