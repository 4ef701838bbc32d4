import { InputError } from '../../errors.js';
import { quote } from '../../text/wording.js';
import { number, type Context, type Form, type Rate } from './forms.js';
import { checked, SHARE, type Range } from './per-asset.js';
import { rate } from './rates.js';

/** An opinion on an asset's expected return, or on its lead over another's. */
export interface View {
  readonly asset: string;
  readonly versus?: string;
  readonly return: Rate;
  /** Default: the `confidence` setting of `asset`. */
  readonly confidence?: number;
}

export interface ResolvedView {
  /** Names the view in messages. */
  readonly label: string;
  /** The asset's position, then its rival's if it has one. Empty if the model leaves either out. */
  readonly positions: readonly number[];
  /** For one period of the plan. */
  readonly value: number;
  readonly confidence?: number;
}

export const EXPECTED_RETURN: Range = {
  expected: 'a fraction above -1 and at most 2 (0.05 is 5%)',
  accepts: (x) => x > -1 && x <= 2,
};

const EXAMPLES = '"A=8%/year" or "A vs B=3%/year"';
const viewRate = rate(number('', EXPECTED_RETURN, NaN));

function parseView(field: string, text: string, assets: readonly string[] = []): View {
  const [, subject, amount] = (/^(.+)=([^=]+)$/.exec(text) ?? []).map((part) => part.trim());
  // An asset's own name may hold "vs" or "=".
  const isName = assets.includes(subject);
  if (!subject || (!isName && /=.*[,;]/.test(subject) && assets.length > 0))
    throw new InputError(`${field}: ${quote(text)} is not one view. Write each on its own, like ${EXAMPLES}.`);
  const [, asset = subject, versus] = (!isName && /^(.+?)\s+vs\.?\s+(.+)$/i.exec(subject)) || [];
  return { asset, versus, return: amount };
}

function resolveView(field: string, given: string | View, context: Context): ResolvedView {
  const view = typeof given === 'string' ? parseView(field, given, context.index.assets) : given;
  const names = view?.versus === undefined ? [view?.asset] : [view.asset, view.versus];
  if (names.some((name) => typeof name !== 'string') || view.return === undefined)
    throw new InputError(`${field} takes text such as ${EXAMPLES}, or objects with an asset and a return.`);
  const label = quote(typeof given === 'string' ? given : names.join(' vs '));
  const subject = `${field} ${label}`;
  if (view.asset === view.versus) throw new InputError(`${subject} compares an asset with itself. Name two assets.`);
  const positions = names.flatMap((name) => context.index.find(subject, name) ?? []);
  return {
    label,
    positions: positions.length === names.length ? positions : [],
    value: viewRate.resolve(subject, view.return, context),
    confidence: view.confidence === undefined ? undefined : checked(`confidence of ${subject}`, view.confidence, SHARE),
  };
}

export const views: Form<string | View | readonly (string | View)[], ResolvedView[]> = {
  placeholder: 'view',
  repeatable: true,
  schema: (z) => {
    const [versus, confidence] = [z.string().optional(), z.number().optional()];
    const object = z.strictObject({ asset: z.string(), versus, return: viewRate.schema(z), confidence });
    return z.union([z.string(), object, z.array(z.union([z.string(), object]))], {
      error: `expected text such as ${EXAMPLES}, { "asset": …, "versus": …, "return": … }, or a list of those`,
    });
  },
  fromText: async (text, source) => {
    await viewRate.fromText(parseView(source.flag, text).return as string, source);
    return [text];
  },
  resolve: (field, given = [], context) => [given].flat().map((view) => resolveView(field, view, context)),
};
