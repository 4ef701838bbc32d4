const MOST_NAMED = 8;

/** The first few items, and a count of the rest. */
export function listSome(items: readonly string[], most: number = MOST_NAMED): string {
  const rest = items.length - most;
  return items.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function percent(fraction: number, digits: number = 1): string {
  return `${(100 * fraction).toFixed(digits).replace(/^-(?=[0.]+$)/, '')}%`;
}

/** Names a period for a message: by its date, or by its place among the returns. */
export function periodName(dates: readonly string[] | null, period: number): string {
  return dates?.[period] ?? `period ${period + 1}`;
}
