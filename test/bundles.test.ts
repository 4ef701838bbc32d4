import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { createContext, runInContext } from 'node:vm';
import { build } from 'esbuild';
import { strToU8, zipSync } from 'fflate';
import { satisfies } from 'semver';
import { build as viteBuild } from 'vite';
import { expect, test } from 'vitest';
import { VERSION } from '../src/version.js';
import { scratchFolder } from './cli/run.js';

const { path, save } = scratchFolder();
mkdirSync(path('node_modules'));
symlinkSync(resolve('.'), path('node_modules/dsafolio'), 'junction');

const rows = readFileSync('data/simulated-prices.csv', 'utf8')
  .trim()
  .split('\n')
  .slice(0, 90)
  .map((line) => line.split(',').slice(0, 4));
const cell = (text: string) =>
  Number.isNaN(Number(text)) ? `<c t="inlineStr"><is><t>${text}</t></is></c>` : `<c><v>${text}</v></c>`;
const workbook = zipSync({
  'xl/workbook.xml': strToU8('<workbook xmlns:r="r"><sheets><sheet name="Prices" r:id="a"/></sheets></workbook>'),
  'xl/_rels/workbook.xml.rels': strToU8(
    '<Relationships><Relationship Id="a" Type="x/worksheet" Target="worksheets/sheet1.xml"/></Relationships>',
  ),
  'xl/worksheets/sheet1.xml': strToU8(
    `<worksheet><sheetData>${rows.map((row) => `<row>${row.map(cell).join('')}</row>`).join('')}</sheetData></worksheet>`,
  ),
});
const entry = save(
  'entry.mjs',
  `import { allocate, backtest, fitModel, readData } from 'dsafolio';
  async function main() {
    let threads = 0;
    globalThis.process?.on('worker', (worker) => worker.on('error', () => threads--).on('online', () => threads++));
    const quoted = await readData(new TextEncoder().encode(${JSON.stringify(rows.map((row) => `"${row.join('","')}"`).join('\n'))}));
    const table = await readData({ name: 'prices.xlsx', bytes: Uint8Array.from(${JSON.stringify([...workbook])}) });
    const { model } = fitModel(table, { dynamics: 'iid' });
    const plan = await allocate(model, { wealth: 1000 }, { horizon: '1y' }, { threads: 2 });
    const sddp = await allocate(model, { wealth: 1000 }, { stages: 2 }, { method: 'sddp', iterations: 3 });
    const past = await backtest(quoted, { window: 80, every: 9, method: 'sddp', iterations: 2, stages: 2 }, { threads: 2 });
    const numbers = [plan.holdings, plan.fv.value, sddp.holdings, past.strategies.map(({ wealth }) => wealth.at(-1))];
    console.log(JSON.stringify({ numbers, threads }));
  }
  main().catch((error) => console.log(JSON.stringify(error.stack)));`,
);

const inNode = (file: string) => JSON.parse(spawnSync(process.execPath, [file], { encoding: 'utf8' }).stdout);
const expected = inNode(entry);

/** With the globals of the web alone. */
function withoutNode(code: string) {
  const web = {
    WritableStream,
    URL,
    TextEncoder,
    TextDecoder,
    atob,
    crypto,
    performance,
    structuredClone,
    setTimeout,
    clearTimeout,
  };
  const streams = { Blob, Response, DecompressionStream, ReadableStream, MessageChannel, BroadcastChannel, Uint8Array };
  return new Promise((done) =>
    runInContext(
      code,
      createContext({ ...web, ...streams, console: { ...console, log: (text: string) => done(JSON.parse(text)) } }),
    ),
  );
}

test.each(['esm', 'cjs'] as const)('bundled for Node as %s, workbooks, SDDP and threads work', async (format) => {
  const outfile = path(`out/bundle.${format === 'esm' ? 'mjs' : 'cjs'}`);
  await build({ entryPoints: [entry], outfile, bundle: true, platform: 'node', format, logLevel: 'error' });
  expect(expected.threads).toBeGreaterThan(0);
  expect(inNode(outfile)).toEqual(expected);
});

test('bundled for a browser by esbuild and by Vite, it gives the same numbers', async () => {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    format: 'iife',
    write: false,
    logLevel: 'error',
  });
  expect(await withoutNode(outputFiles[0].text)).toEqual({ ...expected, threads: 0 });
  const [{ output }] = await viteBuild({
    ...{ root: path(''), configFile: false, logLevel: 'error' },
    build: { write: false, minify: false, lib: { entry, formats: ['iife'], name: 'app', fileName: 'app' } },
  });
  expect(await withoutNode(output[0].code)).toEqual({ ...expected, threads: 0 });
});

test('the manifest has this version, and names only Nodes that every dependency accepts', () => {
  const { version, engines } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(version).toBe(VERSION);
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  const needs = Object.values(packages).flatMap((one) => (one.dev ? [] : (one.engines?.node ?? [])));
  const oldest = engines.node
    .match(/\d[\d.]*/g)
    .map((least: string) => `${least}.0.0`.split('.').slice(0, 3).join('.'));
  expect(oldest.flatMap((node: string) => needs.filter((range) => !satisfies(node, range)))).toEqual([]);
});
