// Time and peak memory of `dsafolio inspect` on simulated prices, and on the files of a folder.
// Usage: npm run build && npx tsx scripts/bench/read.ts [FOLDER]
import { spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readdirSync, rmSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

type Style = 'wide' | 'wide, 17 digits' | 'wide, quoted dates' | 'wide, quoted European' | 'long';

const COMMAND = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';
const CASES: readonly (readonly [Style, assets: number, days: number])[] = [
  ['wide', 500, 5000],
  ['wide', 1000, 5000],
  ['wide', 2000, 5000],
  ['wide', 2000, 10_000],
  ['wide', 10_000, 4999],
  ['wide, 17 digits', 2000, 5000],
  ['wide, quoted dates', 2000, 5000],
  ['wide, quoted European', 2000, 5000],
  ['long', 2000, 5000],
];

function priceText(style: Style, price: number): string {
  if (style === 'wide, 17 digits') return String(price);
  const text = price.toFixed(2);
  return style === 'wide, quoted European' ? `"${text.replace('.', ',').replace(/\B(?=(\d{3})+,)/g, '.')}"` : text;
}

function writePrices(path: string, style: Style, assets: number, days: number): void {
  const file = openSync(path, 'w');
  const names = Array.from({ length: assets }, (_, asset) => `S${asset}`);
  let prices = names.map((_, asset) => 50 + (asset % 40) * 50);
  let state = 1;
  const uniform = (): number => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  writeSync(file, style === 'long' ? 'date,ticker,close\n' : `date,${names.join()}\n`);
  for (let day = 0; day < days; day++) {
    // Five days a week from Monday, 7 January 1980.
    const date = new Date(Date.UTC(1980, 0, 7 + day + 2 * Math.floor(day / 5))).toISOString().slice(0, 10);
    prices = prices.map((price) => price * (1 + 0.03 * (uniform() - 0.5)));
    const cells = prices.map((price) => priceText(style, price));
    // One quote in a line hands all of it to csv-parse.
    const label = style === 'wide, quoted dates' ? `"${date}"` : date;
    const lines =
      style === 'long' ? cells.map((cell, asset) => `${date},${names[asset]},${cell}`) : [[label, ...cells].join()];
    writeSync(file, `${lines.join('\n')}\n`);
  }
  closeSync(file);
}

function measure(label: string, path: string): void {
  const start = performance.now();
  const run = spawnSync(process.execPath, ['--import', REPORT_USAGE, COMMAND, 'inspect', path, '--json'], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (run.status !== 0) throw new Error(run.stderr);
  const usage = JSON.parse(run.stderr.trim().split('\n').at(-1)!) as NodeJS.ResourceUsage;
  const { assets, periods } = JSON.parse(run.stdout) as { assets: string[]; periods: number };
  const cpuSeconds = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  const figures = [(statSync(path).size / 1e6).toFixed(1), seconds.toFixed(2), cpuSeconds.toFixed(2)];
  console.log(
    `| ${[label, assets.length, periods, ...figures, Math.round((usage.maxRSS * 1024) / 1e6)].join(' | ')} |`,
  );
}

console.log('| File | Assets | Returns | File, MB | Seconds | CPU seconds | Peak memory, MB |');
console.log('|---|--:|--:|--:|--:|--:|--:|');
const [folder] = process.argv.slice(2);
for (const name of folder ? readdirSync(folder) : []) {
  if (/\.(csv|xlsx)$/i.test(name)) measure(name, join(folder, name));
}
const scratch = mkdtempSync(join(tmpdir(), 'dsafolio-'));
try {
  for (const [style, assets, days] of CASES) {
    const path = join(scratch, 'prices.csv');
    writePrices(path, style, assets, days);
    measure(`simulated, ${style}`, path);
  }
} finally {
  rmSync(scratch, { recursive: true });
}
