import { InputError } from '../../errors.js';
import { quote } from '../../text/wording.js';
import { yearsIn } from './calendar.js';
import { money, number, type Context, type Form, type Rate } from './forms.js';
import { NON_NEGATIVE } from './per-asset.js';
import { NO_FILES, recurring } from './rates.js';

/** Money in today's prices. Times count the plan's periods from today, and need not be whole. */
export interface Flow {
  /** For each period, or in all if it is paid once. NaN stands for the most that can be spent. */
  readonly amount: number;
  readonly from: number;
  /** The same as `from` if it is paid once. */
  readonly to: number;
  /** True if it stays the same in money while prices rise. */
  readonly fixed: boolean;
}

const EXAMPLES = '40000/year, 2000/month:0y-25y, 60000/year:25y-, 50000@10y or 9000/year:age67-:fixed';
const once = money(number('', NON_NEGATIVE, 0));

/** The parts of AMOUNT[:FROM-TO | @TIME][:fixed]. */
function partsOf(field: string, text: string): { amount: string; times: string[]; fixed: boolean } {
  const [, amount, at, from, to, fixed] =
    /^([^:@]+)(?:@([^:@]+)|:([^:@-]*)-([^:@-]*))?(:fixed)?$/.exec(text.trim()) ?? [];
  if (!amount) throw new InputError(`${field}: cannot read ${quote(text)}. Write it like ${EXAMPLES}.`);
  if (at !== undefined && !/^[^/a-z]+(e\+?\d+)?$/.test(amount))
    throw new InputError(`${field}: ${quote(text)} is paid once, so it takes a plain amount, such as 50000@${at}.`);
  return { amount: amount.trim(), times: at === undefined ? [from ?? '', to ?? ''] : [at], fixed: fixed !== undefined };
}

function periodsUntil(field: string, time: string, { age, periodsPerYear }: Context): number {
  const [, then] = /^age ?(\d+\.?\d*)$/i.exec(time.trim()) ?? [];
  if (age !== undefined && Number(time) > age)
    throw new InputError(`${field}: write age${time} for an age, or ${time}y for years from today.`);
  if (then === undefined) return /^\s*0+[ymwd]?\s*$/.test(time) ? 0 : periodsPerYear * yearsIn(field, time);
  if (age === undefined) throw new InputError(`${field} counts by age (${time}), so give --age too.`);
  return periodsPerYear * (Number(then) - age);
}

function resolveFlow(field: string, given: Rate, context: Context): Flow {
  if (typeof given === 'object' && Object.values(given ?? {}).filter((part) => part !== undefined).length > 1)
    throw new InputError(`${field} takes one amount in an object. Give its times as text, such as "60000/year:25y-".`);
  if (typeof given !== 'string')
    return { amount: recurring.resolve(field, given, context), from: 0, to: Infinity, fixed: false };
  const { amount, times, fixed } = partsOf(field, given);
  const [from, to] = times.map((time, k) =>
    time.trim() ? periodsUntil(field, time, context) : k === 0 ? 0 : Infinity,
  );
  if (to <= from) throw new InputError(`${field} ${quote(given)} must end after it starts.`);
  if (to === undefined ? from < 0 : to <= 0) throw new InputError(`${field} ${quote(given)} lies before your --age.`);
  if (to === undefined) {
    const lump = once.fromText(amount, { flag: field, ...NO_FILES }) as number;
    return { amount: once.resolve(field, lump, context), from, to: from, fixed };
  }
  if (amount === 'max' && field !== 'withdraw')
    throw new InputError(`Only --withdraw can be max. Give ${field} an amount.`);
  return {
    amount: amount === 'max' ? NaN : recurring.resolve(field, amount, context),
    from: Math.max(0, from),
    to,
    fixed,
  };
}

export const flows: Form<Rate | readonly Rate[], Flow[]> = {
  placeholder: 'flow',
  repeatable: true,
  standsAlone: true,
  schema: (z) =>
    z.union([recurring.schema(z), z.array(recurring.schema(z))], {
      error: `expected text such as ${EXAMPLES}, an object such as { "annual": … }, or a list of those`,
    }),
  fromText: async (text, source) => {
    const { amount, times } = partsOf(source.flag, text);
    if (amount === 'max') return text;
    const value = await (times.length === 1 ? once : recurring).fromText(amount, source);
    return amount === text ? (value as Rate) : text;
  },
  resolve: (field, given = [], context) => [given].flat().map((flow) => resolveFlow(field, flow, context)),
};

/** The same withdrawals, with an amount for each year in place of "max". */
export function withMostAs(withdraw: Rate | readonly Rate[], annual: number): Rate[] {
  return [withdraw].flat().map((flow) => (typeof flow === 'string' ? flow.replace(/^\s*max/, `${annual}/year`) : flow));
}
