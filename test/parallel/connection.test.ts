import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { connect, parseRedisUrl } from '../../src/parallel/connection.js';
import { run, scratchFolder } from '../cli/run.js';

async function listen(onConnection?) {
  const server = createServer(onConnection).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { server, port: server.address().port };
}

test('reads every part of a URL', () => {
  expect(parseRedisUrl('rediss://ann:p%2Fw@[::1]:7000/3')).toMatchObject({
    address: '[::1]:7000',
    options: { host: '::1', port: 7000, db: 3, username: 'ann', password: 'p/w', tls: {} },
  });
  expect(parseRedisUrl('redis://example.test').options).toMatchObject({ port: 6379, db: 0, tls: undefined });
});

test.each([
  'secret',
  'http://:secret@example.test',
  'redis://secret:1/x@example.test',
  'redis://secret:1#x@example.test',
])('refuses %s without repeating it', (url) => {
  expect(() => parseRedisUrl(url)).toThrow(/^(?!.*secret).*not a Redis URL/);
});

const { path } = scratchFolder();

test.each([
  ['worker', []],
  ['backtest', ['data/simulated-prices.csv']],
  ['experiment', ['examples/experiment.json', '--out', path('out')]],
])('%s: an unreachable Redis is a usage error without the password', async (command, args) => {
  const { server, port } = await listen();
  await once(server.close(), 'close');
  const { status, stderr } = run([command, ...args, '--redis', `redis://:secret@127.0.0.1:${port}`]);
  expect(status).toBe(2);
  expect(stderr).toContain(`Cannot use Redis at 127.0.0.1:${port} (ECONNREFUSED)`);
  expect(stderr).not.toContain('secret');
});

test('a server that quotes the password is not quoted', async () => {
  const { server, port } = await listen((socket) =>
    socket
      .on('data', (commands) => socket.write('-WRONGPASS secret\r\n'.repeat(`${commands}`.split('*').length - 1)))
      .on('error', () => {}),
  );
  const error = await connect(`redis://:secret@127.0.0.1:${port}`).catch((error) => error);
  server.close();
  expect(error.message).toMatch(/WRONGPASS \*\*\*.*Check the user and the password/);
});
