import { serveJobs } from './serve-jobs.js';

serveJobs((module) => import(module));
