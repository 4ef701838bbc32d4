import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { InputError } from '../../errors.js';

/** Content by file name. */
export type PageFiles = ReadonlyMap<string, string>;

const HOST = '127.0.0.1';
const TYPES: Record<string, string> = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript' };
const REASONS: Record<string, string> = { EADDRINUSE: 'is in use', EACCES: 'needs rights that you lack' };

function answer(files: PageFiles, { method, url = '', headers }: IncomingMessage, response: ServerResponse): void {
  const send = (status: number, body: string, type: string = 'text/plain'): void =>
    void response
      .writeHead(status, {
        'Content-Type': `${type}; charset=utf-8`,
        'Content-Length': Buffer.byteLength(body),
        Allow: 'GET, HEAD',
        'Cache-Control': 'no-cache',
        'X-Content-Type-Options': 'nosniff',
        // The rest of the policy is in the page, so that it holds on any host.
        'Content-Security-Policy': "frame-ancestors 'none'",
      })
      .end(body);
  // Another site can point its own name at this address.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.host ?? '')) return send(403, `Ask for ${HOST}.\n`);
  if (method !== 'GET' && method !== 'HEAD') return send(405, 'This server only hands out its page.\n');
  const name = url.split('?')[0].slice(1) || 'index.html';
  const content = files.get(name);
  if (content === undefined) send(404, 'There is no such file.\n');
  else send(200, content, TYPES[extname(name)]);
}

/** Serves these files and nothing else, to this machine alone. Returns the address. */
export async function serve(files: PageFiles, port: number): Promise<string> {
  const server = createServer((request, response) => answer(files, request, response));
  await once(server.listen(port, HOST), 'listening').catch(({ code = '', message }: NodeJS.ErrnoException) => {
    const reason = REASONS[code] ?? `cannot be opened (${message})`;
    throw new InputError(`Port ${port} ${reason}. Give another with --port, or --port 0 for any free one.`);
  });
  return `http://${HOST}:${(server.address() as AddressInfo).port}/`;
}
