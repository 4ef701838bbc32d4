import { availableParallelism } from 'node:os';
import type { RunOptions } from '../../parallel/job.js';
import { runJobs } from '../../parallel/run-jobs.js';
import { costOf, experimentRunJob } from './job.js';
import type { CaseSpec, RunSpec } from './measure.js';
import { VERSION } from '../../version.js';
import { describeMachine } from './machine.js';
import { RESULTS_FORMAT, type CaseSummary, type ExperimentResults, type Measurement, type Run } from './results.js';
import { RunStore } from './run-store.js';

export interface Case {
  readonly summary: CaseSummary;
  readonly spec: CaseSpec;
  /** Names of the methods that sit this case out. */
  readonly without?: readonly string[];
}

/** Every method runs on every case, once for each seed. */
export interface Experiment extends Pick<ExperimentResults, 'title' | 'data' | 'warnings' | 'seeds' | 'methods'> {
  readonly cases: readonly Case[];
}

export interface ExperimentProgress {
  readonly done: number;
  readonly total: number;
  /** The run that has just ended. Absent in the first call, where `done` counts the runs that were saved before. */
  readonly run?: Run;
}

export interface ExperimentOptions extends Pick<RunOptions<unknown>, 'threads' | 'redis' | 'onNote' | 'signal'> {
  /** Where each finished run is saved, and looked for before it is made. */
  readonly runsFolder?: string;
  /** Makes every run again, whatever is saved. */
  readonly fresh?: boolean;
  readonly onProgress?: (progress: ExperimentProgress) => void;
}

export async function runExperiment(
  experiment: Experiment,
  options: ExperimentOptions = {},
): Promise<ExperimentResults> {
  const { cases, title, data, warnings, seeds, methods } = experiment;
  const { runsFolder, fresh, onProgress, ...placement } = options;
  const planned = cases.flatMap(({ summary, spec, without = [] }) =>
    seeds.flatMap((seed) =>
      methods
        .filter(({ name }) => !without.includes(name))
        .map(({ name, method, iterations, timeLimit }) => ({
          label: { case: summary.name, method: name, seed },
          job: { ...spec, method, iterations, timeLimit, seed } satisfies RunSpec,
        })),
    ),
  );
  const store = runsFolder === undefined ? undefined : new RunStore(runsFolder);
  const measured = planned.map(({ job }) => (fresh ? undefined : store?.load(job)));
  const missing = [...planned.keys()].filter((index) => !measured[index]);
  const total = planned.length;
  let done = total - missing.length;
  onProgress?.({ done, total });

  const onResult = (measurement: Measurement, place: number): void => {
    const { label, job } = planned[missing[place]];
    measured[missing[place]] = measurement;
    store?.save(job, measurement);
    done++;
    onProgress?.({ done, total, run: { ...label, ...measurement } });
  };
  const jobs = missing.map((index) => planned[index].job);
  if (jobs.length > 0)
    await runJobs(experimentRunJob, jobs, { ...placement, costs: jobs.map(costOf), fresh, onResult });

  return {
    ...RESULTS_FORMAT,
    title,
    createdAt: new Date().toISOString(),
    dsafolio: VERSION,
    machine: describeMachine(),
    threads: options.redis === undefined ? (options.threads ?? availableParallelism()) : null,
    data,
    warnings,
    seeds,
    methods,
    cases: cases.map(({ summary }) => summary),
    runs: planned.map(({ label }, index) => ({ ...label, ...measured[index]! })),
  };
}
