import { availableParallelism, cpus } from 'node:os';
import { Command, Option } from 'commander';
import { positiveNumber, wholeNumber } from '../../src/cli/flags/parsers.js';
import { timeCommands } from './commands.js';
import { comparePeers, type Size } from './peers/compare.js';

interface Flags {
  readonly only?: 'commands' | 'peers';
  readonly size?: Size;
  readonly timeLimit: number;
}

function sizeFlag(text: string): Size {
  const [assets, stages = '3'] = text.split(',');
  return { assets: wholeNumber(2)(assets), stages: wholeNumber(3)(stages) };
}

await new Command('npm run bench --')
  .description('Times whole commands, then DSA beside SCS and SDDP.')
  .argument('[folder]', 'holds the public panels that docs/benchmarks.md lists (default: simulated markets)')
  .addOption(new Option('--only <part>').choices(['commands', 'peers']))
  .option('--size <assets,stages>', 'compare the solvers at this size alone', sizeFlag)
  .option('--time-limit <seconds>', 'for each attempt of a solver', positiveNumber, 20)
  .action(async (folder: string | undefined, { only, size, timeLimit }: Flags) => {
    console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}\n`);
    if (only !== 'peers') console.log(`${await timeCommands(folder)}\n`);
    if (only !== 'commands') console.log(await comparePeers(folder, timeLimit, size && [size]));
  })
  .parseAsync();
