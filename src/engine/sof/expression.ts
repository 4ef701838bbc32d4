import { InputError } from '../../errors.js';
import type { MofFunction } from './schema.js';

/** What a name stands for in one realization: a column, or the value of a random variable or a parameter. */
export type Meaning = { readonly column: number } | { readonly value: number };

/** constant + Σ linear_j z_j + Σ coefficient · z_first · z_second, over columns z. */
export class Expression {
  constant: number = 0;
  readonly linear: Map<number, number> = new Map();
  products: [first: number, second: number, coefficient: number][] = [];

  static of(terms: Iterable<readonly [column: number, coefficient: number]>, constant: number = 0): Expression {
    const expression = new Expression();
    for (const [column, coefficient] of terms) expression.addLinear(column, coefficient);
    expression.constant = constant;
    return expression;
  }

  addLinear(column: number, coefficient: number): void {
    const sum = (this.linear.get(column) ?? 0) + coefficient;
    if (sum === 0) this.linear.delete(column);
    else this.linear.set(column, sum);
  }

  /** Adds coefficient times the factors. A product with a known value becomes linear here. */
  addTerm(coefficient: number, ...factors: Meaning[]): void {
    const columns: number[] = [];
    for (const factor of factors) {
      if ('value' in factor) coefficient *= factor.value;
      else columns.push(factor.column);
    }
    if (columns.length === 0) this.constant += coefficient;
    else if (columns.length === 1) this.addLinear(columns[0], coefficient);
    else if (coefficient !== 0) this.products.push([columns[0], columns[1], coefficient]);
  }

  /** factor · this + shift */
  scaled(factor: number, shift: number = 0): Expression {
    return Expression.of([], shift).plus(factor, this);
  }

  /** this + factor · other */
  plus(factor: number, other: Expression): Expression {
    const sum = Expression.of(this.linear, this.constant + factor * other.constant);
    for (const [column, coefficient] of other.linear) sum.addLinear(column, factor * coefficient);
    sum.products = [...this.products];
    for (const [first, second, coefficient] of other.products) sum.products.push([first, second, factor * coefficient]);
    return sum;
  }

  valueAt(z: ArrayLike<number>): number {
    let value = this.constant;
    for (const [column, coefficient] of this.linear) value += coefficient * z[column];
    for (const [first, second, coefficient] of this.products) value += coefficient * z[first] * z[second];
    return value;
  }
}

/** The outputs of a MathOptFormat function, with the noise substituted. */
export function expressionsOf(source: MofFunction, meaningOf: (name: string) => Meaning, place: string): Expression[] {
  if (source.type === 'Variable' || source.type === 'VectorOfVariables') {
    return (source.type === 'Variable' ? [source.name] : source.variables).map((name) => {
      const expression = new Expression();
      expression.addTerm(1, meaningOf(name));
      return expression;
    });
  }
  const outputs = ('constants' in source ? source.constants : [source.constant]).map((value) =>
    Expression.of([], value),
  );
  const affine = 'terms' in source ? source.terms : source.affine_terms;
  for (const entry of [...affine, ...('quadratic_terms' in source ? source.quadratic_terms : [])]) {
    const [index, term] = 'scalar_term' in entry ? [entry.output_index, entry.scalar_term] : [1, entry];
    const output = outputs[index - 1];
    if (!output) throw new InputError(`${place}: output_index ${index} is past its ${outputs.length} constants.`);
    if ('variable' in term) output.addTerm(term.coefficient, meaningOf(term.variable));
    else {
      // The format stores Q of ½ xᵀQx, one triangle only.
      const half = term.variable_1 === term.variable_2 ? 0.5 : 1;
      output.addTerm(half * term.coefficient, meaningOf(term.variable_1), meaningOf(term.variable_2));
    }
  }
  return outputs;
}
