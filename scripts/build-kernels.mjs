// Compiles the assembly/ folders into one WebAssembly module, and writes the classes through which the rest calls it.
import { Buffer } from 'node:buffer';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';
import { bindingsOf } from './bindings.mjs';

const LAYERS = ['numeric', 'input', 'returns', 'portfolio'];
const ENTRY = 'kernels.ts';
const INLINED_SIZE = 100;

export async function buildKernels() {
  const { entry, files } = bindingsOf(LAYERS);
  let binary;
  const { error, stderr } = await asc.main(
    [
      ...[ENTRY, '--outFile', 'kernels.wasm', '-O3', '--runtime', 'stub', '--use', 'abort=', '--disableWarning'],
      ...['--noAssert', '--uncheckedBehavior', 'always'],
      ...['--enable', 'simd,threads', '--importMemory', '--sharedMemory', '--noExportMemory'],
      ...['--initialMemory', '1', '--maximumMemory', '32768'],
    ],
    {
      readFile: (name) => (name === ENTRY ? entry : existsSync(name) ? readFileSync(name, 'utf8') : null),
      writeFile: (_name, contents) => void (binary = contents),
    },
  );
  if (error) throw new Error(stderr.toString());
  // The compiler leaves small functions as calls, which spill every register. Inlining also removes unused options.
  const module = binaryen.readBinary(binary);
  module.setFeatures(
    binaryen.Features.SIMD128 |
      binaryen.Features.Atomics |
      binaryen.Features.NontrappingFPToInt |
      binaryen.Features.SignExt |
      binaryen.Features.BulkMemory |
      binaryen.Features.BulkMemoryOpt |
      binaryen.Features.MutableGlobals,
  );
  binaryen.setAlwaysInlineMaxSize(INLINED_SIZE);
  module.optimize();
  const base64 = Buffer.from(module.emitBinary()).toString('base64');
  writeFileSync('src/numeric/module.generated.ts', `export const KERNELS_BASE64: string =\n  '${base64}';\n`);
  for (const { path, text } of files) writeFileSync(path, text);
}
