import { writeAtomically } from '../../input/files/atomic-write.js';
import { efficientFrontier } from '../../portfolio/allocation/efficient-frontier.js';
import { checkTiming } from '../../portfolio/settings/calendar.js';
import { frontierText } from '../../report/frontier/text.js';
import { readPosition, startOf } from '../../workflow/position.js';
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
  const position = await readPosition(flags, model);
  warn(position.warnings);
  const { wealth, points, seed } = flags;
  const start = position.owned || wealth !== undefined ? startOf(position, wealth) : undefined;
  const found = await efficientFrontier(model, settings, { points, start, seed });
  warn(found.warnings);
  const frontier = { ...found, warnings: [...dataWarnings, ...position.warnings, ...found.warnings] };
  printText(flags.json ? toJson(frontier) : frontierText(frontier, flags.all || points !== undefined));
  if (report !== undefined) {
    const { frontierHtml } = await import('../../report/frontier/html.js');
    writeAtomically(report, await frontierHtml(frontier));
    note(`Wrote the report to ${report}`);
  }
}
