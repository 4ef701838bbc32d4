import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import * as library from '../src/index.js';
import { ENTRIES } from '../src/portfolio/settings/table.js';
import { inOptionWords } from '../src/workflow/library-options.js';

const { allocate, backtestGrid, evaluate, fitModel, InfeasibleError, InputError, readData, readHoldings } = library;
const table = await readData('data/simulated-funds.csv', { resample: 'monthly' });
const { model } = fitModel(table);
const QUICK = { iterations: 1, samples: 4, threads: 1 };
const refusal = (promise: Promise<unknown>) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

describe('text', () => {
  test('is read as its flag reads it, wherever options stand', async () => {
    expect(fitModel(table, { riskFreeRate: '3%/year' })).toEqual(fitModel(table, { riskFreeRate: 0.03 }));
    const bytes = new TextEncoder().encode('Symbol,Currency,Value\nA,EUR,100\nCash,USD,5\n');
    expect((await readHoldings(bytes, { assets: ['A'], exchangeRates: 'EUR=1.25' })).values).toEqual([125]);
    const groups = ['safe:50%::Bonds', { name: 'home', assets: ['Home-Stocks'], max: 0.1 }];
    const plan = await allocate(model, { wealth: 1 }, { groups }, { ...QUICK, cost: '1%', seed: '7' });
    expect(plan).toMatchObject({ seed: 7, settings: { cost: 0.01, groups: [{ min: 0.5 }, { max: 0.1 }] } });
    expect(evaluate(model, plan, { goal: '2', samples: '4' }).value).toBeCloseTo(plan.fv.value, 9);
    const one = { window: '117', settings: { maxWeight: '25%' }, fit: { priorYears: '5' } };
    expect(await backtestGrid(table, [one], { threads: 1 })).toMatchObject([
      { window: 117, settings: { maxWeight: 0.25 } },
    ]);
  });

  test('that is wrong is refused by the name of its option', async () => {
    expect(() => fitModel(table, { riskFreeRate: '3%/week' })).toThrow(
      /^riskFreeRate cannot be "3%\/week". Give a rate/,
    );
    for (const [settings, message] of [
      [{ maxWeight: 'lots' }, /^maxWeight: "lots" is not a number/],
      [{ maxWeight: 'caps.csv' }, /only the command reads/],
      [{ cashRate: '3%' }, /^cashRate needs its unit/],
    ] as const)
      expect((await refusal(allocate(model, { wealth: 1 }, settings))).message).toMatch(message);
  });
});

describe('messages', () => {
  test('name options, and errors keep their class and conflicts', async () => {
    expect(() => fitModel(table, { shrink: false, priorYears: 1 })).toThrow(
      /^shrink: false uses .* drop longRunSharpe/,
    );
    const twice = await refusal(allocate(model, { wealth: 1 }, { horizon: '1y', stages: 3 }));
    expect(twice).toBeInstanceOf(InputError);
    expect(twice.message).toBe('horizon and stages both say how far to plan. Give one of them.');
    expect(twice.stack).toContain(twice.message);
    const conflict = await refusal(allocate(model, { wealth: 1 }, { minWeight: 0.3, cashFloor: 0.5 }));
    expect(conflict).toBeInstanceOf(InfeasibleError);
    expect(conflict.conflicts).toHaveLength(2);
  });

  test("leave the user's own text alone", async () => {
    const { message } = await refusal(allocate(model, { wealth: 1 }, { neverBuy: ['--max-weight'] }));
    expect(message).toContain('neverBuy names "--max-weight"');
    expect(inOptionWords('--cost.csv: give --group or --date-order.')).toBe('--cost.csv: give groups or dateOrder.');
  });

  test('keep no flag that the library could print', () => {
    const isLibrary = /^(portfolio|returns|input|engine|parallel|studies.backtest)\b.*\.ts$/;
    const flags = readdirSync('src', { recursive: true, encoding: 'utf8' })
      .filter((file) => isLibrary.test(file))
      .flatMap(
        (file) =>
          readFileSync(`src/${file}`, 'utf8')
            .replace(/^\s*(\/\/|\/?\*).*/gm, '')
            .match(/(?<=[ '`(])--[a-z-]{3,}/g) ?? [],
      );
    expect(flags).toContain('--max-weight');
    // These stand in the names of commands, or in a phrase that is dropped.
    expect([...new Set(flags.filter((flag) => inOptionWords(flag) === flag))].sort()).toEqual([
      '--groups',
      '--holdings',
      '--json',
      '--replay',
    ]);
  });

  test('warn once of a plan that looks two periods ahead', async () => {
    const warningsOf = async (settings: object) => (await allocate(model, { wealth: 1 }, settings, QUICK)).warnings;
    expect(await warningsOf({})).toEqual([
      expect.stringMatching(/^This plan looks only 9 weeks ahead.* give horizon,/),
    ]);
    expect(await warningsOf({ horizon: '2m' })).toEqual([]);
  });
});

test('functions keep their names and arity', () => {
  for (const [name, value] of Object.entries(library)) if (typeof value === 'function') expect(value.name).toBe(name);
  expect([allocate.length, evaluate.length, fitModel.length, readData.length]).toEqual([2, 2, 1, 1]);
});

test('an editor knows the types of results, takes text, and shows the help of each setting', () => {
  const source = `
    import { allocate, fitModel, readData, type Band, type Forecast, type Outlook } from './dist/index.js';
    const { model } = fitModel(await readData('a.csv', { onlyAssets: 'A,B' }), { riskFreeRate: '3%/year' });
    const plan = await allocate(model, { wealth: 1 }, { ${ENTRIES.map(([name]) => `${name}: undefined`).join(', ')} });
    await allocate(model, { wealth: 1 }, { maxWeight: '25%', groups: ['a::1:A'] });
    // @ts-expect-error
    await allocate(model, { wealth: 1 }, { utility: 'powr' });
    export const parts: [Outlook, Forecast, readonly Band[] | null] = [plan.outlook, plan.forecast, plan.bands];`;
  const file = resolve('editor.ts').replaceAll('\\', '/');
  const read = (name: string) => (name === file ? source : ts.sys.readFile(name));
  const options = { strict: true, module: ts.ModuleKind.NodeNext, lib: ['lib.es2022.d.ts'], types: [] };
  const editor = ts.createLanguageService({
    ...{ getCompilationSettings: () => options, getScriptFileNames: () => [file], getScriptVersion: () => '1' },
    ...{ getCurrentDirectory: () => resolve('.'), getDefaultLibFileName: ts.getDefaultLibFilePath },
    ...{ readFile: read, fileExists: (name) => name === file || ts.sys.fileExists(name) },
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(read(name) ?? ''),
  });
  const hover = (text: string) =>
    ts.displayPartsToString(editor.getQuickInfoAtPosition(file, source.indexOf(text))?.documentation);
  expect(editor.getSemanticDiagnostics(file).map(({ messageText }) => messageText)).toEqual([]);
  for (const [name, { help }] of ENTRIES) expect(hover(`${name}: undefined`)).toContain(inOptionWords(help));
  expect(hover("maxWeight: '25%'")).toBe('most share of wealth in an asset');
  expect(hover('allocate(model')).toMatch(/^Solves the multi-period problem/);
});
