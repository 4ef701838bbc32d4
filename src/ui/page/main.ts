import { BACKTEST_FIELDS, FILES } from '../fields.js';
import { Backtesting } from './backtesting.js';
import type { Control, FileControl } from './control.js';
import { byId, save } from './dom.js';
import { Form } from './form.js';
import { Planning } from './planning.js';

/** The build fills these in. */
declare const SAMPLE_PRICES: string, SAMPLE_HOLDINGS: string;

const SAMPLE = {
  data: new File([SAMPLE_PRICES], 'simulated-prices.csv'),
  holdings: new File([SAMPLE_HOLDINGS], 'simulated-holdings.csv'),
};

const form = new Form(onEdit);
const [planning, backtesting] = [new Planning(form), new Backtesting(form)];
const slot = (name: keyof typeof SAMPLE): FileControl => form.get(name);
const holdsSample = (name: keyof typeof SAMPLE): boolean => slot(name).uploads[0]?.file === SAMPLE[name];

function onEdit(control: Control): void {
  const { field } = control;
  backtesting.outdate();
  if (BACKTEST_FIELDS.includes(field)) return control.setError('');
  // The sample's holdings fit no other prices.
  if (field === FILES.data && !holdsSample('data') && holdsSample('holdings')) return slot('holdings').set([]);
  byId('sample-note').hidden = !holdsSample('data');
  planning.update(field === FILES.data || field === FILES.holdings);
}

byId('sample').onclick = () => {
  slot('holdings').set([SAMPLE.holdings]);
  slot('data').set([SAMPLE.data]);
  // The button is about to go, and the focus would go with it.
  byId('risk').focus({ preventScroll: true });
};
for (const [name, file] of Object.entries(SAMPLE))
  byId(`sample-${name}`).onclick = async () => save(file.name, await file.text());

// A browser would leave the page for a file that is dropped on it.
for (const type of ['dragover', 'drop'] as const)
  addEventListener(type, (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault());
