// Compiles the SIMD kernels, embeds them in a module, and compiles the TypeScript.
import { Buffer } from 'node:buffer';
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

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

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { stdio: 'inherit' });
chmodSync('dist/cli/main.js', 0o755);
