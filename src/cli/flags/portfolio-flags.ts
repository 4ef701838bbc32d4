import { InvalidArgumentError, Option, type Command } from 'commander';
import type { MethodName } from '../../portfolio/methods/method.js';
import type { UtilityKind } from '../../portfolio/settings/settings.js';
import { positiveNumber, wholeNumber } from './parsers.js';

/** The flags as typed; `settingsFrom` reads them. */
export interface PortfolioFlags {
  readonly settings?: string;
  readonly stages?: number;
  readonly cost?: string;
  readonly buyCost?: string;
  readonly sellCost?: string;
  readonly utility?: UtilityKind;
  readonly riskAversion?: number;
  readonly objective?: 'sum' | 'terminal';
  readonly allowShort?: boolean;
  readonly minWeight?: string;
  readonly maxWeight?: string;
  readonly tradeLimit?: string;
  readonly cashFloor?: string;
  readonly group?: readonly string[];
  readonly maxTurnover?: string;
  readonly maxLeverage?: string;
  readonly cashRate?: string;
  readonly borrowRate?: string;
  readonly shortFee?: string;
  readonly cashFlows?: string;
  readonly expectedReturns?: string;
  readonly confidence?: string;
}

export interface SolverFlags {
  readonly method?: MethodName;
  readonly iterations?: number;
  readonly timeLimit?: number;
  readonly seed?: number;
}

export interface EstimatorFlags {
  readonly estimator?: 'tree' | 'paths';
  readonly samples?: number;
  readonly plain?: boolean;
}

function rate(text: string): string {
  if (/.\/(year|period)$/.test(text)) return text;
  throw new InvalidArgumentError(`Add its unit: ${text}/year or ${text}/period.`);
}

/** Adds the flags that state the investor's problem. */
export function addPortfolioFlags(command: Command): Command {
  return command
    .optionsGroup('Your problem (an <each> is one number, "A=1%,B=2%,*=0", or a CSV of asset and number):')
    .option('--settings <file>', 'JSON file of these settings; flags override it')
    .option('--stages <T>', 'T stages span T-1 periods (default: 3)', wholeNumber(2, 1000))
    .option('--cost <each>', 'fraction of each purchase or sale (default: 0.001)')
    .option('--buy-cost <each>', 'the same for purchases alone')
    .option('--sell-cost <each>', 'the same for sales alone')
    .option('--risk-aversion <G>', 'relative risk aversion at starting wealth (default: 2)', positiveNumber)
    .addOption(
      new Option('--utility <kind>', 'default: quadratic').choices(['quadratic', 'power', 'log', 'exponential']),
    )
    .addOption(
      new Option('--objective <kind>', 'utility of every period (default) or the last').choices(['sum', 'terminal']),
    )
    .option('--allow-short', 'let holdings and cash go negative')
    .option('--max-weight <each>', 'most share of wealth in an asset')
    .option('--min-weight <each>', 'least share of wealth in an asset')
    .option('--trade-limit <each>', 'most money bought or sold per asset per stage')
    .option('--cash-floor <share>', 'least share of wealth in cash')
    .option(
      '--group <name:min:max:A,B>',
      'limits on a group, such as tech::30%:A,B; repeatable',
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .option('--max-turnover <share>', 'most purchases plus sales per stage')
    .option('--max-leverage <multiple>', 'most long plus short holdings, over wealth')
    .option('--cash-rate <rate>', 'interest on cash, such as 3%/year or 0.0005/period', rate)
    .option('--borrow-rate <rate>', 'interest on borrowing (default: the cash rate)', rate)
    .option('--short-fee <each/unit>', 'fee on short holdings, such as 1%/year', rate)
    .option('--cash-flows <list>', 'money in (+) or out (-) at the end of each period, such as 0,-5000')
    .option('--expected-returns <each/unit>', 'your own, such as A=8%,B=5%/year or views.csv/year', rate)
    .option('--confidence <each>', 'weight of your expected returns against the fitted (default: 0.5)');
}

export function addSeedFlag(command: Command): Command {
  return command.option('--seed <S>', 'the same inputs and seed give the same numbers (default: 1)', wholeNumber(0));
}

export function addSolverFlags(command: Command): Command {
  command
    .optionsGroup('Solver:')
    .addOption(new Option('--method <name>', 'default: dsa').choices(['dsa', 'dsa-paper', 'sddp']))
    .option('--iterations <N>', 'outer iterations, in place of the automatic choice', wholeNumber(1))
    .option('--time-limit <seconds>', 'stop the solver then, and keep the answer so far', positiveNumber);
  return addSeedFlag(command);
}

/** Adds the flags that choose how FV is estimated, and on how many threads. */
export function addEstimatorFlags(command: Command): Command {
  return command
    .optionsGroup('Estimate of FV:')
    .addOption(
      new Option('--estimator <kind>', 'default: a tree up to 3 stages, then paths').choices(['tree', 'paths']),
    )
    .option('--samples <N>', 'children of each node of the tree, or paths (default: up to 1000)', wholeNumber(4))
    .option('--plain', "the paper's plain Monte Carlo, without variance reduction")
    .option('--threads <N>', 'most threads; the numbers do not depend on it (default: the cores)', wholeNumber(1, 256));
}
