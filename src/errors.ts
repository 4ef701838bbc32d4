/** Bad input or usage. The message names the place and the remedy. Exit status 2. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** No decision meets all the constraints. Exit status 3. */
export class InfeasibleError extends Error {
  override readonly name: string = 'InfeasibleError';

  /** @param conflicts The limits that cannot hold together, where they are known. */
  constructor(
    message: string,
    readonly conflicts: readonly string[] = [],
  ) {
    super(message);
  }
}
