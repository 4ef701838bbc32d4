import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it, vi } from 'vitest';
import { ProgressBar } from '../../src/cli/io/progress-bar.js';
import { run, runJson, scratchFolder } from './run.js';

const { path, save } = scratchFolder();
const FILES = ['results.json', 'results.csv', 'report.md', 'report.html'];
const contents = (folder: string) => FILES.map((name) => readFileSync(path(`${folder}/${name}`), 'utf8'));

it('writes four files that hold the credit and no path, and draws them again from the first', () => {
  const data = save('mine.csv', readFileSync('data/simulated-prices.csv'));
  const flags = ['--instances', 1, '--data', data, '--credit', 'Our source', '--time-limit', 0.2, '--threads', 1];
  const made = run(['experiment', 'paper', '--out', path('paper'), ...flags]);
  expect(made.stdout).toContain('Tuned DSA');
  const [json, , markdown] = contents('paper');
  expect(JSON.parse(json).command).toMatch(
    /^dsafolio experiment paper --out paper --data mine.csv --credit 'Our source'/,
  );
  expect(markdown).toContain('Data: Our source');
  expect(markdown).toContain('-4.2352 (21 s)');
  expect(contents('paper').join()).not.toContain(path(''));
  expect(run(['report', path('paper/results.json'), '--out', path('again')]).status).toBe(0);
  expect(contents('again')).toEqual(contents('paper'));
});

it('gives the same numbers on one thread and on two', () => {
  const methods = ['dsa', 'dsa-paper', 'sddp'].map((method) => ({ method, iterations: 2 }));
  const file = save('grid.json', {
    data: resolve('data/simulated-prices.csv'),
    assets: 3,
    fit: { factors: 0 },
    methods,
  });
  const [one, two] = [1, 2].map((threads) => {
    const { runs } = runJson([
      'experiment',
      file,
      '--out',
      path(`t${threads}`),
      '--threads',
      threads,
      '--replications',
      1,
    ]);
    expect(runs).toHaveLength(3);
    return JSON.stringify(runs, (key, value) => (key === 'seconds' ? undefined : value));
  });
  expect(two).toBe(one);
});

it('exits with status 2 on a mistyped experiment', () => {
  expect(run(['experiment', 'papr', '--out', path('none')])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Give "paper"'),
  });
});

it('draws a progress bar on a terminal alone, within its width', () => {
  const drawn = (isTTY: boolean) => {
    let text = '';
    const bar = new ProgressBar('runs', { isTTY, columns: 40, write: (more) => (text += more) });
    bar.update(1, 4, 'a long detail');
    bar.note('remark');
    bar.clear();
    return text.split('\r\x1b[K');
  };
  vi.stubEnv('TERM', 'xterm');
  const line = '[######------------------] 1/4 runs  a ';
  expect(drawn(true)).toEqual(['', line, `remark\n${line}`, '']);
  expect(drawn(false)).toEqual(['remark\n']);
});

it('warns when it has to guess the encoding of a JSON file', () => {
  const file = save('legacy.json', Buffer.from('{ "title": "café" }', 'latin1'));
  expect(run(['experiment', file, '--out', path('none')]).stderr).toContain(
    'not UTF-8, so it was read as windows-1252',
  );
});

it('opens and redraws the committed results', () => {
  expect(run(['report', 'reports/paper/results.json', '--out', path('committed')]).status).toBe(0);
  const table = (folder: string) => readFileSync(`${folder}/results.csv`, 'utf8');
  expect(table(path('committed'))).toBe(table('reports/paper'));
});
