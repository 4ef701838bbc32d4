import { Option, type Command } from 'commander';
import type { MixName } from '../../portfolio/settings/mix.js';
import { addDataFlags, type DataFlags } from '../flags/data-flags.js';
import { arrangeHelp } from '../flags/help-layout.js';
import { addFitFlags, type FitFlags } from '../flags/fit-flags.js';
import { collect, positiveNumber, wholeNumber } from '../flags/parsers.js';
import { addJobFlags, type JobFlags } from '../flags/job-flags.js';
import { addPortfolioFlags, addSolverFlags, type PortfolioFlags, type SolverFlags } from '../flags/portfolio-flags.js';

export interface BacktestFlags extends DataFlags, FitFlags, PortfolioFlags, SolverFlags, JobFlags {
  readonly window?: number;
  readonly every?: number;
  readonly expanding?: boolean;
  readonly wealth?: number;
  readonly holdings?: string;
  readonly compare?: readonly MixName[];
  readonly vary?: readonly string[];
  readonly report?: string;
  readonly weights?: string;
  readonly json?: boolean;
}

export function registerBacktest(program: Command): Command {
  const command = program
    .command('backtest')
    .description('walk forward through history, and compare the plan with simpler strategies')
    .argument('<data...>', 'files of prices or returns')
    .option('--window <N>', 'returns in each fit, and before the first trade (default: two years)', wholeNumber(3))
    .option('--every <K>', "rows from one rebalance to the next (default: a plan's period)", wholeNumber(1))
    .option('--expanding', 'fit on all past returns in place of the last N')
    .option('--wealth <W>', 'starting cash, the scale of --trade-limit and of flows (default: 1)', positiveNumber)
    .addOption(new Option('--holdings <file>').hideHelp())
    .option('--compare <mixes>', 'more benchmarks, of min-risk,max-sharpe,risk-parity', (text) => text.split(/\s*,\s*/))
    .option('--vary <flag=a,b>', 'run a grid of backtests, such as risk-aversion=2,5,10; repeatable', collect)
    .option('--report <file>', 'write an HTML report')
    .option('--weights <file>', 'write the weights after every rebalance as CSV')
    .option('--json', 'print one JSON document');
  addJobFlags(addSolverFlags(addPortfolioFlags(command)));
  addFitFlags(addDataFlags(command.optionsGroup('Fitting a model to data:')));
  return arrangeHelp(command, ['--window', '--every', '--wealth']);
}
