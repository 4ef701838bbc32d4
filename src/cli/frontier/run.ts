import { writeAtomically } from '../../input/files/atomic-write.js';
import { efficientFrontier } from '../../portfolio/mixes/efficient-frontier.js';
import { checkTiming } from '../../portfolio/settings/calendar.js';
import { frontierText } from '../../report/frontier/text.js';
import { loadPosition } from '../allocate/load-position.js';
import { settingsFrom } from '../flags/read-settings.js';
import { loadModel } from '../io/load-model.js';
import { checkOutputPaths } from '../io/output-paths.js';
import { note, printText, toJson, warn } from '../io/output.js';
import type { FrontierFlags } from './command.js';

export async function run(paths: string[], flags: FrontierFlags): Promise<void> {
  const { report, ...inputs } = flags;
  checkOutputPaths({ '--report': report }, [...paths, ...Object.values(inputs)]);
  const settings = await settingsFrom(flags);
  checkTiming(settings);
  const { model, warnings: dataWarnings } = await loadModel(paths, flags, settings);
  const { owned, warnings: positionWarnings } = await loadPosition(flags, model);
  const { wealth, points, seed } = flags;
  const start = owned ? { holdings: owned.values, cash: owned.cash } : wealth === undefined ? undefined : { wealth };
  const found = await efficientFrontier(model, settings, { points, start, seed });
  warn(found.warnings);
  const frontier = { ...found, warnings: [...dataWarnings, ...positionWarnings, ...found.warnings] };
  printText(flags.json ? toJson(frontier) : frontierText(frontier, flags.all || points !== undefined));
  if (report !== undefined) {
    const { frontierHtml } = await import('../../report/frontier/html.js');
    writeAtomically(report, await frontierHtml(frontier));
    note(`Wrote the report to ${report}`);
  }
}
