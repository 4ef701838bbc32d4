// Scores the default DSA against the best fixed plan on instances 4 to 8, over many draws of μ.
// Usage: npx tsx scripts/bench/paper-targets.ts [DRAWS_OF_5_ASSETS] [DRAWS_OF_200_AND_400]
import { median } from 'simple-statistics';
import { bestFixedPlan, exactValue } from '../../src/studies/experiments/best-fixed-plan.js';
import {
  drawIndependent,
  independentModel,
  PAPER_INSTANCES,
  settingsOf,
} from '../../src/studies/experiments/paper-instances.js';
import { equalWeightPlan } from '../../src/portfolio/planning/equal-weight.js';
import { definePortfolio } from '../../src/portfolio/problem/problem.js';
import { solveTuned } from '../../src/portfolio/methods/optimise.js';
import { markdownTable } from '../../src/report/parts/markdown.js';
import { formatPercent } from '../../src/text/numbers.js';

const [smallDraws = 400, largeDraws = 20] = process.argv.slice(2).map(Number);

const rows: string[][] = [];
for (const instance of PAPER_INSTANCES.filter(({ sigma }) => sigma !== undefined)) {
  const draws = instance.assets > 5 ? largeDraws : smallDraws;
  const target = instance.stages > 3 ? 0.97 : 0.99;
  const shares: number[] = [];
  let slowest = 0;
  for (let seed = 1; seed <= draws; seed++) {
    const problem = drawIndependent(instance, seed);
    const portfolio = definePortfolio(independentModel(problem), { wealth: instance.wealth }, settingsOf(instance));
    const before = process.cpuUsage();
    const { plan } = await solveTuned(portfolio, { seed });
    slowest = Math.max(slowest, process.cpuUsage(before).user / 1e6);
    const start = exactValue(problem, equalWeightPlan(portfolio));
    shares.push((start - exactValue(problem, plan)) / (start - bestFixedPlan(problem).value));
  }
  rows.push([
    ...[instance.number, draws].map(String),
    formatPercent(median(shares), 2),
    formatPercent(Math.min(...shares), 2),
    `${shares.filter((share) => share < target).length} below ${formatPercent(target, 0)}`,
    `${slowest.toFixed(2)} s`,
  ]);
}
console.log(markdownTable(['Instance', 'Draws', 'Median share', 'Worst share', 'Misses', 'Most CPU time'], rows));
