// Makes the compiled library whole: what it would load from files at run time goes into its modules as text, so that
// it still works once a user has bundled it.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { licencesOf } from './licences.mjs';

async function bundle(contents, options) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: 'dist' },
    ...{ bundle: true, minify: true, write: false, metafile: true, target: 'es2022' },
    ...options,
  });
  return outputFiles[0].text + licencesOf(metafile);
}

async function embedHighs() {
  const folder = join(createRequire(import.meta.url).resolve('highs'), '..');
  const packed = gzipSync(readFileSync(join(folder, 'highs.wasm'))).toString('base64');
  const source = `
    import start from 'highs';
    import { fromBase64 } from './host.js';
    export async function startHighs() {
      const bytes = new Blob([fromBase64('${packed}')]).stream().pipeThrough(new DecompressionStream('gzip'));
      const module = await WebAssembly.compile(await new Response(bytes).arrayBuffer());
      return start({ instantiateWasm: (imports, done) => WebAssembly.instantiate(module, imports).then(done) });
    }`;
  // Told that it is not in Node, its loader asks for no module of Node's.
  const plain = {
    name: 'no-node',
    setup: (bundler) =>
      bundler.onLoad({ filter: /highs\.mjs$/ }, ({ path }) => ({
        contents: readFileSync(path, 'utf8')
          .replaceAll('if(ENVIRONMENT_IS_NODE)', 'if(false)')
          .replaceAll('import.meta.url', '""'),
      })),
  };
  writeFileSync(
    'dist/engine/sddp/highs-runtime.js',
    await bundle(source, { format: 'esm', platform: 'browser', plugins: [plain] }),
  );
}

async function embedThread(file, name, source) {
  const code = await bundle(source, { format: 'cjs', platform: 'node', define: { 'import.meta.url': '""' } });
  writeFileSync(file, `export const ${name} = ${JSON.stringify(code)};\n`);
}

export async function embed() {
  await embedHighs();
  await embedThread(
    'dist/portfolio/allocation/thread-script.js',
    'THREAD_SCRIPT',
    `import './portfolio/allocation/block-thread.js';`,
  );
  await embedThread(
    'dist/parallel/bundled-thread.js',
    'BUNDLED_THREAD',
    `import { serveJobs } from './parallel/serve-jobs.js';
     serveJobs(() => import('./studies/backtest/job.js'));`,
  );
}
