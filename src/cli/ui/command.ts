import { Option, type Command } from 'commander';
import { wholeNumber } from '../flags/parsers.js';

export interface UiFlags {
  readonly port: number;
  readonly out?: string;
}

const DEFAULT_PORT = 8372;

export function registerUi(program: Command): Command {
  return program
    .command('ui')
    .description('plan in your browser, on a page that keeps your files on this machine')
    .option('--port <N>', 'the port on 127.0.0.1; 0 takes a free one', wholeNumber(0, 65_535), DEFAULT_PORT)
    .addOption(
      new Option('--out <dir>', 'instead of serving: copy the page there, for a static host').conflicts('port'),
    );
}
