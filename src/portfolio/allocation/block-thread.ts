import { receiveMessageOnPort, workerData } from 'node:worker_threads';
import { Evaluator, type EvaluationTask } from '../evaluation/evaluate.js';
import { Arena } from '../../numeric/arena.js';
import { definePortfolio } from '../problem/problem.js';
import { Planner, type RecourseTask } from '../methods/tuned/planner.js';
import { awaitChange, ROUND, workThrough, type Hiring, type Posting } from '../../parallel/block-protocol.js';

const hiring = workerData as Hiring;
const { model, start, settings } = hiring.blueprint;
const portfolio = definePortfolio(model, start, settings);
let planner: Planner | undefined;

function latestPosting(): Posting | undefined {
  let posting: Posting | undefined;
  for (let mail; (mail = receiveMessageOnPort(hiring.port));) posting = mail.message as Posting;
  return posting;
}

let posting: Posting | undefined;
for (let seen = 0; ;) {
  awaitChange(hiring.counters, ROUND, seen, Infinity);
  seen = Atomics.load(hiring.counters, ROUND);
  // A posting arrives just before its round opens, so one read early is kept for the next turn.
  posting = latestPosting() ?? posting;
  if (posting?.round !== seen) continue;
  if (posting.task.kind === 'recourse') {
    workThrough(hiring, seen, posting.task as RecourseTask, (planner ??= new Planner(Arena.acquire(), portfolio)));
  } else {
    const task = posting.task as EvaluationTask;
    Arena.using((arena) => workThrough(hiring, seen, task, new Evaluator(arena, portfolio, task)));
  }
}
