// Independent assets under exponential utility of terminal wealth, long only, with free borrowing and no interest.
// Their certainty equivalents add up, so each is a program of its own over (signal, holding), in starting wealths.
import { Axis, EXACT, normalPoints, peak, type Band, type Optimum } from './grid.js';

/** A period's net return is mean + signal + std·e, after the signal has moved to persistence·signal + shockStd·ε. */
export interface AssetKind {
  readonly mean: number;
  readonly std: number;
  readonly cost: number;
  /** A trade also costs impact·|trade|^1.5. */
  readonly impact?: number;
  readonly signal?: { readonly persistence: number; readonly shockStd: number };
}

export interface IndependentAssets {
  readonly periods: number;
  readonly riskAversion: number;
  /** Assets that share one `kind` object share its program. */
  readonly assets: readonly { readonly kind: AssetKind; readonly held: number; readonly signal?: number }[];
}

/** The certainty equivalent of a holding after today's trade. */
type Worth = (signal: number, holding: number) => number;

function costOf({ cost, impact = 0 }: AssetKind, trade: number): number {
  const size = Math.abs(trade);
  return size * (cost + impact * Math.sqrt(size));
}

function solveKind(problem: IndependentAssets, kind: AssetKind, fineness: number): { worth: Worth; top: number } {
  const { periods, riskAversion: g } = problem;
  const { persistence, shockStd } = kind.signal ?? { persistence: 0, shockStd: 0 };
  const members = problem.assets.filter((asset) => asset.kind === kind);
  const signalStd = shockStd / Math.sqrt(1 - persistence ** 2);
  const reach = Math.max(4 * signalStd, ...members.map(({ signal = 0 }) => Math.abs(signal)));
  const signals = new Axis(-reach, reach, kind.signal ? 20 * fineness + 1 : 1);
  const mostWanted = (kind.mean + reach) / (g * kind.std ** 2);
  const top = Math.max((kind.signal ? 1.2 : 2.5) * mostWanted, ...members.map(({ held }) => 1.5 * held));
  const holdings = new Axis(0, top, (kind.signal ? 80 : 160) * fineness + 1);
  const points = normalPoints(5 * fineness, 4.5);
  const sure = (gain: (shock: number) => number): number => {
    let sum = 0;
    for (let k = 0; k < points.length; k++) sum += points[k][1] * Math.exp(-g * gain(points[k][0]));
    return -Math.log(sum) / g;
  };

  let before = signals.map(() => holdings.tabulate(() => 0));
  let after = before;
  for (let t = periods - 1; t >= 0; t--) {
    const givenNextSignal = signals.map((signal, j) =>
      holdings.tabulate((holding) =>
        sure((shock) => {
          const gain = holding * (kind.mean + signal + kind.std * shock);
          return gain + holdings.read(before[j], holding + gain);
        }),
      ),
    );
    const columns = holdings.map((_, i) => signals.tabulate((_signal, j) => givenNextSignal[j][i]));
    after = kind.signal
      ? signals.map((signal) =>
          holdings.tabulate((_, i) =>
            sure((shock) => signals.read(columns[i], persistence * signal + shockStd * shock)),
          ),
        )
      : givenNextSignal;
    before = after.map((row) => {
      const { low, high } = bandOf(kind, (to) => holdings.read(row, to), top);
      return holdings.tabulate((from) => {
        const net = (to: number): number => holdings.read(row, to) - costOf(kind, to - from);
        // A trade ends at the band's edge, or with impact short of it.
        const edge = Math.min(high, Math.max(low, from));
        return net(kind.impact ? peak(net, Math.min(from, edge), Math.max(from, edge), 16) : edge);
      });
    });
  }
  const worth: Worth = (signal, holding) =>
    kind.signal ? signals.readRows(after, signal, holdings, holding) : holdings.read(after[0], holding);
  return { worth, top };
}

/** A band that would pass the top of the grid ends there. */
function bandOf({ cost }: AssetKind, worth: (holding: number) => number, top: number): Band {
  const edge = (price: number): number => peak((to) => worth(to) - price * to, 0, top, 30);
  return { low: edge(cost), high: edge(-cost) };
}

/** `fineness` multiplies the number of points in every direction. */
export function solveIndependent(problem: IndependentAssets, fineness: number = 1): Optimum {
  const kinds = new Set(problem.assets.map(({ kind }) => kind));
  const programs = new Map([...kinds].map((kind) => [kind, solveKind(problem, kind, fineness)]));
  const each = problem.assets.map(({ kind, held, signal = 0 }) => {
    const { worth, top } = programs.get(kind)!;
    const net = (to: number): number => worth(signal, to) - costOf(kind, to - held);
    return { net, best: peak(net, 0, top, EXACT, held), band: bandOf(kind, (to) => worth(signal, to), top) };
  });
  return {
    best: each.map(({ best }) => best),
    lossOf: (holdings) => each.reduce((sum, { net, best }, i) => sum + net(best) - net(holdings[i]), 0),
    bands: each.map(({ band }) => band),
  };
}
