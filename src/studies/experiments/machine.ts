import { availableParallelism, cpus } from 'node:os';

/** The hardware and runtime, with nothing that names the computer or its user. */
export function describeMachine(): string {
  const cpu = cpus()[0]?.model.replace(/\s+/g, ' ').trim() || 'unknown processor';
  return `${cpu}, ${availableParallelism()} cores, ${process.platform} ${process.arch}, Node ${process.versions.node}`;
}
