import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { request, type IncomingMessage, type RequestOptions } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, expect, test } from 'vitest';
import { BIN, run, scratchFolder } from './run.js';

const { path, save } = scratchFolder();
const server = spawn(process.execPath, [BIN, 'ui', '--port', '0']);
afterAll(() => void server.kill());
const printed = String((await once(server.stdout, 'data'))[0]);
const { port } = new URL(printed);

async function ask(options: RequestOptions) {
  const sent = request({ host: '127.0.0.1', port, ...options }).end();
  const [response] = (await once(sent, 'response')) as [IncomingMessage];
  return { status: response.statusCode, type: response.headers['content-type'], body: await text(response) };
}

test('prints its address, and serves the files of the page with their types', async () => {
  expect(printed).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\n$/);
  for (const [url, name, type] of [
    ['/?from=bookmark', 'index.html', 'text/html'],
    ['/dsafolio.css', 'dsafolio.css', 'text/css'],
    ['/dsafolio.js', 'dsafolio.js', 'text/javascript'],
  ]) {
    const body = readFileSync(`dist/page/${name}`, 'utf8');
    expect(await ask({ path: url })).toEqual({ status: 200, type: `${type}; charset=utf-8`, body });
  }
  expect(await ask({ method: 'HEAD', headers: { host: `localhost:${port}` } })).toMatchObject({
    status: 200,
    body: '',
  });
});

test('serves no other file, method or host name', async () => {
  for (const url of ['/../index.js', '/%2e%2e/index.js', '//index.html', '/constructor', '/%'])
    expect((await ask({ path: url })).status, url).toBe(404);
  expect((await ask({ method: 'POST' })).status).toBe(405);
  for (const host of ['other.test', `localhost.other.test:${port}`])
    expect((await ask({ headers: { host } })).status, host).toBe(403);
});

test('a port in use is a clear error', () => {
  const { status, stdout, stderr } = run(['ui', '--port', port]);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain(`Port ${port} is in use`);
});

test('--out copies the page, over its own earlier copy but over no other page', () => {
  for (let times = 0; times < 2; times++) expect(run(['ui', '--out', path('site/plan')]).status).toBe(0);
  expect(readdirSync(path('site/plan')).sort()).toEqual(['dsafolio.css', 'dsafolio.js', 'index.html']);
  const own = save('index.html', 'My home page');
  expect(run(['ui', '--out', path('')])).toMatchObject({ status: 2, stderr: expect.stringContaining('another page') });
  expect(run(['ui', '--out', own]).status).toBe(2);
  expect(readFileSync(own, 'utf8')).toBe('My home page');
});
