/** A user's text for a message: short, and without control characters. */
export function quote(text: string): string {
  const plain = text.replace(/\p{Cc}/gu, ' ');
  return `"${plain.length > 60 ? `${plain.slice(0, 57)}...` : plain}"`;
}

export function count(number: number, noun: string): string {
  // toLocaleString would load locale data, which costs 15 ms.
  return `${String(number).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${number === 1 ? '' : 's'}`;
}

export function listNames(names: readonly string[], most: number = 8): string {
  const shown = names.slice(0, most).map(quote).join(', ');
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}

/** Lower-case letters and digits without accents, by which headers and names are compared. */
export function fold(text: string): string {
  const lower = text.toLowerCase();
  if (/^[ -~]*$/.test(lower)) return lower.replace(/[^a-z0-9]/g, '');
  return lower.normalize('NFKD').replace(/[^\p{L}\p{N}]/gu, '');
}
