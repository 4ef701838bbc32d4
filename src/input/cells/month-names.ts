/** Languages that name months by words. Thai is left out, since its two-digit years count from another era. */
const LOCALES = `en de de-AT fr es es-PE it pt nl da sv nb fi is pl cs sk sl hr bs sr sr-Latn hu ro bg ru uk be mk el tr
  et lv lt ca gl sq id ms fil sw af he ar ar-SY hi`.split(/\s+/);
/** English is known without `Intl`, which takes a tenth of a second to give the rest. */
const ENGLISH = 'january february march april may june july august september october november december'.split(' ');
/** German spellings of March that `Intl` lacks. */
const MARCH_SPELLINGS = ['mrz', 'maerz'];
const SHORTEST_START = 3;
/** Alone, and in a date, where many languages put the month in the genitive. */
const FORMS: readonly Intl.DateTimeFormatOptions[] = [
  { month: 'long' },
  { month: 'short' },
  { dateStyle: 'full' },
  { weekday: 'short', day: 'numeric', month: 'short', year: 'numeric' },
];

/** One language's spellings, each with its month from 1 to 12. */
type Spellings = ReadonlyMap<string, number>;

interface Languages {
  readonly spellings: readonly Spellings[];
  /** Every spelling, and every start of one. */
  readonly names: ReadonlySet<string>;
  /** The other words of a written date: weekdays, "of", "year". */
  readonly fillers: ReadonlySet<string>;
}

/** Lower case without accents. The vowel signs of other scripts stay, since they tell months apart. */
function keyOf(word: string): string {
  const letters = word.toLowerCase().normalize('NFKD');
  return letters
    .replace(/[\u0300-\u036f]|[^\p{L}\p{M}]/gu, '')
    .replaceAll('ı', 'i')
    .replaceAll('ς', 'σ');
}

function spellingsOf(locale: string, fillers: Set<string>): Spellings {
  const spellings = new Map(locale === 'de' ? MARCH_SPELLINGS.map((name) => [name, 3]) : []);
  for (const form of FORMS) {
    const format = new Intl.DateTimeFormat(locale, { ...form, calendar: 'gregory', timeZone: 'UTC' });
    for (let month = 1; month <= 12; month++) {
      let attached = '';
      for (const { type, value } of format.formatToParts(Date.UTC(2024, month - 1, 15))) {
        if (type === 'month') for (const name of [value, attached + value]) spellings.set(keyOf(name), month);
        else for (const word of value.split(/[\s-]/)) fillers.add(keyOf(word));
        attached = /\p{L}*$/u.exec(value)![0];
      }
    }
  }
  spellings.delete('');
  return spellings;
}

let built: Languages | undefined;

function languages(): Languages {
  if (built) return built;
  const fillers = new Set<string>();
  const spellings = Intl.DateTimeFormat.supportedLocalesOf(LOCALES).map((locale) => spellingsOf(locale, fillers));
  fillers.delete('');
  const names = new Set(spellings.flatMap((language) => [...language.keys()]));
  for (const name of [...names]) for (let end = SHORTEST_START; end < name.length; end++) names.add(name.slice(0, end));
  return (built = { spellings, names, fillers });
}

function englishMonth(name: string): number {
  return name.length < SHORTEST_START ? 0 : 1 + ENGLISH.findIndex((month) => month.startsWith(name));
}

/** The month that a language spells so, or else those whose names start so. */
function monthsIn(language: Spellings, name: string): number[] {
  if (language.has(name)) return [language.get(name)!];
  const started = [...language].filter(([spelling]) => name.length >= SHORTEST_START && spelling.startsWith(name));
  return [...new Set(started.map(([, month]) => month))];
}

/** Every month, from 1 to 12, that a word names in some language. */
export function possibleMonths(word: string): number[] {
  const name = keyOf(word);
  if (englishMonth(name) > 0) return [englishMonth(name)];
  if (!languages().names.has(name)) return [];
  return [...new Set(languages().spellings.flatMap((language) => monthsIn(language, name)))];
}

/** The month's name among the words and numbers of a date. Null if there is none, or a word that no date has. */
export function findMonthName(tokens: readonly string[]): string | null {
  const places = tokens.flatMap((token, at) => (/^\d/.test(token) ? [] : [at]));
  const words = places.map((at) => keyOf(tokens[at]));
  if (words.length === 1 && englishMonth(words[0]) > 0) return words[0];
  if (words.includes('') || words.join('').length < 2) return null;
  const { names, fillers } = languages();
  const found = words.flatMap((word, at) =>
    // A name may be two words.
    [1, 2].flatMap((length) => {
      const name = words.slice(at, at + length).join('');
      const fits = names.has(name) && words.toSpliced(at, length).every((other) => fillers.has(other));
      return fits ? [{ name, isInside: places[at] > 0 && places[at] < tokens.length - 1 }] : [];
    }),
  );
  // "mar" is also a Tuesday, and a weekday stands at either end.
  const best = found.find(({ name }) => !fillers.has(name)) ?? found.find(({ isInside }) => isInside) ?? found.at(0);
  return best?.name ?? null;
}

/**
 * The months that each of a column's names may mean, in the languages that have all the names: "listopad" is November
 * beside the Polish "grudzień", and October beside the Croatian "rujan". If no language has all, each stands alone.
 */
export function monthsOfNames(names: readonly string[]): Map<string, number[]> {
  const knowAll = (knows: (language: Spellings, name: string) => boolean): Spellings[] =>
    languages().spellings.filter((language) => names.every((name) => knows(language, name)));
  let fitting: Spellings[] = [];
  if (!names.every(englishMonth)) {
    fitting = knowAll((language, name) => language.has(name));
    if (fitting.length === 0) fitting = knowAll((language, name) => monthsIn(language, name).length > 0);
  }
  const monthsOf = (name: string): number[] =>
    fitting.length === 0 ? possibleMonths(name) : [...new Set(fitting.flatMap((language) => monthsIn(language, name)))];
  return new Map(names.map((name) => [name, monthsOf(name)]));
}

export function englishName(month: number): string {
  return ENGLISH[month - 1].replace(/^./, (letter) => letter.toUpperCase());
}
