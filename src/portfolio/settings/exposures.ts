import { InputError } from '../../errors.js';
import { each, setting, type Form } from './forms.js';
import { ANY, checked, type PerAsset } from './per-asset.js';
import { splitRange } from './groups.js';
import { rangeRows, type LimitRow } from '../terms/term.js';

/** Limits on Σ score · weight, for a score such as beta, duration or a rating. Cash and assets not named score 0. */
export interface ExposureLimit {
  readonly name: string;
  readonly scores: PerAsset;
  readonly min?: number;
  readonly max?: number;
}

const perAsset = each(ANY, 0);

const form: Form<readonly ExposureLimit[], LimitRow[]> = {
  placeholder: 'name:min:max:each',
  repeatable: true,
  schema: (z) => {
    const limit = z.number().optional();
    return z.array(z.strictObject({ name: z.string(), scores: perAsset.schema(z), min: limit, max: limit }));
  },
  fromText: (text, source) => {
    const [range, scores] = splitRange(source.flag, text, 'beta::0.8:A=1.2,B=0.6');
    const read = perAsset.fromText(scores, source);
    return read instanceof Promise ? read.then((found) => [{ ...range, scores: found }]) : [{ ...range, scores: read }];
  },
  mapAssets: (limits, change) => limits.map((limit) => ({ ...limit, scores: change(limit.scores) })),
  resolve: (_field, limits = [], context) =>
    limits.flatMap(({ name, scores, min, max }) => {
      const subject = `exposure "${name}"`;
      if (scores === undefined || (min === undefined && max === undefined))
        throw new InputError(`${subject} needs scores, and a min or a max.`);
      const least = min === undefined ? -Infinity : checked(`min of ${subject}`, min, ANY);
      const most = max === undefined ? Infinity : checked(`max of ${subject}`, max, ANY);
      return rangeRows(subject, perAsset.resolve(subject, scores, context), least, most);
    }),
};

export const exposures = setting(
  'limits',
  form,
  'limits on a weighted score, such as beta::0.8:betas.csv; repeatable',
  {
    flag: 'exposure',
    terms: (rows) => rows,
  },
);
