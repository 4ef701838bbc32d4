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

/** Thrown where history is asked for. A caller that can do with a model catches it. */
export class AssumptionsGiven extends InputError {
  constructor(name: string) {
    super(`${name} holds assumptions, which serve alone as a model. Here it takes a history of prices or returns.`);
  }
}
