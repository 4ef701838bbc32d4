import { InputError } from '../../errors.js';
import type { ReadOptions } from '../../input/options.js';
import type { FileSource } from '../../input/files/source.js';
import type { ReturnTable } from '../../input/table.js';
import { fitModel } from '../../returns/fit/fit.js';
import { simulateMarket } from '../../returns/simulate.js';
import { counted } from '../../text/wording.js';
import { bestFixedPlan } from './best-fixed-plan.js';
import { defineCase, pickInstances } from './define-case.js';
import type { Case, Experiment } from './experiment.js';
import { checksums, readMarket, usableColumns, withColumns } from './market-data.js';
import {
  drawIndependent,
  independentModel,
  PAPER_INSTANCES,
  settingsOf,
  type PaperInstance,
} from './paper-instances.js';

export interface PaperOptions {
  /** Prices or returns for instances 1 to 3. Default: a simulated market. */
  readonly data?: readonly FileSource[];
  readonly read?: ReadOptions;
  /** Fits extreme returns as they stand. By default they are capped. */
  readonly keepOutliers?: boolean;
  /** Who made the data. It is shown in the reports. */
  readonly credit?: string;
  /** Numbers from 1 to 8. Default: all. */
  readonly instances?: readonly number[];
  /** Draws μ and the simulated market, and is the first replication's seed. Default 1. */
  readonly seed?: number;
  /** Runs of each method on each instance. Default 1. */
  readonly replications?: number;
  /** Seconds of solver time for each run. Default 60. */
  readonly timeLimit?: number;
}

interface MarketData {
  readonly table: ReturnTable;
  readonly source: string;
  readonly keepOutliers?: boolean;
}

const ITERATIONS = 100;
// About six runs reach it, which keeps all eight instances within ten minutes.
const TIME_LIMIT = 60;
const SIMULATED = { assets: 400, weeks: 520 };

/** Section 5 of Lan and Zhou. */
export async function paperExperiment(options: PaperOptions = {}): Promise<Experiment> {
  const { seed = 1, replications = 1, timeLimit = TIME_LIMIT, credit, keepOutliers } = options;
  if (!Number.isInteger(replications) || replications < 1)
    throw new InputError(`replications is ${replications}. Give a whole number of 1 or more.`);
  const instances = pickInstances(PAPER_INSTANCES, options.instances);
  const given = options.data && (await readMarket(options.data, options.read));
  const table = given?.table ?? simulateMarket({ ...SIMULATED, seed });
  const fitted = instances.some(({ factors }) => factors !== undefined);
  const source = given ? 'the data' : 'a simulated market';
  const warnings = fitted ? [...table.warnings] : [];
  if (given && !fitted) warnings.push('Only instances 1 to 3 use data, so it was not used.');

  const cases = instances.map((instance) =>
    instance.factors === undefined
      ? independentCase(instance, seed)
      : factorCase(instance, { table, source, keepOutliers }, warnings),
  );
  const descriptions = [
    fitted && `Instances 1 to 3 are fitted to the first n assets of ${source}. ${table.summary.replace(/\.?$/, '.')}`,
    instances.some(({ sigma }) => sigma) && `Instances 4 to 8 are simulated, with μ drawn from seed ${seed}.`,
  ];
  return {
    title: "Lan and Zhou's experiments, run again",
    data: { description: descriptions.filter(Boolean).join(' '), files: checksums(given?.files ?? []), credit },
    warnings,
    seeds: Array.from({ length: replications }, (_, k) => seed + k),
    methods: [
      { name: 'dsa-default', method: 'dsa', timeLimit },
      ...(['dsa', 'dsa-paper', 'sddp'] as const).map((method) => ({
        name: method,
        method,
        iterations: ITERATIONS,
        timeLimit,
      })),
    ],
    cases,
  };
}

function naming({ number }: PaperInstance): { name: string; instance: number; parameters: Record<string, never> } {
  return { name: `Instance ${number}`, instance: number, parameters: {} };
}

function independentCase(instance: PaperInstance, seed: number): Case {
  const { wealth } = instance;
  const closedForm = drawIndependent(instance, seed);
  const { value, gap } = bestFixedPlan(closedForm);
  return defineCase(
    {
      ...naming(instance),
      returns: `μ + ε with σ = ${instance.sigma}`,
      bestFixedPlan: { fv: wealth * value, gap: wealth * gap },
    },
    {
      model: independentModel(closedForm),
      start: { wealth },
      settings: settingsOf(instance),
      evaluation: { estimator: 'paths', samples: 1000 },
      closedForm,
    },
  );
}

function factorCase(instance: PaperInstance, { table, source, keepOutliers }: MarketData, warnings: string[]): Case {
  const { number, assets, factors = 0, wealth } = instance;
  const usable = usableColumns(table);
  const periods = table.returns[0].length;
  if (usable.length < assets || periods < factors) {
    const others = PAPER_INSTANCES.filter((other) => other.number < number || other.factors === undefined);
    throw new InputError(
      `Instance ${number} needs ${assets} assets and ${factors} periods, and the data has ` +
        `${counted(usable.length, 'usable asset')} and ${counted(periods, 'period')}. Give more data, or --instances ${others.map((other) => other.number).join(',')}, ` +
        'or no --data for a simulated market.',
    );
  }
  const fit = fitModel(withColumns(table, usable.slice(0, assets)), { pure: true, factors, keepOutliers });
  // The reports say once what is wrong with R = FV and its random walk.
  const particular = fit.warnings.filter((warning) => !/^(R = FV|A random walk)/.test(warning));
  warnings.push(...particular.map((warning) => `Instance ${number}: ${warning}`));
  const defined = defineCase(
    { ...naming(instance), returns: `R = FV with ${factors} random-walk factors, fitted to ${source}` },
    {
      model: fit.model,
      start: { wealth },
      settings: settingsOf(instance),
      evaluation: { estimator: 'tree', samples: 100 },
    },
  );
  return { ...defined, without: ['sddp'] };
}
