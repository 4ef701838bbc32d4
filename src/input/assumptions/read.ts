import { InputError } from '../../errors.js';
import { fold, listNames, quote } from '../../text/wording.js';
import { detectDecimalMark } from '../cells/decimal-mark.js';
import { filledWidth, rowTexts } from '../cells/grid.js';
import { optionalNumber, seekWithin } from '../holdings/asset-list.js';
import type { TextOptions } from '../options.js';
import type { AssumptionsLayout } from './find.js';

/** Yearly figures as fractions, in the order of `assets`. */
export interface Assumptions {
  readonly assets: string[];
  readonly returns: number[];
  readonly isCompound: boolean;
  readonly volatilities: number[];
  readonly correlations: number[][];
  readonly warnings: string[];
}

/** Without a % sign, a figure above 0 and below `small` is a fraction, and one of `large` or more is in percent. */
const BARE = { small: 0.25, large: 2, mostVolatility: 1 };
/** One step of a correlation with two decimals. */
const ROUNDING = 0.0101;

export function readAssumptionsTable(layout: AssumptionsLayout, options: TextOptions): Assumptions {
  const { grid, header, roles, nameColumn, firstRow } = layout;
  const warnings: string[] = [];
  const refuse = (fault: string, row?: number, column?: number): never => {
    throw new InputError(`${row === undefined ? grid.name : grid.place(row, column)}: ${fault}`);
  };
  const columnOf = (role: string, wanted: string): number => {
    const found = header.filter((_, column) => roles[column] === role);
    if (found.length > 1) refuse(`${listNames(found)} could each be the ${wanted}. Keep one of them.`);
    if (/month|week|da(il)?y|quarter/i.test(found[0])) refuse(`${quote(found[0])} is not yearly. Give yearly figures.`);
    return found.length > 0 ? roles.indexOf(role) : refuse(`assumptions need a column headed "${wanted}". Add it.`);
  };
  const isCompound = roles.includes('compound') && !roles.includes('mean');
  const figures = [columnOf(isCompound ? 'compound' : 'mean', 'expected return'), columnOf('volatility', 'volatility')];
  const textAt = (row: number, column: number): string => rowTexts(grid, row)[column] ?? '';
  const labels = header.map(fold);
  // A lone cell is a heading or a footnote, unless it names a column.
  const rows = Array.from({ length: grid.rowCount - firstRow }, (_, k) => firstRow + k).filter(
    (row) =>
      filledWidth(grid, row) > nameColumn + 1 || labels.lastIndexOf(fold(textAt(row, nameColumn)) || '?') > nameColumn,
  );
  const assets = rows.map((row) => textAt(row, nameColumn));
  assets.forEach((name, i) => {
    if (name === '' || assets.indexOf(name) < i)
      refuse('each row needs an asset with a name of its own.', rows[i], nameColumn);
    seekWithin(grid, rows[i], header.length);
  });
  const rest = [...header.keys()].filter((column) => column > nameColumn && !roles[column]);
  const named = assets.map(
    (name) => rest.find((at) => header[at] === name) ?? rest.find((at) => labels[at] === fold(name)),
  );
  // Published tables often number or shorten the names above the matrix.
  const others = rest.filter((column) => header[column] !== '');
  const isInOrder = others.length === assets.length && named.every((at, i) => at === undefined || at === others[i]);
  const matrix = named.map((column, i) => (isInOrder ? others[i] : (column ?? -1)));
  const unread = header.filter((cell, at) => at > nameColumn && cell && ![...figures, ...matrix].includes(at));
  if (unread.length > 0) warnings.push(`${grid.name}: did not use ${listNames(unread)}.`);
  const mark = options.decimal ?? detectDecimalMark(grid, rows, [...figures, ...rest], warnings);
  const numberAt = (row: number, column: number): number | null => (
    grid.seek(row),
    optionalNumber(grid, row, column, mark)
  );

  const isBare = (row: number, column: number): boolean => !textAt(row, column).includes('%');
  const bare = figures.flatMap((at) =>
    rows.filter((row) => isBare(row, at)).map((row) => Math.abs(numberAt(row, at) ?? 0)),
  );
  const [least, most] = [Math.min(...bare.filter(Boolean)), Math.max(...bare)];
  const [returns, volatilities] = figures.map((column, isRisk) =>
    rows.map((row, i) => {
      const what = `the ${isRisk ? 'volatility' : 'return'} of ${quote(assets[i])}`;
      const value = numberAt(row, column) ?? refuse(`${what} is missing. Fill it in.`, row, column);
      const isMarked = /%|percent/i.test(header[column]);
      const isPercent = isBare(row, column) && (isMarked || most >= BARE.large);
      const isClear = isPercent
        ? most >= BARE.small && (isMarked || least >= BARE.small || Math.abs(value) > least)
        : !isBare(row, column) || Math.abs(value) <= (isRisk ? BARE.mostVolatility : BARE.small);
      if (!isClear && value !== 0)
        refuse(
          `${what}, ${textAt(row, column)}, could be a fraction or in percent. Write it with a % sign.`,
          row,
          column,
        );
      const fraction = isPercent ? value / 100 : value;
      const isPossible = isRisk ? fraction >= 0 && fraction < 10 : Math.abs(fraction) < 1;
      return isPossible
        ? fraction
        : refuse(`${what} cannot be ${textAt(row, column)} a year. Correct it.`, row, column);
    }),
  );

  const written = rows.map((row) => matrix.map((column) => numberAt(row, column)));
  const correlations = written.map((cells, i) =>
    cells.map((own, j) => {
      const mirror = written[j][i] ?? own;
      const fault = (text: string): never =>
        refuse(`the correlation of ${quote(assets[i])} with ${i === j ? 'itself' : quote(assets[j])} ${text}`, rows[i]);
      if (Math.abs(own ?? 0) > 1) fault(`is ${own}. Give one from -1 to 1.`);
      if (i === j)
        return (own ?? 1) === 1 || volatilities[i] === 0
          ? 1
          : fault(`is ${own}, not 1. Check that the columns line up.`);
      if (mirror === null)
        return volatilities[i] * volatilities[j] === 0
          ? 0
          : fault('is missing. Give a column for each asset, headed by its name.');
      const gap = Math.abs((own ?? mirror) - mirror);
      if (gap > ROUNDING)
        fault(`is ${own} here and ${mirror} in the other's row. Make them agree, or leave one triangle empty.`);
      if (gap > 0 && i < j)
        warnings.push(
          `${grid.name}: averaged ${own} and ${mirror}, the two correlations of ${listNames([assets[i], assets[j]])}.`,
        );
      return ((own ?? mirror) + mirror) / 2;
    }),
  );
  return { assets, returns, isCompound, volatilities, correlations, warnings };
}
