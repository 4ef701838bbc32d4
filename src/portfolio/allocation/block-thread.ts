import { workerData } from 'node:worker_threads';
import { Arena } from '../../numeric/arena.js';
import { serveBlocks, type ThreadData } from '../../parallel/block-protocol.js';
import { Evaluator, type EvaluationTask } from '../evaluation/evaluate.js';
import { Planner } from '../methods/tuned/planner.js';
import { definePortfolio } from '../problem/problem.js';

const data = workerData as ThreadData<Parameters<typeof definePortfolio>>;
const portfolio = definePortfolio(...data.job);
let planner: Planner | undefined;

serveBlocks(data, (task, share) => {
  if (task.kind === 'evaluation')
    Arena.using((arena) => share(new Evaluator(arena, portfolio, task as EvaluationTask)));
  else share((planner ??= new Planner(Arena.acquire(), portfolio)));
});
