import { readFileSync } from 'node:fs';

const WITHOUT_GUARDS = '--disable-wasm-trap-handler';

/** Node puts 10 GB of guard pages round each WebAssembly memory, which a limit on address space does not allow. */
export function needsRestart(): boolean {
  if (process.platform !== 'linux' || process.env.NODE_OPTIONS?.includes(WITHOUT_GUARDS)) return false;
  try {
    const isLimited = /^Max address space +\d/m.test(readFileSync('/proc/self/limits', 'latin1'));
    return isLimited && process.allowedNodeEnvironmentFlags.has(WITHOUT_GUARDS);
  } catch {
    return false;
  }
}

/** Runs the same command in a Node that checks bounds in code instead, and ends as that one does. */
export async function restart(): Promise<void> {
  const { spawn } = await import('node:child_process');
  const env = { ...process.env, NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} ${WITHOUT_GUARDS}` };
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], { env, stdio: 'inherit' });
  // A terminal sends its interrupt to the child itself.
  process.on('SIGINT', () => process.stdin.isTTY || child.kill('SIGINT')).on('SIGTERM', () => child.kill('SIGTERM'));
  child.on('exit', (status, signal) => {
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
    else process.exit(status);
  });
}
