import { availableParallelism, cpus } from 'node:os';
import { Command, Option } from 'commander';
import { positiveNumber } from '../../src/cli/flags.js';
import { timeCommands } from './commands.js';
import { comparePeers } from './peers/compare.js';

await new Command('npm run bench --')
  .description('Times whole commands, then DSA beside SCS and SDDP.')
  .argument('[folder]', 'holds the public panels that docs/benchmarks.md lists (default: simulated markets)')
  .addOption(new Option('--only <part>').choices(['commands', 'peers']))
  .option('--time-limit <seconds>', 'for each attempt of a solver', positiveNumber, 20)
  .action(async (folder: string | undefined, { only, timeLimit }: { only?: string; timeLimit: number }) => {
    console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}\n`);
    if (only !== 'peers') console.log(`${await timeCommands(folder)}\n`);
    if (only !== 'commands') console.log(await comparePeers(folder, timeLimit));
  })
  .parseAsync();
