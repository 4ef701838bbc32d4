import { InputError } from '../../errors.js';
import { READ_OPTIONS, type ReadOptions } from '../../input/options.js';
import { allocate } from '../../portfolio/allocation/allocate.js';
import type { Allocation } from '../../portfolio/allocation/result.js';
import { startPortfolioThreads } from '../../portfolio/allocation/threads.js';
import { checkTiming } from '../../portfolio/settings/calendar.js';
import { settingsOfRun } from '../../portfolio/settings/resolve.js';
import { ruleCsv } from '../../report/allocation/rule-csv.js';
import { allocationText } from '../../report/allocation/text.js';
import { tradeListCsv } from '../../report/allocation/trade-list.js';
import { holdingsSummary } from '../../report/inspect/holdings.js';
import type { ReturnModel } from '../../returns/models/model.js';
import type { Replay } from '../../studies/replay/replay.js';
import { pickOptions } from '../../text/options.js';
import { advise, stabilityOf } from '../../workflow/advice.js';
import { readPosition, startOf } from '../../workflow/position.js';
import type { Flags } from '../commands.js';
import { loadModel } from '../io/load-model.js';
import { checkOutputPaths, save } from '../io/output-paths.js';
import { note, printText, requireFinite, toJson, warn } from '../io/output.js';
import { ProgressBar } from '../io/progress-bar.js';
import { settingsFrom } from '../io/read-settings.js';

export async function run(paths: string[], flags: Flags<'allocate'>): Promise<void> {
  if (flags.holdings === undefined && flags.wealth === undefined) {
    throw new InputError(
      'Say where to start: --holdings FILE for the positions you have, or --wealth W for money to split.',
    );
  }
  const { trades, report, rule, ...inputs } = flags;
  checkOutputPaths({ '--trades': trades, '--report': report, '--rule': rule }, [...paths, ...Object.values(inputs)]);
  const settings = await settingsFrom(flags);
  checkTiming(settings);
  // A plan over a horizon nearly always repays threads.
  if (settingsOfRun(settings, {}).horizon !== undefined) startPortfolioThreads(flags.threads);
  const { model, history, warnings: dataWarnings } = await loadModel(paths, flags, settings);
  if (flags.resamples && !history)
    throw new InputError('--resamples needs the history, which a model file lacks. Give the data.');
  const position = await readPosition(flags, model, settings);
  const { owned, warnings: positionWarnings } = position;
  warn(positionWarnings);
  const { method, iterations, timeLimit, seed, threads, estimator, samples, plain } = flags;
  const bar = new ProgressBar('parts');
  let [done, parts] = [0, 1];
  const plan = await allocate(model, startOf(position, flags.wealth), settings, {
    ...{ method, iterations, timeLimit, seed, threads, estimator, samples, plain },
    rule: (rule ?? flags.replay) !== undefined,
    onPart: (name, ...place) => bar.update(...([done, parts] = place), name),
    onProgress: bar.visible
      ? ({ iteration, iterations: most }) =>
          bar.update(done, parts, `Solving, step ${iteration} of at most ${most}`, true)
      : undefined,
  }).finally(() => bar.clear());
  const replay =
    flags.replay === undefined
      ? undefined
      : await replayOf(model, plan, flags.replay, paths.includes(flags.replay) ? flags : null);
  if (owned) note(holdingsSummary(owned));
  const refits = new ProgressBar('resamples');
  const { stability, failure } = await stabilityOf(plan, history, {
    resamples: flags.resamples,
    onProgress: flags.resamples === undefined ? undefined : (done, all) => refits.update(done, all),
  }).finally(() => refits.clear());
  if (failure) warn([failure]);
  const allocation = { ...plan, stability };
  const { tradeList, groups, warnings: planWarnings, notice } = advise(allocation, model, position, flags.fractional);
  // The text opens with the notice itself.
  warn([...(flags.json ? notice : []), ...planWarnings]);
  const warnings = [...dataWarnings, ...positionWarnings, ...planWarnings, ...(replay?.warnings ?? []), ...notice];
  const result = { ...allocation, groups, tradeList, replay, setAside: owned?.setAside ?? [], warnings };
  requireFinite(result);
  printText(flags.json ? toJson(result) : allocationText(allocation, tradeList, flags.all, replay));
  await save('trade list', trades, () => tradeListCsv(tradeList));
  await save('rule', rule, () => ruleCsv(plan));
  await save('report', report, async () =>
    (await import('../../report/allocation/html.js')).allocationHtml({ ...allocation, warnings }, tradeList, replay),
  );
}

/** @param flags Those that say how to read the data, if the history is the same file. */
async function replayOf(
  model: ReturnModel,
  plan: Allocation,
  path: string,
  flags: ReadOptions | null,
): Promise<Replay> {
  const { replay } = await import('../../studies/replay/replay.js');
  const result = await replay(model, plan, path, pickOptions<ReadOptions>(flags ?? {}, READ_OPTIONS)).catch(
    (error: unknown) => {
      if (!flags && error instanceof InputError && /--(?!horizon)/.test(error.message))
        error.message +=
          ' Such flags reach the file of --replay only if it is also the data, so otherwise change the file.';
      throw error;
    },
  );
  warn(result.warnings);
  return result;
}
