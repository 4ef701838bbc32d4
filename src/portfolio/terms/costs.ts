import type { CostCurve } from '../../numeric/separable.js';
import type { Arena } from '../../numeric/arena.js';
import { Costs } from '../kernels.generated.js';

/** Each asset's cost of trading: one convex curve, the sum of its parts. `up` buys, and `down` sells. */
export class TradingCosts implements CostCurve {
  readonly up: Float64Array;
  readonly down: Float64Array;
  readonly impact?: Float64Array;
  /** Half the cost of a small round trip. */
  readonly half: Float64Array;
  readonly isProportional: boolean;

  constructor(parts: readonly (Partial<CostCurve> & { readonly expected?: Float64Array })[], assets: number) {
    const total = (field: 'up' | 'down' | 'impact' | 'expected'): Float64Array =>
      parts.reduce((sum, part) => sum.map((value, i) => value + (part[field]?.[i] ?? 0)), new Float64Array(assets));
    [this.up, this.down] = [total('up'), total('down')];
    if (parts.some(({ impact }) => impact)) this.impact = total('impact');
    this.half = total('expected').map((expected, i) => (this.up[i] + this.down[i] + expected) / 2);
    this.isProportional = parts.every(isProportional);
  }

  /** For the kernels, in vectors of this length. */
  layOut(arena: Arena, length: number): Costs {
    const [up, down, half] = [this.up, this.down, this.half].map((rates) => arena.vector(rates, length));
    return new Costs(arena, { up, down, half, impact: this.impact ? arena.vector(this.impact, length) : null });
  }

  /** What a purchase (+) or sale (-) costs on top of its value. @param unit The starting wealth, in the trade's money. */
  of(asset: number, trade: number, unit: number = 1): number {
    const size = Math.abs(trade);
    const slip = this.impact ? this.impact[asset] * Math.sqrt(size / unit) : 0;
    return size * ((trade > 0 ? this.up : this.down)[asset] + slip);
  }
}

export function isProportional({ impact }: Partial<CostCurve>): boolean {
  return impact === undefined;
}

export function scaledCosts({ up, down, impact }: Partial<CostCurve>, divisor: number): Partial<CostCurve> {
  const scale = (rates?: Float64Array): Float64Array | undefined => rates?.map((rate) => rate / divisor);
  return { up: scale(up), down: scale(down), impact: scale(impact) };
}
