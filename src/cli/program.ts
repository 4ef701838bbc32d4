import { Command, Help, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../errors.js';
import { COMMON_SETTINGS, flagOf } from '../portfolio/settings/table.js';
import { flagNamed } from '../text/options.js';
import { VERSION } from '../version.js';
import { COMMANDS, type CommandEntry, type CommandFlag } from './commands.js';
import { unfoldWarnings } from './io/output.js';

// A command's work loads only when it runs.
const WORK: Record<keyof typeof COMMANDS, () => Promise<{ run(...parts: unknown[]): Promise<void> }>> = {
  allocate: () => import('./allocate/run.js'),
  ui: () => import('./ui/run.js'),
  inspect: () => import('./inspect/run.js'),
  fit: () => import('./fit/run.js'),
  evaluate: () => import('./evaluate/run.js'),
  backtest: () => import('./backtest/run.js'),
  frontier: () => import('./frontier/run.js'),
  experiment: () => import('./experiment/run.js'),
  report: () => import('./report/run.js'),
  solve: () => import('./solve/run.js'),
  worker: () => import('./worker/run.js'),
};

const COMMON = 'Common (an <each> is one number, "A=1%,B=2%,*=0", or a CSV of asset and number):';

/** Commander names the flag in a refusal of its own kind. */
export function flagParser<Parts extends unknown[], Value>(parse: (...parts: Parts) => Value): typeof parse {
  return (...parts) => {
    try {
      return parse(...parts);
    } catch (error) {
      throw error instanceof InputError ? new InvalidArgumentError(error.message) : error;
    }
  };
}

function addFlag(command: Command, name: string, entry: CommandFlag): void {
  const { short, flag = flagNamed(name), placeholder, help, choices, parse, heading, conflicts = [] } = entry;
  const option = new Option((short ? `${short}, ` : '') + flag + (placeholder && ` <${placeholder}>`), help);
  if (choices) option.choices(choices);
  if (parse) option.argParser(flagParser(parse));
  if (heading) option.helpGroup(heading);
  option.default(entry.default).conflicts(conflicts).makeOptionMandatory(!!entry.required).hideHelp(!!entry.hidden);
  // Commander would give `true` for a --no- flag that is left out.
  command.addOption(option).setOptionValueWithSource(name, entry.default, 'default');
}

/** One line a flag: the command's `own` common flags and the common settings first, then the rest by topic. */
function arrangeHelp(command: Command, own: readonly string[]): void {
  const common = [...own, ...COMMON_SETTINGS.map(flagOf), '--report', '--json'];
  const rank = ({ long }: Option): number => (common.includes(long!) ? common.indexOf(long!) : common.length);
  for (const option of command.options) if (common.includes(option.long!)) option.helpGroup(COMMON);
  command.configureHelp({
    visibleOptions: (shown) => new Help().visibleOptions(shown).sort((a, b) => rank(a) - rank(b)),
    groupItems: (_all, visible, groupOf) => new Help().groupItems(visible, visible, groupOf),
    optionDescription: ({ description, argChoices }) =>
      argChoices ? `${description} [${argChoices.join('|')}]` : description,
    boxWrap: (text) => text,
  });
}

/** @param asked If it names a command, the others get no flags, which saves time at the start. */
export function createProgram(asked: string = ''): Command {
  const program = new Command('dsafolio')
    .description('Multi-period portfolio plans from prices or returns. Not investment advice.')
    .version(VERSION)
    .exitOverride()
    .hook('preAction', (_program, command) => unfoldWarnings(command.opts().all));
  for (const [name, { description, argument, flags, common }] of Object.entries<CommandEntry>(COMMANDS)) {
    const command = program.command(name).description(description);
    if (Object.hasOwn(COMMANDS, asked) && name !== asked) continue;
    if (argument) command.argument(...argument);
    for (const [key, flag] of Object.entries(flags)) addFlag(command, key, flag);
    if (common) arrangeHelp(command, common);
    command.action(async (...parts) => (await WORK[name as keyof typeof WORK]()).run(...parts));
  }
  return program;
}
