import { writeAtomically } from '../../input/files/atomic-write.js';
import { allocate } from '../../portfolio/allocation/allocate.js';
import { listTrades } from '../../portfolio/orders/trade-list.js';
import { groupWeights, ungroupedWarnings } from '../../portfolio/terms/groups.js';
import { InputError } from '../../errors.js';
import { checkTiming } from '../../portfolio/settings/calendar.js';
import { allocationText } from '../../report/allocation/text.js';
import { shortSightNotice } from '../../report/allocation/time.js';
import { tradeListCsv } from '../../report/allocation/trade-list.js';
import { loadModel, type History } from '../io/load-model.js';
import type { AllocateFlags } from './command.js';
import { affordableResamples, resampleWeights } from '../../studies/stability.js';
import type { Allocation, Stability } from '../../portfolio/allocation/result.js';
import { holdingsSummary, loadPosition } from './load-position.js';
import { checkOutputPaths } from '../io/output-paths.js';
import { note, printText, toJson, warn } from '../io/output.js';
import { ProgressBar } from '../io/progress-bar.js';
import { settingsFrom } from '../flags/read-settings.js';

const QUIET_SECONDS = 1;

export async function run(paths: string[], flags: AllocateFlags): Promise<void> {
  if (flags.holdings === undefined && flags.wealth === undefined) {
    throw new InputError(
      'Say where to start: --holdings FILE for the positions you have, or --wealth W for money to split.',
    );
  }
  const { trades, report, ...inputs } = flags;
  checkOutputPaths({ '--trades': trades, '--report': report }, [...paths, ...Object.values(inputs)]);
  const settings = await settingsFrom(flags);
  checkTiming(settings);
  const { model, history, warnings: dataWarnings } = await loadModel(paths, flags, settings);
  if (flags.resamples && !history)
    throw new InputError('--resamples needs the history, which a model file lacks. Give the data.');
  const { owned, prices, warnings: positionWarnings } = await loadPosition(flags, model);
  const { method, iterations, timeLimit, seed, threads, estimator, samples, plain } = flags;
  const bar = new ProgressBar('iterations');
  const plan = await allocate(
    model,
    owned ? { holdings: owned.values, cash: owned.cash } : { wealth: flags.wealth! },
    settings,
    {
      ...{ method, iterations, timeLimit, seed, threads, estimator, samples, plain },
      onProgress: ({ iteration, iterations: most, seconds }) => {
        if (seconds > QUIET_SECONDS) bar.update(iteration, most);
      },
    },
  ).finally(() => bar.clear());
  if (owned) note(holdingsSummary(owned));
  const allocation = { ...plan, stability: history ? await stabilityOf(plan, history, flags.resamples) : null };
  const tradeList = listTrades(allocation, model, { prices, shares: owned?.shares, fractional: flags.fractional });
  const groups = groupWeights(allocation);
  const planWarnings = [...allocation.warnings, ...ungroupedWarnings(allocation), ...tradeList.warnings];
  const notice = [shortSightNotice(allocation) ?? []].flat();
  // The text opens with the notice itself.
  warn([...(flags.json ? notice : []), ...planWarnings]);
  const warnings = [...dataWarnings, ...positionWarnings, ...planWarnings, ...notice];
  const json = toJson({ ...allocation, groups, tradeList, setAside: owned?.setAside ?? [], warnings });
  printText(flags.json ? json : allocationText(allocation, tradeList, flags.all));
  if (trades !== undefined) {
    writeAtomically(trades, tradeListCsv(tradeList));
    note(`Wrote the trade list to ${trades}`);
  }
  if (report !== undefined) {
    const { allocationHtml } = await import('../../report/allocation/html.js');
    writeAtomically(report, await allocationHtml({ ...allocation, warnings }, tradeList));
    note(`Wrote the report to ${report}`);
  }
}

async function stabilityOf(
  plan: Allocation,
  { table, options: fit }: History,
  asked?: number,
): Promise<Stability | null> {
  const resamples = asked ?? affordableResamples(table, plan, fit);
  if (resamples === 0) return null;
  const bar = new ProgressBar('resamples');
  const onProgress = asked === undefined ? undefined : (done: number): void => bar.update(done, resamples);
  try {
    return await resampleWeights(table, plan, { resamples, fit, onProgress });
  } catch (error) {
    // The plan stands without it.
    if (!(error instanceof InputError)) throw error;
    bar.clear();
    warn([error.message]);
    return null;
  } finally {
    bar.clear();
  }
}
