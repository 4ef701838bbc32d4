// Starts `dsafolio ui` and a Chromium, for the page's tests, its picture and its timings.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chromium, type Browser, type Page } from 'playwright-core';

export async function openPage(): Promise<{ browser: Browser; address: string; close: () => Promise<void> }> {
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
  const server = spawn(process.execPath, ['dist/cli/main.js', 'ui', '--port', '0']);
  process.once('exit', () => server.kill());
  const [line] = await once(server.stdout, 'data');
  const close = async (): Promise<void> => {
    server.kill();
    await browser.close();
  };
  return { browser, address: String(line).trim(), close };
}

/** Waits for the full answer or a refusal, and says which came. */
export function settled(page: Page): Promise<string | null> {
  return page
    .locator('body:is([data-state=done], [data-state=failed])')
    .getAttribute('data-state', { timeout: 90_000 });
}
