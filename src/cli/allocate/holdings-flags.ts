import { InvalidArgumentError, Option, type Command } from 'commander';
import type { ReconcileOptions } from '../../input/holdings/reconcile.js';
import { parseDecimal } from '../../text/numbers.js';

export type HoldingsFlags = ReconcileOptions;

function rates(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const pairs = text.split(',').map((pair) => {
    const [, currency, rate = ''] = /^\s*([a-z]{3})\s*=(.*)$/i.exec(pair) ?? [];
    if (!(parseDecimal(rate) > 0)) throw new InvalidArgumentError('Give rates above 0, such as EUR=1.08,JPY=0.0067.');
    return [currency, parseDecimal(rate)];
  });
  return { ...earlier, ...Object.fromEntries(pairs) };
}

/** Adds the flags that settle what a holdings file leaves in doubt. */
export function addHoldingsFlags(command: Command): Command {
  const options = [
    new Option('--exchange-rates <rates>', 'the worth of one unit in your currency: EUR=1.08,JPY=0.0067').argParser(
      rates,
    ),
    new Option('--add-currencies', 'add amounts that have no exchange rate as they stand'),
    new Option('--ignore-totals', "go on though the file's totals contradict its rows"),
  ];
  for (const option of options) command.addOption(option.helpGroup('Reading holdings:'));
  return command;
}

export function holdingsOptions({ exchangeRates, addCurrencies, ignoreTotals }: HoldingsFlags): ReconcileOptions {
  return { exchangeRates, addCurrencies, ignoreTotals };
}
