// Where a plan's time goes, beside what it would cost only to draw the returns that each part uses.
import { allocate, fitModel, readData } from '../../dist/index.js';
import { Arena } from '../../dist/numeric/arena.js';
import { Random } from '../../dist/numeric/random.js';
import { marketOf, type ReturnModel } from '../../dist/returns/models/model.js';
import { markdownTable } from '../../dist/report/parts/markdown.js';
import { Market, type MarketState } from '../../dist/returns/models/market.js';
import { simulateMarket } from '../../dist/returns/simulate.js';
import { EVERYDAY_PLANS, everydayFile } from './panels.js';

const TIMED_DRAWS = 20_000;

/** Counts the periods that markets draw from now on. Each that draws has made a state to draw into. */
function watchDraws(): { count(): number; stop(): void } {
  const { createState } = Market.prototype;
  const markets = new Set<Market>();
  Market.prototype.createState = function (this: Market, riskLevel): MarketState {
    markets.add(this);
    return createState.call(this, riskLevel);
  };
  return {
    count: () => [...markets].reduce((total, { draws }) => total + draws, 0),
    stop: () => void (Market.prototype.createState = createState),
  };
}

/** In milliseconds. */
function timeOfDraw(model: ReturnModel): number {
  return Arena.using((arena) => {
    const [market, random] = [marketOf(arena, model, 0), new Random(1)];
    const [state, started] = [market.createState(), performance.now()];
    for (let k = 0; k < TIMED_DRAWS; k++) market.draw(market.today, random, state);
    return (performance.now() - started) / TIMED_DRAWS;
  });
}

export async function timeParts(folder: string | undefined): Promise<string> {
  const rows: string[][] = [];
  for (const plan of EVERYDAY_PLANS) {
    const file = everydayFile(folder, plan);
    const { model } = fitModel(file ? await readData(file) : simulateMarket({ assets: plan.assets, weeks: 290 }));
    const start = { holdings: Object.fromEntries(model.assets.map((asset) => [asset, 1000])) };
    /** How far a meter moves in each part. */
    const byPart = async (meter: () => number): Promise<[string, number][]> => {
      const marks: [string, number][] = [];
      const onPart = (name: string): void => void marks.push([name, meter()]);
      await allocate(model, start, { horizon: plan.horizon }, { threads: 1, onPart });
      const end = meter();
      return marks.map(([name, at], k) => [name, (marks[k + 1]?.[1] ?? end) - at]);
    };
    const seen = watchDraws();
    const draws = await byPart(seen.count).finally(seen.stop);
    const times = await byPart(() => performance.now());
    const perDraw = timeOfDraw(model);
    const cells = times.map(([, spent], k) => {
      const floor = draws[k][1] * perDraw;
      return `${spent.toFixed(0)} / ${floor.toFixed(1)}${floor > 0 ? ` = ${(spent / floor).toFixed(0)}` : ''}`;
    });
    if (rows.length === 0) rows.push(['Milliseconds / drawing alone', ...times.map(([name]) => name)]);
    rows.push([`${plan.name}${file ? '' : ', simulated'}`, ...cells]);
  }
  return markdownTable(rows[0], rows.slice(1));
}
