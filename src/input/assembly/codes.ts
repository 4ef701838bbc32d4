// Read by both compilers.

/** CRSP's codes for a missing return. */
export function isReturnCode(value: number): boolean {
  return value === -44 || value === -55 || value === -66 || value === -77 || value === -88 || value === -99;
}
