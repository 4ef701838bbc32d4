import { existsSync } from 'node:fs';
import { InputError } from '../../errors.js';
import type { GroupLimit, PerAsset, PortfolioSettings, Rate } from '../../portfolio/settings/settings.js';
import { parseDecimal } from './parsers.js';
import type { PortfolioFlags } from './portfolio-flags.js';
import { readJson } from '../io/read-json.js';

/** The settings file, if there is one, overridden by the flags. Settings that were not given are left out. */
export async function settingsFrom(flags: PortfolioFlags): Promise<PortfolioSettings> {
  const read = <Value>(
    flag: string,
    text: string | undefined,
    parse: (flag: string, text: string) => Value,
  ): Value | undefined => (text === undefined ? undefined : parse(`--${flag}`, text));
  const given: PortfolioSettings = {
    stages: flags.stages,
    cost: await read('cost', flags.cost, perAsset),
    buyCost: await read('buy-cost', flags.buyCost, perAsset),
    sellCost: await read('sell-cost', flags.sellCost, perAsset),
    utility: flags.utility,
    riskAversion: flags.riskAversion,
    objective: flags.objective,
    allowShort: flags.allowShort,
    minWeight: await read('min-weight', flags.minWeight, perAsset),
    maxWeight: await read('max-weight', flags.maxWeight, perAsset),
    tradeLimit: await read('trade-limit', flags.tradeLimit, (flag, text) => perAsset(flag, money(flag, text))),
    cashFloor: read('cash-floor', flags.cashFloor, number),
    groups: flags.group?.map(group),
    maxTurnover: read('max-turnover', flags.maxTurnover, number),
    maxLeverage: read('max-leverage', flags.maxLeverage, number),
    cashRate: await read('cash-rate', flags.cashRate, (flag, text) => rate(flag, text, number)),
    borrowRate: await read('borrow-rate', flags.borrowRate, (flag, text) => rate(flag, text, number)),
    shortFee: await read('short-fee', flags.shortFee, (flag, text) => rate(flag, text, perAsset)),
    cashFlows: read('cash-flows', flags.cashFlows, cashFlows),
    expectedReturns: await read('expected-returns', flags.expectedReturns, (flag, text) => rate(flag, text, perAsset)),
    confidence: await read('confidence', flags.confidence, perAsset),
  };
  const overrides = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  return overridden(flags.settings === undefined ? {} : await settingsFile(flags.settings), overrides);
}

/** A general cost also replaces the separate buying and selling costs that lie beneath it. */
export function overridden(base: PortfolioSettings, overrides: PortfolioSettings): PortfolioSettings {
  const kept = Object.entries(base).filter(
    ([field]) => overrides.cost === undefined || !['buyCost', 'sellCost'].includes(field),
  );
  return { ...Object.fromEntries(kept), ...overrides };
}

async function settingsFile(path: string): Promise<PortfolioSettings> {
  const { parseWith, settingsSchema } = await import('../../portfolio/settings/schema.js');
  return parseWith(settingsSchema, await readJson(path), path);
}

function percentOrDecimal(text: string): number {
  const trimmed = text.trim();
  return trimmed.endsWith('%')
    ? Number((parseDecimal(trimmed.slice(0, -1)) / 100).toPrecision(15))
    : parseDecimal(trimmed);
}

function number(flag: string, text: string): number {
  const value = percentOrDecimal(text);
  if (Number.isFinite(value)) return value;
  throw new InputError(`${flag}: "${text}" is not a number. Write it like 0.25 or 25%.`);
}

function money(flag: string, text: string): string {
  if (text.includes('%') && !existsSync(text))
    throw new InputError(`${flag} takes money, not a percentage. Give an amount such as 5000.`);
  return text;
}

function cashFlows(flag: string, text: string): number[] {
  if (/,0\d\d(,|$)/.test(text))
    throw new InputError(`${flag}: commas separate the periods in "${text}". Write 5000, not 5,000.`);
  return money(flag, text)
    .split(',')
    .map((amount) => number(flag, amount));
}

async function perAsset(flag: string, text: string): Promise<PerAsset> {
  if (Number.isFinite(percentOrDecimal(text))) return percentOrDecimal(text);
  if (existsSync(text)) return (await import('../../input/holdings/read-asset-values.js')).readAssetValues(text);
  const pairs = text.split(',').map((pair) => /^(.+)=([^=]+)$/.exec(pair));
  if (pairs.every((pair) => pair !== null))
    return Object.fromEntries(pairs.map(([, asset, value]) => [asset.trim(), number(flag, value)]));
  throw new InputError(`${flag}: "${text}" is not a number, a list such as A=0.1,B=0.2, or a file that exists.`);
}

async function rate<Value>(
  flag: string,
  text: string,
  parse: (flag: string, text: string) => Value | Promise<Value>,
): Promise<Rate<Value>> {
  const value = await parse(flag, text.slice(0, text.lastIndexOf('/')));
  return text.endsWith('/year') ? { annual: value } : { perPeriod: value };
}

function group(text: string): GroupLimit {
  const [, name, min, max, members] = /^([^:]+):([^:]*):([^:]*):(.+)$/.exec(text) ?? [];
  if (members === undefined)
    throw new InputError(`--group: "${text}" is not name:min:max:assets. Write it like tech::30%:A,B.`);
  return {
    name,
    assets: members.split(',').map((asset) => asset.trim()),
    ...(min === '' ? {} : { min: number('--group', min) }),
    ...(max === '' ? {} : { max: number('--group', max) }),
  };
}
