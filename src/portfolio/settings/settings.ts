import { InputError } from '../../errors.js';

/** One value for every asset, a list in the order of the assets, or values by name with `"*"` for the rest. */
export type PerAsset = number | readonly number[] | Readonly<Record<string, number>>;

/** A rate always states its unit. An annual rate compounds over the model's periods. */
export type Rate<Value = number> = { readonly annual: Value } | { readonly perPeriod: Value };

/** Limits on the summed weight of some assets. Groups may overlap. */
export interface GroupLimit {
  readonly name: string;
  readonly assets: readonly string[];
  readonly min?: number;
  readonly max?: number;
}

export type UtilityKind = 'quadratic' | 'power' | 'log' | 'exponential';

/** The investor's problem. Weights and other shares are fractions of the wealth before a stage's trades. */
export interface PortfolioSettings {
  /** T stages span T - 1 return periods. Default 3. */
  readonly stages?: number;
  /** Fraction of each purchase or sale. Default 0.001. */
  readonly cost?: PerAsset;
  readonly buyCost?: PerAsset;
  readonly sellCost?: PerAsset;
  readonly utility?: UtilityKind;
  /** Relative risk aversion at the starting wealth. Default 2, the paper's. */
  readonly riskAversion?: number;
  /** Utility summed over the periods (default), or of the last wealth alone. */
  readonly objective?: 'sum' | 'terminal';
  /** Lifts the default floors of zero on holdings and cash. */
  readonly allowShort?: boolean;
  readonly minWeight?: PerAsset;
  readonly maxWeight?: PerAsset;
  /** Most money bought or sold per asset per stage. */
  readonly tradeLimit?: PerAsset;
  /** Least share held in cash; a negative one limits borrowing. */
  readonly cashFloor?: number;
  readonly groups?: readonly GroupLimit[];
  /** Most purchases plus sales per stage. */
  readonly maxTurnover?: number;
  /** Most long plus short holdings. */
  readonly maxLeverage?: number;
  readonly cashRate?: Rate;
  /** Default: the cash rate. */
  readonly borrowRate?: Rate;
  readonly shortFee?: Rate<PerAsset>;
  /** Money deposited (+) or withdrawn (-) at the end of period 1, 2, …. */
  readonly cashFlows?: readonly number[];
  /** The investor's own expected net returns; assets not named keep the model's. */
  readonly expectedReturns?: Rate<PerAsset>;
  /** Weight of `expectedReturns` against the model's, from 0 to 1. Default 0.5. */
  readonly confidence?: PerAsset;
}

/** Where the plan begins: money to split free of cost, or today's positions in money, in the order of the assets. */
export type Start =
  | { readonly wealth: number }
  | { readonly holdings: readonly number[] | Readonly<Record<string, number>>; readonly cash?: number };

const NAMES: readonly string[] = [
  'stages',
  'cost',
  'buyCost',
  'sellCost',
  'utility',
  'riskAversion',
  'objective',
  'allowShort',
  'minWeight',
  'maxWeight',
  'tradeLimit',
  'cashFloor',
  'groups',
  'maxTurnover',
  'maxLeverage',
  'cashRate',
  'borrowRate',
  'shortFee',
  'cashFlows',
  'expectedReturns',
  'confidence',
] satisfies (keyof PortfolioSettings)[];

/** A misspelt limit must not be passed over in silence. */
export function refuseUnknownSettings(settings: PortfolioSettings): void {
  const unknown = Object.keys(settings).find((name) => !NAMES.includes(name));
  if (unknown !== undefined) throw new InputError(`"${unknown}" is not a setting. They are ${NAMES.join(', ')}.`);
}
