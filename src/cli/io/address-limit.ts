import { addressRoom } from '../../host.js';

const WITHOUT_GUARDS = '--disable-wasm-trap-handler';

/** Node puts 10 GB of guard pages round each WebAssembly memory, which a limit on address space does not allow. */
export function needsRestart(): boolean {
  if (process.env.NODE_OPTIONS?.includes(WITHOUT_GUARDS)) return false;
  return addressRoom() < Infinity && process.allowedNodeEnvironmentFlags.has(WITHOUT_GUARDS);
}

/** Runs the same command in a Node that checks bounds in code instead, and ends as that one does. */
export async function restart(): Promise<void> {
  const { spawn } = await import('node:child_process');
  const env = { ...process.env, NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} ${WITHOUT_GUARDS}` };
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], { env, stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const)
    process.on(signal, () => child.kill(signal));
  child.on('exit', (status, signal) => {
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
    else process.exit(status);
  });
}
