// Today's decision on seeded mixtures of costs, limits, targets and flows, against dynamic programs.
import { median } from 'simple-statistics';
import { allocate } from '../../../dist/index.js';
import { markdownTable } from '../../../dist/report/parts/markdown.js';
import { mixture, MIXTURE_KINDS } from '../../../test/support/dynamic/mixtures.js';
import { inShares } from '../../../test/support/dynamic/problems.js';

const CASES = 240;
/** In basis points. A smaller gain counts as this much, since the programs' own grids can be off by 0.03. */
const LEAST_GAIN = 2;

export async function sweepMixtures(): Promise<string> {
  const runs = [];
  for (let seed = 0; seed < CASES; seed++) {
    const { name, model, start, settings, solve } = mixture(seed);
    const { lossOf } = solve();
    const { holdings, status } = await allocate(model, start, settings, { threads: 1, samples: 4 });
    const [loss, gain] = [holdings, start.holdings].map((money) => 1e4 * lossOf(inShares(money)));
    // Under a cap on turnover, withdrawals can leave the program itself without a finite value.
    if (!Number.isFinite(gain)) continue;
    runs.push({ name, loss, share: 1 - loss / Math.max(LEAST_GAIN, gain), converged: status === 'converged' });
  }
  const percent = (share: number): string => `${(100 * Math.min(1, share)).toFixed(1)}%`;
  const groups = [
    ...MIXTURE_KINDS.map((kind) => [kind, runs.filter(({ name }) => name === kind)] as const),
    ['all that converged', runs.filter(({ converged }) => converged)] as const,
  ];
  const rows = groups.map(([name, group]) => {
    const shares = group.map(({ share }) => share);
    const under = (least: number): string => String(shares.filter((share) => share < least).length);
    const worstLoss = Math.max(...group.map(({ loss }) => loss)).toFixed(2);
    return [
      name,
      String(group.length),
      percent(median(shares)),
      percent(Math.min(...shares)),
      under(0.998),
      under(0.98),
      worstLoss,
    ];
  });
  return markdownTable(['Kind', 'Cases', 'Median share', 'Worst', 'Under 99.8%', 'Under 98%', 'Worst loss, bp'], rows);
}
