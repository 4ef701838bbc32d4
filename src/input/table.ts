/** Present where the investor's currency was given. All other figures are then in it. */
export interface InCurrency {
  readonly currency?: string;
  /** Each asset's own currency, and its latest price in that. */
  readonly quotes?: readonly { readonly currency: string; readonly price: number | null }[];
  /** What one unit of each currency was worth on the last date. */
  readonly exchangeRates?: Readonly<Record<string, number>>;
}

/** Simple returns of several assets on one calendar, oldest first, as every reader delivers them. */
export interface ReturnTable extends InCurrency {
  /** Unique names. */
  readonly assets: readonly string[];
  /** `returns[asset][period]` as a fraction; NaN where it is missing. */
  readonly returns: readonly Float64Array[];
  /** The ISO date that ends each period (2024-01 where the source gives only months), or null without dates. */
  readonly dates: readonly string[] | null;
  readonly periodsPerYear: number;
  /** What the source held. */
  readonly values: 'prices' | 'returns';
  /** Each asset's latest traded price (NaN where it has none), or null where the source gives no share prices. */
  readonly lastPrices: readonly number[] | null;
  /** `volumes[asset][period]`: the money traded on a typical day of that period; NaN where it is unknown. */
  readonly volumes?: readonly Float64Array[];
  /** One line on what was inferred. */
  readonly summary: string;
  readonly warnings: readonly string[];
  /** Returns that look like data errors, the most extreme first. They are still in `returns`. */
  readonly outliers?: readonly Outlier[];
}

/** A place in `ReturnTable.returns`, and the return there. */
export interface Outlier {
  readonly asset: number;
  readonly period: number;
  readonly value: number;
}
