import { BACKTEST_FIELDS, WEALTH } from '../fields.js';
import type { Downloads, Failure, Job } from '../protocol.js';
import { byId, element, save } from './dom.js';
import type { Form } from './form.js';
import { clearParts, markStale, showParts } from './parts.js';
import { Runner } from './runner.js';

/** Milliseconds: that a stale preview may take to finish, and of rest before the full answer starts or an error shows. */
const WAIT = { preview: 1500, plan: 250, error: 600 };

const STATUS = {
  empty: '',
  working: 'Working…',
  preview: 'Preview. The full answer follows.',
  done: 'Full answer',
  failed: 'No plan yet.',
};

/** Answers each change with a preview, and once the controls rest, with the full answer. */
export class Planning {
  private readonly runners = { preview: new Runner(WAIT.preview), plan: new Runner() };
  private readonly buttons = [...document.querySelectorAll<HTMLButtonElement>('[data-download]')];
  private downloads: Downloads = {};
  private timer?: ReturnType<typeof setTimeout>;
  /** Counts the changes, and notes the last one that brought other files. */
  private version: number = 0;
  private filesVersion: number = 0;

  constructor(private readonly form: Form) {
    for (const button of this.buttons) {
      const name = button.dataset.download!;
      button.onclick = () => save(name, this.downloads[name]);
    }
  }

  update(filesChanged: boolean): void {
    clearTimeout(this.timer);
    this.runners.plan.cancel();
    this.version++;
    this.form.clearErrors();
    if (filesChanged) {
      this.filesVersion = this.version;
      clearParts(document);
    }
    markStale(document);
    if (this.form.has('data')) {
      this.setState('working');
      this.run('preview');
    } else {
      this.runners.preview.cancel();
      this.setState('empty');
    }
  }

  private run(task: Exclude<Job['task'], 'backtest'>): void {
    const { version } = this;
    this.runners[task].run({ task, inputs: this.form.inputs(BACKTEST_FIELDS) }, (reply) => {
      // While a slider moves, a preview that is one step behind is better than none.
      if (reply.kind === 'parts' && version >= this.filesVersion) showParts(reply.parts);
      if (version !== this.version) return;
      if (reply.kind === 'progress') byId('step').textContent = reply.step;
      if (reply.kind === 'parts' && task === 'preview' && 'headline' in reply.parts) this.setState('preview');
      if (reply.kind === 'done' && task === 'preview') this.timer = setTimeout(() => this.run('plan'), WAIT.plan);
      if (reply.kind === 'done' && task === 'plan') this.setState('done', reply.downloads);
      // Half-typed text is no mistake yet.
      if (reply.kind === 'failed')
        this.timer = setTimeout(() => this.fail(reply), version === this.filesVersion ? 0 : WAIT.error);
    });
  }

  private fail(failure: Failure): void {
    markStale(byId('plan'));
    markStale(byId('choices'));
    this.setState('failed');
    this.form.showError(failure);
    if (failure.field === undefined) return byId('status').append(` ${failure.message}`);
    const { field, input } = this.form.get(failure.field);
    const link = element('button', { class: 'link' }, `${field === WEALTH ? 'Fill in' : 'Check'} “${field.label}”`);
    link.onclick = () => input.focus();
    byId('status').append(' ', link);
  }

  private setState(state: keyof typeof STATUS, downloads: Downloads = {}): void {
    document.body.dataset.state = state;
    byId('status').textContent = STATUS[state];
    byId('step').textContent = '';
    byId('plan').ariaBusy = String(state === 'working' || state === 'preview');
    this.downloads = downloads;
    for (const button of this.buttons) button.disabled = state !== 'done';
  }
}
