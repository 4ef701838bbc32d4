// Each method's share of the gain from trading today, scored by dynamic programs that share no code with any of them.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { markdownTable } from '../../../dist/report/parts/markdown.js';
import { inShares, shareOfGain } from '../../../test/support/dynamic/problems.js';
import type { Answer, Contestant } from './attempt.js';
import { PROBLEMS } from './problems.js';

const ATTEMPT = fileURLToPath(new URL('./attempt.ts', import.meta.url));
const START_UP_SECONDS = 2;
const NAMES: Record<Contestant, string> = {
  dsa: 'DSA',
  band: 'The band alone',
  single: 'One period ahead',
  lookAhead: 'Look-ahead in SCS',
  tree: 'Tree in SCS',
  sddp: 'SDDP on HiGHS',
};
const LEGEND = [
  'Simulated problems. A share is of the gain from trading today over waiting a period, with optimal trading after both.',
  'Times are of the solver alone, from a cold start.',
  'The tree has two children a node, and stands in summed quadratic utility for the true one.',
  'SDDP is asked to stop after 3 s.',
].join(' ');

function attempt(index: number, contestant: string, timeLimit: number): Answer {
  const { status, stdout, stderr, error } = spawnSync(
    process.execPath,
    ['--import', 'tsx', ATTEMPT, String(index), contestant],
    { encoding: 'utf8', timeout: 1000 * (timeLimit + START_UP_SECONDS), killSignal: 'SIGKILL' },
  );
  if (status === 0) return JSON.parse(stdout) as Answer;
  if (error) return { refusal: `over ${timeLimit} s` };
  console.error(`${contestant} failed: ${stderr.slice(-1000)}`);
  return { refusal: 'failed' };
}

export function compareHorizons(timeLimit: number): string {
  const rows = PROBLEMS.map((problem, index) => {
    const optimum = problem.solve();
    const cells = Object.keys(NAMES).map((contestant) => {
      const answer = attempt(index, contestant, timeLimit);
      if ('refusal' in answer) return answer.refusal;
      const share = shareOfGain(problem, optimum, answer.holdings);
      // Far from the optimum the programs extrapolate.
      const percent = share < -1 ? 'below -100%' : `${(100 * share).toFixed(1)}%`;
      return `${percent}, ${Number(answer.seconds.toPrecision(2))} s`;
    });
    const gain = 1e4 * optimum.lossOf(inShares(problem.start.holdings));
    const row = [problem.name, String(problem.settings.stages! - 1), gain.toFixed(2), ...cells];
    console.error(row.join(' | '));
    return row;
  });
  return `${markdownTable(['Assets', 'Periods', 'Gain, bp', ...Object.values(NAMES)], rows)}\n\n${LEGEND}`;
}
