import { padded, type Arena, type Vector } from '../../numeric/arena.js';
import type { Random } from '../../numeric/random.js';
import { Stream } from '../../numeric/stream.js';
import * as kernels from '../kernels.generated.js';
import { mixtureOf, NO_TAILS, type Clustering, type Mixture } from './clustering.js';

export type MarketState = kernels.MarketState;

/** What is known of the coming period. */
export type Prospect = Pick<MarketState, 'mean' | 'riskLevel'>;

/** How a kind of model draws. */
export interface Dynamics extends Pick<kernels.MarketParts, 'risk' | 'riskWeight' | 'normal'> {
  readonly memory?: kernels.Memory;
  readonly clustering?: Clustering;
  /** The assets whose surprise is cut off, and at what share of their expected gross return. */
  readonly clipped?: { readonly assets: Int32Array; readonly at: number };
}

/** A return model laid out for the kernels, which make its draws. */
export class Market extends kernels.Market {
  declare readonly stream: Stream;
  /** The share of the risk level's distance from 1 that carries over, and the mixture that fattens normal tails. */
  readonly riskPersistence: number;
  readonly mixture: Mixture;

  constructor(
    arena: Arena,
    grossIntercept: readonly number[],
    cashRate: number,
    readonly width: number,
    { memory, clustering, clipped, ...risk }: Dynamics,
  ) {
    const rows = risk.risk.rowCount;
    super(arena, {
      ...risk,
      ...{ length: padded(width), assetCount: grossIntercept.length, grossCash: 1 + cashRate },
      ...{ memory: memory ?? null, persistence: Math.max(0, ...(memory?.persistence.data.map(Math.abs) ?? [])) },
      clippable: arena.list(clipped?.assets ?? 0),
      clippableCount: clipped?.assets.length ?? 0,
      clip: clipped?.at ?? 1,
      today: blankState(arena, width, risk.normal ? rows : 0),
      spells: clustering ? spellsOf(arena, clustering) : null,
      stream: new Stream(arena),
      weights: arena.vector(rows),
    });
    this.riskPersistence = clustering?.persistence ?? 0;
    this.mixture = clustering ? mixtureOf(clustering) : NO_TAILS;
    this.intercept.data.set(grossIntercept.map((gross) => gross - 1 - cashRate));
    arena.copy(this.today.mean, this.intercept);
    this.today.riskLevel = clustering?.current ?? 1;
  }

  /** A vector of the market's width that begins with the given values. */
  vector(values: ArrayLike<number> = []): Vector {
    return this.arena.vector(values, this.width);
  }

  /** With today's means and factors, at the long-run level of risk unless told otherwise. */
  createState(riskLevel: number = 1): MarketState {
    const state = blankState(this.arena, this.width, this.today.factors.length);
    this.arena.copy(state.mean, this.today.mean);
    this.arena.copy(state.factors, this.today.factors);
    state.riskLevel = riskLevel;
    return state;
  }

  /** Draws the period that follows `from` into `to`. */
  draw(from: MarketState, random: Random, to: MarketState): void {
    this.stream.swap(random);
    this.drawNext(from, to);
    this.stream.swap(random);
  }

  /** Draw number `index` of a batch: odd draws mirror the one before, where the model allows it. */
  drawPaired(from: MarketState, random: Random, index: number, to: MarketState): void {
    if (this.normal && index % 2 === 1) this.mirror(from, to);
    else this.draw(from, random, to);
  }
}

function blankState(arena: Arena, width: number, factors: number): MarketState {
  return new kernels.MarketState(arena, {
    length: padded(width),
    factors: arena.vector(factors),
    shocks: arena.vector(factors),
  });
}

function spellsOf(arena: Arena, clustering: Clustering): kernels.Spells {
  const [calm, wild = { chance: 0, variance: 1 }] = mixtureOf(clustering);
  return new kernels.Spells(arena, {
    ...clustering,
    wildChance: wild.chance,
    calm: calm.variance,
    wild: wild.variance,
  });
}
