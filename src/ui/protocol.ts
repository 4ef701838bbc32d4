// What the page and its workers say to each other.

/** A file that was chosen. Choosing it again gives a new id, as its content may have changed. */
export interface Upload {
  readonly id: number;
  readonly file: File;
}

/** The state of the controls, by field name. Blank ones are left out. */
export interface Inputs {
  readonly typed: Readonly<Record<string, string | undefined>>;
  readonly files: Readonly<Record<string, readonly Upload[] | undefined>>;
}

export interface Job {
  readonly task: 'preview' | 'plan' | 'backtest';
  readonly inputs: Inputs;
}

/** Safe markup, by the `data-part` of the element that shows it. */
export type Parts = Readonly<Record<string, string>>;

/** Content by file name. */
export type Downloads = Readonly<Record<string, string>>;

export interface Failure {
  readonly kind: 'failed';
  readonly message: string;
  /** The field at fault, where that is known. */
  readonly field?: string;
  /** The fields that the message offers as a way on. */
  readonly remedies: readonly string[];
}

/** A job ends with `done` or `failed`. */
export type Reply =
  | { readonly kind: 'progress'; readonly step: string; readonly share?: number }
  | { readonly kind: 'parts'; readonly parts: Parts }
  | { readonly kind: 'done'; readonly downloads: Downloads }
  | Failure;
