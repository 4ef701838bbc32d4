export type LotRule = 'best' | 'fifo' | 'average';

/** How an account is taxed. Money is in the unit of its book, and lists follow the assets. */
export interface TaxRules {
  readonly longRate: Float64Array;
  readonly shortRate: Float64Array;
  /** Those of `*`, or else the highest. */
  readonly baseRate: { readonly long: number; readonly short: number };
  /** An asset with another rate counts for so many times its gains and its losses. */
  readonly taxable: { readonly long: Float64Array; readonly short: Float64Array };
  /** The share of a holding that a period pays as income, and the rate on that. */
  readonly yields: Float64Array;
  readonly incomeRate: Float64Array;
  /** On interest, and on the income that a net loss offsets. */
  readonly ordinaryRate: number;
  readonly lotRule: LotRule;
  readonly forgives: boolean;
  readonly creditsLosses: boolean;
  /** For each calendar year. */
  readonly allowance: number;
  readonly incomeOffset: number;
  readonly maxGains: number;
  readonly washDays: number;
  /** The assets that the wash-sale rule takes for each asset, itself included. */
  readonly alike: readonly (readonly number[])[];
  /** The day on which each period begins, and that of the horizon. */
  readonly days: readonly number[];
  /** By period: what 1 of tax is worth if its gain is left unrealised. It is 0 if that is never taxed. */
  readonly deferral: readonly number[];
  /** The share of today's gains that will ever be taxed. */
  readonly everTaxed: number;
  /** By period: the losses that the gains still to come are likely to use up. */
  readonly usableLosses: readonly number[];
  /** From the second period on, lots are pooled down to this many for each asset. */
  readonly mostLots: number;
}
