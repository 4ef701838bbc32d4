import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, vi } from 'vitest';
import { createProgram } from '../../src/cli/program.js';

export const BIN = resolve('dist/cli/main.js');

/** Runs the built command as a user would. */
export function run(args: (string | number)[], input?: string | Buffer) {
  return spawnSync(process.execPath, [BIN, ...args.map(String)], { encoding: 'utf8', input, maxBuffer: 1 << 28 });
}

export function runJson(args: (string | number)[], input?: string | Buffer) {
  const { status, stdout, stderr } = run([...args, '--json'], input);
  if (status !== 0) throw new Error(`exit ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

/** Runs a command in this process, which saves starting Node. A refusal is thrown. */
export async function runHere(args: (string | number)[]) {
  const printed = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => Boolean((printed[name] += text))),
  );
  try {
    await createProgram().parseAsync(args.map(String), { from: 'user' });
    return { ...printed, json: args.includes('--json') ? JSON.parse(printed.stdout) : undefined };
  } finally {
    for (const spy of spies) spy.mockRestore();
    process.exitCode = undefined;
  }
}

/** A folder that lasts for one test file. Call it at the top level. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'dsafolio-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name: string) => join(folder, name);
  const save = (name: string, content: string | Uint8Array | object) => {
    const raw = typeof content === 'string' || content instanceof Uint8Array;
    writeFileSync(path(name), raw ? content : JSON.stringify(content));
    return path(name);
  };
  return { path, save };
}
