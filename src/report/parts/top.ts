/** A list of up to `whole` rows is shown whole, so that a cut always saves several. */
const ROWS = { whole: 15, top: 10 };

/** How many rows of a list the terminal shows. */
export function shownCount(count: number, all: boolean, whole: number = ROWS.whole): number {
  return all || count <= whole ? count : ROWS.top;
}

/** The line under a list that was cut; null if it was not. */
export function restInWords(rest: number, what: string = 'more'): string | null {
  return rest > 0 ? `... and ${rest} ${what}; --all shows them.` : null;
}
