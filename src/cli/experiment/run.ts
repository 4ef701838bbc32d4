import { accessSync, constants, existsSync, mkdirSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../errors.js';
import { parseExperiment } from '../../studies/experiments/experiment-file.js';
import { runExperiment, type Experiment, type ExperimentProgress } from '../../studies/experiments/experiment.js';
import { gridExperiment } from '../../studies/experiments/grid.js';
import { paperExperiment } from '../../studies/experiments/paper.js';
import { READ_OPTIONS, type ReadOptions } from '../../input/options.js';
import { pickOptions } from '../../text/options.js';
import { printable } from '../../text/text-table.js';
import { shellWord } from '../../text/wording.js';
import type { Flags } from '../commands.js';
import { warn } from '../io/output.js';
import { ProgressBar } from '../io/progress-bar.js';
import { readJson } from '../io/read-json.js';
import { publish } from '../report/run.js';

export async function run(name: string, flags: Flags<'experiment'>, command: Command): Promise<void> {
  const given = pickOptions<ReadOptions>(flags, READ_OPTIONS);
  const read = Object.keys(given).length > 0 ? given : undefined;
  const experiment = name === 'paper' ? await paperExperiment({ ...flags, read }) : await fromFile(name, flags, read);
  warn(experiment.warnings);
  const runsFolder = join(flags.out, 'runs');
  requireWritable(runsFolder);

  const bar = new ProgressBar('runs');
  const onProgress = ({ done, total, run }: ExperimentProgress): void => {
    const ended = run && printable(`${run.case}, ${run.method}, seed ${run.seed}: ${run.status}`);
    if (!run && done > 0) bar.note(`${done} of ${total} runs are saved already. --fresh makes them again.`);
    if (ended && !bar.visible) bar.note(`${done}/${total} ${ended}`);
    bar.update(done, total, ended);
  };
  const onNote = (text: string): void => bar.note(text);
  const options = { threads: flags.threads, redis: flags.redis, runsFolder, fresh: flags.fresh, onProgress, onNote };
  const results = await runExperiment(experiment, options).finally(() => bar.clear());
  warn([...new Set(results.runs.flatMap((run) => run.warnings.map((text) => `${run.case}, ${run.method}: ${text}`)))]);
  await publish({ ...results, command: commandLine(name, command) }, flags);
  if (results.runs.every(({ status }) => status === 'refused'))
    throw new InputError('No method could take any case. The warnings above say why.');
}

/** The flags override the file. */
async function fromFile(path: string, flags: Flags<'experiment'>, read: ReadOptions | undefined): Promise<Experiment> {
  if (path !== '-' && !existsSync(path))
    throw new InputError(`There is no file ${path}. Give "paper", or a JSON file like examples/experiment.json.`);
  const file = parseExperiment(await readJson(path), path);
  const { data, credit, seed, replications, timeLimit, instances, keepOutliers } = flags;
  const seeds = Array.from({ length: replications ?? file.seeds?.length ?? 3 }, (_, k) => (seed ?? 1) + k);
  return gridExperiment(
    {
      title: basename(path, '.json'),
      ...file,
      ...(data && { data: data.map((one) => (one === '-' ? one : resolve(one))), model: undefined, credit: undefined }),
      ...(read && { read: { ...file.read, ...read } }),
      ...(keepOutliers && { fit: { ...file.fit, keepOutliers } }),
      ...(credit && { credit }),
      ...((seed ?? replications) !== undefined && { seeds }),
      ...(timeLimit && { timeLimit, methods: file.methods?.map((entry) => ({ ...entry, timeLimit })) }),
    },
    { folder: dirname(path), instances },
  );
}

function requireWritable(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot write to ${dirname(folder)} (${code}). Give --out a folder that you can write to.`);
  }
}

/** The command, fit to publish: without a Redis URL, or any path outside the working folder. */
function commandLine(name: string, command: Command): string {
  const local = (path: string): string => {
    const inside = relative('', path) || '.';
    return inside.startsWith('..') || isAbsolute(inside) ? basename(resolve(path)) : inside;
  };
  const words = command.options.flatMap((option) => {
    const key = option.attributeName();
    const value: unknown = command.getOptionValue(key);
    const flag = option.long!;
    if (value === undefined || ['json', 'fresh'].includes(key)) return [];
    const values = [value].flat().map(String);
    if (key === 'redis') return [flag, 'URL'];
    if (key === 'out' || key === 'data') return [flag, ...values.map(local)];
    if (key === 'missing') return values.flatMap((mark) => [flag, mark]);
    return value === true ? [flag] : [flag, values.join(',')];
  });
  return ['dsafolio', 'experiment', local(name), ...words].map(shellWord).join(' ');
}
