import { Help, type Command, type Option } from 'commander';
import { COMMON_SETTINGS, flagOf } from '../../portfolio/settings/table.js';

const COMMON = 'Common (an <each> is one number, "A=1%,B=2%,*=0", or a CSV of asset and number):';

/** One line a flag: the command's `own` common flags and the common settings first, then the rest by topic. */
export function arrangeHelp(command: Command, own: readonly string[]): Command {
  const common = [...own, ...COMMON_SETTINGS.map(flagOf), '--report', '--json'];
  const rank = ({ long }: Option): number => (common.includes(long!) ? common.indexOf(long!) : common.length);
  for (const option of command.options) if (common.includes(option.long!)) option.helpGroup(COMMON);
  return command.configureHelp({
    visibleOptions: (shown) => new Help().visibleOptions(shown).sort((a, b) => rank(a) - rank(b)),
    groupItems: (_all, visible, groupOf) => new Help().groupItems(visible, visible, groupOf),
    optionDescription: ({ description, argChoices }) =>
      argChoices ? `${description} [${argChoices.join('|')}]` : description,
    boxWrap: (text) => text,
  });
}
