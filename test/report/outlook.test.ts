import { expect, it } from 'vitest';
import { chanceInWords } from '../../src/report/allocation/life.js';
import { roughMoney } from '../../src/report/allocation/outlook.js';
import { milestones, timeInWords } from '../../src/report/allocation/time.js';

it('never calls a simulated chance certain', () => {
  expect([0, 0.064, 1].map(chanceInWords)).toEqual(['under 1%', '6%', 'over 99%']);
});

it('rounds simulated money, but keeps a narrow fan apart', () => {
  expect([1234567, 0, 1.234, -45678].map((amount) => roughMoney(amount))).toEqual([
    '1,230,000',
    '0',
    '1.23',
    '-45,700',
  ]);
  expect(roughMoney(100123, 400)).toBe('100,120');
});

it.each([
  [360, 12, '5 years, 10 years, 15 years, 20 years, 25 years, 30 years'],
  [84, 12, '2 years, 4 years, 6 years, 7 years'],
  [252, 252, '3 months, 6 months, 9 months, 1 year'],
  [2, 252, '2 trading days'],
  [2, 52, '2 weeks'],
  [2, 1, '1 year, 2 years'],
])('marks %i periods at %i a year with round times', (periods, perYear, expected) => {
  expect(milestones(periods, perYear).map((period) => timeInWords(period, perYear))).toEqual(expected.split(', '));
});
