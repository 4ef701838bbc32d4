// Writes the simulated sample: npx tsx scripts/make-sample.ts [FOLDER]
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { simulateMarket } from '../src/returns/simulate.js';

// The simulator deals twenty assets to four sectors in turn.
const SECTORS = ['Tech', 'Bank', 'Energy', 'Food'];
const NAMES = [...'ABCDE'].flatMap((letter) => SECTORS.map((sector) => `${sector}-${letter}`));
const WEEKS = 520;
const WEEK_MILLISECONDS = 7 * 86_400_000;
const HOLDINGS = {
  'Tech-A': 34_000,
  'Tech-B': 18_000,
  'Bank-A': 15_000,
  'Energy-C': 12_000,
  'Food-D': 9000,
  cash: 12_000,
};

function priceRows(): string[][] {
  const { returns, dates } = simulateMarket({ assets: NAMES.length, weeks: WEEKS, seed: 4 });
  const start = new Date(Date.parse(dates![0]) - WEEK_MILLISECONDS).toISOString().slice(0, 10);
  let prices = NAMES.map(() => 100);
  return [start, ...dates!].map((date, row) => {
    if (row > 0) prices = prices.map((price, asset) => price * (1 + returns[asset][row - 1]));
    return [date, ...prices.map((price) => price.toFixed(2))];
  });
}

function save(name: string, rows: (string | number)[][]): void {
  writeFileSync(join(process.argv[2] ?? 'data', name), rows.map((row) => `${row.join(',')}\n`).join(''));
}

save('simulated-prices.csv', [['date', ...NAMES], ...priceRows()]);
save('simulated-holdings.csv', [['asset', 'value'], ...Object.entries(HOLDINGS)]);
