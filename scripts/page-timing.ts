// Times the page's redraws as the risk slider moves: npx tsx scripts/page-timing.ts [HORIZON]
import { median } from 'simple-statistics';
import { openPage, settled } from './open-page.js';

const POSITIONS = [13, 11, 9, 7, 5, 3, 6, 8, 10, 12];
const PARTS = ['orders', 'holdingsChart', 'fanChart', 'frontierChart'];

const { browser, address, close } = await openPage();
const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
await page.goto(address);
await page.click('#sample');
await page.fill('#field-horizon', process.argv[2] ?? '5y');
await settled(page);

const moves: number[][] = [];
for (const position of POSITIONS) {
  const times = await page.evaluate(
    ([value, parts]) => {
      const slider = document.querySelector<HTMLInputElement>('#risk')!;
      const started = performance.now();
      slider.valueAsNumber = value;
      slider.dispatchEvent(new Event('input'));
      const redrawn = parts.map(
        (name) =>
          new Promise<number>((resolve) =>
            new MutationObserver(() => resolve(performance.now() - started)).observe(
              document.querySelector(`[data-part=${name}]`)!,
              { attributes: true },
            ),
          ),
      );
      return Promise.all(redrawn);
    },
    [position, PARTS] as const,
  );
  moves.push(times);
}
const lastPreview = performance.now();
await settled(page);
PARTS.forEach((name, k) => {
  const times = moves.map((move) => Math.round(move[k]));
  console.log(`${name}: median ${median(times)} ms, from ${Math.min(...times)} to ${Math.max(...times)}`);
});
console.log(`full answer and downloads: ${Math.round(performance.now() - lastPreview)} ms after the last preview`);
await close();
