import { InvalidArgumentError } from 'commander';
import { InputError } from '../../errors.js';
import { numberParser, parsePositive, wholeParser } from '../../workflow/parsers.js';

export { collect } from '../../workflow/parsers.js';

/** Commander names the flag in a refusal of its own kind. */
export function flagParser<Parts extends unknown[], Value>(parse: (...parts: Parts) => Value): typeof parse {
  return (...parts) => {
    try {
      return parse(...parts);
    } catch (error) {
      throw error instanceof InputError ? new InvalidArgumentError(error.message) : error;
    }
  };
}

export const numberFlag: typeof numberParser = (expected, accepts) => flagParser(numberParser(expected, accepts));
export const wholeNumber: typeof wholeParser = (least, most) => flagParser(wholeParser(least, most));
export const positiveNumber = flagParser(parsePositive);
