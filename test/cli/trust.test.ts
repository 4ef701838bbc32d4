import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { run, runJson, scratchFolder } from './run.js';

const { path } = scratchFolder();
const DATA = ['data/simulated-prices.csv', '--only-assets', 'Tech-A,Bank-A'];

it('reports on a fit, and takes views but no resamples on its model file', () => {
  const { stdout } = run(['fit', ...DATA, '-o', path('model.json'), '--report', path('fit.html')]);
  expect(stdout).toContain('Correlations in the model (and in the data)');
  expect(readFileSync(path('fit.html'), 'utf8')).toMatch(/Least risk[^]*<svg/);
  const allocate = ['allocate', path('model.json'), '--wealth', 100];
  const views = ['--view', 'Tech-A=-9%/year', '--view', 'Bank-A vs Tech-A=1%/year', '--confidence', 1];
  expect(runJson([...allocate, ...views])).toMatchObject({ cash: 100, stability: null });
  expect(run([...allocate, '--resamples', 5]).status).toBe(2);
});

it('resamples a small problem unless told not to', () => {
  const allocate = ['allocate', ...DATA, '--wealth', 100];
  expect(runJson(allocate).stability.weights).toHaveLength(2);
  expect(run([...allocate, '--resamples', 0]).stdout).toMatch(/speaks only of the model.*--resamples 20/);
});
