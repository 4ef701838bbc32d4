import { InfeasibleError, InputError } from '../../errors.js';
import { solutionText } from '../../report/solution/text.js';
import { printable } from '../../text/text-table.js';
import { solveSof, type SofOptions } from '../../engine/sof/solve.js';
import { unpacked } from '../../engine/sof/unpack.js';
import { loadSource } from '../../input/files/source.js';
import { note, printJson, printText } from '../io/output.js';
import { ProgressBar } from '../io/progress-bar.js';
import { readJson } from '../io/read-json.js';
import type { Flags } from '../commands.js';

export async function run(path: string, flags: Flags<'solve'>): Promise<void> {
  const { json, timeLimit = 60, ...options } = flags;
  if (options.keep && options.method === 'sddp') throw new InputError('--keep is for --method dsa. Leave one out.');
  const { name, bytes } = await loadSource(path);
  const document = await readJson({ name, bytes: await unpacked(bytes, name) });
  const bar = new ProgressBar('seconds allowed');
  const onProgress: SofOptions['onProgress'] = ({ seconds }) => bar.update(Math.floor(seconds), timeLimit);
  const result = await solveSof(document, { ...options, timeLimit, onProgress: bar.visible ? onProgress : undefined })
    .catch((error: unknown) => {
      throw error instanceof InputError ? new InputError(printable(`${path}: ${error.message}`)) : error;
    })
    .finally(() => bar.clear());

  if (json) printJson(result);
  else if (result.firstStage) printText(solutionText(result));
  if (result.status === 'converged') return;
  const reason = printable(`${path}: ${result.reason}`);
  if (result.status === 'infeasible') throw new InfeasibleError(reason);
  if (result.status === 'unbounded') throw new InputError(reason);
  note(`error: ${reason} Raise --${result.status === 'time-limit' ? 'time-limit' : 'iterations'} or --tolerance.`);
  process.exitCode = 1;
}
