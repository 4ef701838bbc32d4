import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeAtomically } from '../../input/files/atomic-write.js';
import type { RunSpec } from './measure.js';
import { contentHash } from '../../parallel/codec.js';
import { VERSION } from '../../version.js';
import { measurementSchema, type Measurement } from './results.js';

const FORMAT = { format: 'dsafolio-run', version: 1 } as const;
const savedRun = z.object({
  format: z.literal(FORMAT.format),
  version: z.literal(FORMAT.version),
  key: z.string(),
  measurement: measurementSchema,
});

/** Finished runs, a file each, named by a hash of all that decides them: a run under other settings is never found. */
export class RunStore {
  private readonly modelHashes: Map<object, string> = new Map();

  constructor(private readonly folder: string) {}

  /** A damaged file counts as absent, and its run is made again. */
  load(spec: RunSpec): Measurement | undefined {
    const { key, path } = this.locate(spec);
    if (!existsSync(path)) return undefined;
    try {
      const saved = savedRun.parse(JSON.parse(readFileSync(path, 'utf8')));
      return saved.key === key ? saved.measurement : undefined;
    } catch {
      return undefined;
    }
  }

  save(spec: RunSpec, measurement: Measurement): void {
    const { key, path } = this.locate(spec);
    writeAtomically(path, `${JSON.stringify({ ...FORMAT, key, measurement })}\n`);
  }

  private locate({ model, ...rest }: RunSpec): { key: string; path: string } {
    if (!this.modelHashes.has(model)) this.modelHashes.set(model, contentHash(JSON.stringify(model)));
    const key = contentHash(JSON.stringify([VERSION, this.modelHashes.get(model), rest]));
    return { key, path: join(this.folder, `${key.slice(0, 24)}.json`) };
  }
}
