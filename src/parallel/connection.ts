import { Redis, type RedisOptions } from 'ioredis';
import { InputError } from '../errors.js';

const CONNECT_MILLISECONDS = 3000;
const RETRY_MILLISECONDS = 500;

/** By the code with which Redis begins a refusal. */
const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/NOAUTH|WRONGPASS/, 'Check the user and the password, in the URL or in DSAFOLIO_REDIS_PASSWORD.'],
  [/NOPERM|unknown command/, 'Allow this user that command: the queue needs INFO, scripts and the commands on keys.'],
  [/\bOOM\b/, 'It is full: raise its maxmemory, or delete data from it.'],
  [/READONLY/, 'It is a replica: give the address of the primary.'],
  [/MISCONF/, 'It cannot save to its disk: free some space there.'],
  [/DB index/, 'Give a database that it has, such as /0.'],
  [/version/i, 'Give a Redis of version 6.2 or later.'],
];

export function remedyFor(reason: string): string | undefined {
  return REMEDIES.find(([code]) => code.test(reason))?.[1];
}

export interface Connection {
  readonly client: Redis;
  /** Host and port: all of the URL that is ever shown. */
  readonly address: string;
  /** An error's message, cleared of the password. */
  explain(error: unknown): string;
}

/** Connects, or fails within seconds. Once made, a connection that drops is made again for as long as it is in use. */
export async function connect(url: string): Promise<Connection> {
  const { address, options } = parseRedisUrl(url);
  const explain = (error: unknown): string => {
    // The system's codes are words, such as ECONNREFUSED. BullMQ's are numbers, which tell a person nothing.
    const { code, message = String(error) } = error as { code?: unknown; message?: string };
    const said = typeof code === 'string' ? code : message;
    // A server may quote the arguments of a command that it refuses, cut short.
    const reason = said.replace(/,? with args beginning with.*/s, '').replace(/\.$/, '');
    return options.password ? reason.replaceAll(options.password, '***') : reason;
  };
  let established = false;
  const client = new Redis({
    ...options,
    lazyConnect: true,
    // BullMQ needs commands to wait out a lost connection.
    maxRetriesPerRequest: null,
    disconnectTimeout: 100,
    retryStrategy: () => (established ? RETRY_MILLISECONDS : null),
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(
        () => reject(new Error(`no answer in ${CONNECT_MILLISECONDS / 1000} s`)),
        CONNECT_MILLISECONDS,
      );
      client.on('error', reject);
      client
        .connect()
        .then(() => client.ping())
        .then(resolve, reject);
    });
  } catch (error) {
    client.disconnect();
    const reason = explain(error);
    const remedy = remedyFor(reason) ?? 'Check that it is running, and the URL given to --redis.';
    throw new InputError(`Cannot use Redis at ${address} (${reason}). ${remedy}`);
  } finally {
    clearTimeout(timer);
  }
  established = true;
  return { client, address, explain };
}

export function parseRedisUrl(text: string): { address: string; options: RedisOptions } {
  try {
    const url = new URL(text);
    // An unescaped / ? or # in a password ends the host early, and part of the password would pass for the address.
    const wellFormed = url.hostname !== '' && /^(\/\d*)?$/.test(url.pathname) && !/[?#]/.test(text);
    if (!wellFormed || !['redis:', 'rediss:'].includes(url.protocol)) throw new TypeError('not a Redis URL');
    const port = Number(url.port || 6379);
    const host = url.hostname.replace(/^\[|\]$/g, '');
    const options = {
      host,
      port,
      db: Number(url.pathname.slice(1)),
      username: decodeURIComponent(url.username) || undefined,
      password: decodeURIComponent(url.password) || process.env.DSAFOLIO_REDIS_PASSWORD || undefined,
      // A host name, unlike an IP address, is also sent for the server to choose its certificate by.
      tls: url.protocol === 'rediss:' ? { servername: /^[\d.]+$|:/.test(host) ? undefined : host } : undefined,
    };
    return { address: `${url.hostname}:${port}`, options };
  } catch {
    throw new InputError(
      'The URL given to --redis is not a Redis URL. Give redis://[user:password@]host[:port][/database], or ' +
        'rediss:// for TLS, with any of / ? # % in the password percent-encoded.',
    );
  }
}
