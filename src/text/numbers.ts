const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** NaN unless the text is a plain decimal number. */
export function parseDecimal(text: string): number {
  return DECIMAL.test(text.trim()) ? Number(text) : NaN;
}

/** Commas in the whole part of a written number. `toLocaleString` would load locale data, which costs 15 ms. */
export function groupThousands(digits: string): string {
  return digits.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
}

/** An amount of money, with as many decimals as suit the wealth that it is part of. */
export function formatMoney(amount: number, wealth: number): string {
  const decimals = Math.max(2, Math.min(12, 5 - Math.floor(Math.log10(wealth))));
  const [whole, fraction] = Math.abs(amount).toFixed(decimals).split('.');
  return `${amount < 0 ? '-' : ''}${groupThousands(whole)}${fraction ? `.${fraction}` : ''}`;
}

export function formatPercent(share: number, decimals: number = 1): string {
  return `${(100 * share).toFixed(decimals).replace(/^-(0\.?0*)$/, '$1')}%`;
}

/** Two significant digits, without an exponent for everyday sizes. */
export function formatRough(value: number): string {
  return String(Number(value.toPrecision(2)));
}

/** An estimate with its standard error, to the digits that the error leaves meaningful. */
export function formatEstimate(value: number, standardError: number): string {
  const least = Math.max(standardError, 1e-9 * Math.abs(value), 1e-12);
  const decimals = Math.max(0, 1 - Math.floor(Math.log10(least)));
  return `${value.toFixed(decimals)} ± ${standardError.toFixed(decimals)}`;
}
