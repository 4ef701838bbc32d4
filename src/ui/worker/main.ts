import type { Job } from '../protocol.js';
import { runBacktest } from './backtest.js';
import { failureOf } from './blame.js';
import { plan, preview } from './plan.js';
import { send } from './send.js';

const TASKS = { preview, plan, backtest: runBacktest };

self.onmessage = async ({ data: { task, inputs } }: MessageEvent<Job>) => {
  try {
    send({ kind: 'done', downloads: await TASKS[task](inputs) });
  } catch (error) {
    send(failureOf(error, inputs));
  }
};
