import { evaluate } from '../../portfolio/allocation/evaluate-saved.js';
import { parsePlan } from '../../portfolio/allocation/plan-file.js';
import { overridden } from '../../portfolio/settings/resolve.js';
import { evaluationInWords } from '../../report/allocation/words.js';
import { settingsFrom } from '../io/read-settings.js';
import { loadModel } from '../io/load-model.js';
import { printText, toJson, warn } from '../io/output.js';
import { readJson } from '../io/read-json.js';
import type { Flags } from '../commands.js';

export async function run(paths: string[], flags: Flags<'evaluate'>): Promise<void> {
  const file = parsePlan(await readJson(flags.plan), flags.plan);
  const saved = { ...file, settings: overridden(file.settings ?? {}, await settingsFrom(flags)) };
  const { model } = await loadModel(paths, flags, saved.settings);
  const { estimator, samples, seed, threads, plain } = flags;
  const options = { estimator, samples, seed, threads, plain };
  const resolveFv = flags.policy === 'resolve' ? evaluate(model, saved, { ...options, policy: 'resolve' }) : undefined;
  const fv = evaluate(model, saved, options);
  warn(fv.warnings ?? []);
  const json = toJson({ fv, resolveFv });
  const lines = [
    `FV of the fixed plan: ${evaluationInWords(fv)}.`,
    ...(resolveFv
      ? [`FV when each later stage is solved again: ${evaluationInWords(resolveFv)}, on the same scenarios.`]
      : []),
    'Lower is better.',
  ];
  printText(flags.json ? json : lines.join('\n'));
}
