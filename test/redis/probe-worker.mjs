// A worker for the test's own kind of job, with a short lock so that a lost one shows quickly.
import { startWorker } from '../../dist/parallel/worker.js';
import { probeJob } from '../parallel/probe-job.mjs';

await startWorker([probeJob], { redis: process.argv[2], threads: 1, lockSeconds: 2, onNote: console.error });
