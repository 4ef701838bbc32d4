/** Simple returns of several assets on one calendar, oldest first, as every reader delivers them. */
export interface ReturnTable {
  /** Unique names. */
  readonly assets: readonly string[];
  /** `returns[asset][period]` as a fraction; NaN where it is missing. */
  readonly returns: readonly Float64Array[];
  /** The ISO date that ends each period, or null where the source has no dates. */
  readonly dates: readonly string[] | null;
  readonly periodsPerYear: number;
  /** What the source held. */
  readonly values: 'prices' | 'returns';
  /** Each asset's latest price (NaN where it has none), or null where the source held returns. */
  readonly lastPrices: readonly number[] | null;
  /** One line on what was inferred. */
  readonly summary: string;
  readonly warnings: readonly string[];
}
