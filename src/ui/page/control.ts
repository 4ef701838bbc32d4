import { MIX_NAMES } from '../../portfolio/settings/mix.js';
import { inPageWords, type Field } from '../fields.js';
import type { Upload } from '../protocol.js';
import { element } from './dom.js';

const SUGGESTIONS: Record<string, readonly string[]> = {
  horizon: ['1y', '3y', '5y', '10y', '20y', '30y'],
  target: MIX_NAMES,
  benchmark: ['equal-weight'],
};

let uploadCount = 0;

/** A field's label, input, help and error. Every change by the user raises an `edit` event on `box`. */
export abstract class Control {
  uploads: readonly Upload[] = [];
  readonly box: HTMLElement = element('div');
  protected readonly help: HTMLElement;
  protected readonly error: HTMLElement;

  constructor(
    readonly field: Field,
    readonly input: HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement,
  ) {
    const id = (input.id = `field-${field.name}`);
    // Further sentences are for the command's users.
    const [help] = inPageWords(field.help).split('. ');
    const perLine = field.repeatable ? help.replace(/repeatable|may be repeated/, 'one on each line') : help;
    this.help = element('p', { class: 'help', id: `${id}-help` }, perLine);
    this.error = element('p', { class: 'error', id: `${id}-error`, role: 'alert' });
    input.setAttribute('aria-describedby', `${this.error.id} ${this.help.id}`);
  }

  abstract readonly text: string;

  abstract reset(): void;

  /** An empty message clears the error. */
  setError(message: string): void {
    this.error.textContent = message;
    this.input.setAttribute('aria-invalid', String(message !== ''));
    if (message) this.box.closest('details')?.setAttribute('open', '');
  }

  protected edited(): void {
    this.box.dispatchEvent(new Event('edit'));
  }

  protected keep(files: readonly File[]): void {
    this.uploads = files.map((file) => ({ id: ++uploadCount, file }));
  }

  /** Files come from the picker, or are dropped on the control. */
  protected takeFiles(picker: HTMLInputElement, take: (files: File[]) => void): void {
    const offer = (files: File[]): void => {
      if (files.length > 1 && !picker.multiple) this.setError(`Give one file here, not ${files.length}.`);
      else if (files.length > 0) take(files);
    };
    picker.onchange = () => {
      offer([...picker.files!]);
      // So that the same file can be chosen again after it is corrected.
      picker.value = '';
    };
    this.box.ondragover = () => this.box.classList.add('over');
    this.box.ondragleave = () => this.box.classList.remove('over');
    this.box.ondrop = ({ dataTransfer }) => {
      this.box.classList.remove('over');
      offer([...(dataTransfer?.files ?? [])]);
    };
  }
}

function inputFor({ placeholder, choices, repeatable, default: usual = '' }: Field): Control['input'] {
  if (choices)
    return element('select', {}, new Option('automatic', ''), ...choices.map((choice) => new Option(choice)));
  if (!placeholder) return element('input', { type: 'checkbox' });
  const plain = { placeholder: String(usual), autocomplete: 'off', autocapitalize: 'off', spellcheck: 'false' };
  return repeatable ? element('textarea', { ...plain, rows: '2' }) : element('input', { ...plain, type: 'text' });
}

/** Takes what the flag of the same name takes. */
export class TextControl extends Control {
  constructor(field: Field) {
    super(field, inputFor(field));
    const { input, box } = this;
    const row = element('div', { class: 'entry' }, input);
    box.className = 'field';
    box.append(element('label', { for: input.id }, field.label), row, this.help, this.error);
    input.oninput = () => this.edited();
    const suggestions = SUGGESTIONS[field.name];
    if (suggestions) {
      input.setAttribute('list', `${input.id}-list`);
      row.append(element('datalist', { id: `${input.id}-list` }, ...suggestions.map((one) => new Option(one))));
    }
    if (/each|mix/.test(field.placeholder)) row.append(this.fileButton());
  }

  get text(): string {
    const { input } = this;
    return input.type === 'checkbox' ? ((input as HTMLInputElement).checked ? 'on' : '') : input.value.trim();
  }

  reset(): void {
    if (this.input.type === 'checkbox') (this.input as HTMLInputElement).checked = false;
    else this.input.value = '';
  }

  /** The text then names the file, as it would after the flag. */
  private fileButton(): HTMLElement {
    const { label, placeholder } = this.field;
    const picker = element('input', { type: 'file', class: 'unseen', 'aria-label': `File for ${label}` });
    this.takeFiles(picker, ([file]) => {
      this.keep([file]);
      const before = placeholder.startsWith('name:') ? this.text : '';
      this.input.value = before + file.name + (placeholder.endsWith('/unit') ? '/year' : '');
      this.edited();
    });
    return element('label', { class: 'button attach' }, picker, 'File');
  }
}

/** A place to drop files. */
export class FileControl extends Control {
  readonly text: string = '';
  private readonly names: HTMLElement = element('span', { class: 'names' });
  private readonly remove: HTMLElement;

  constructor(field: Field) {
    super(
      field,
      element('input', { type: 'file', class: 'unseen', ...(field.placeholder === 'files' && { multiple: '' }) }),
    );
    this.remove = element('button', { class: 'remove', 'aria-label': `Remove ${field.label}` }, '×');
    this.remove.onclick = () => {
      this.set([]);
      this.input.focus();
    };
    const zone = element('label', { class: 'drop' }, this.input, element('b', {}, field.label), ' ', this.names);
    this.box.append(zone, this.remove, this.help, this.error);
    this.takeFiles(this.input as HTMLInputElement, (files) => this.set(files));
    this.reset();
  }

  set(files: readonly File[]): void {
    this.hold(files);
    this.edited();
  }

  reset(): void {
    this.hold([]);
  }

  private hold(files: readonly File[]): void {
    this.keep(files);
    this.names.textContent = files.map(({ name }) => name).join(', ') || 'Drop a file, or choose one';
    this.box.className = files.length > 0 ? 'slot filled' : 'slot';
  }
}
