import type { Value } from '../runtime/value.js';
import type { SqlType } from '../types/sql-type.js';

/** What a Spark form is told of a call, and the longer translations, which only `sinter-sql/spark` loads. */
export interface SparkCall {
  readonly types: readonly SqlType[];
  /** Undefined for an argument that is no literal. */
  readonly constants: readonly (Value | undefined)[];
  readonly returns: SqlType;
  /** Whether an argument is absent, or a literal that Spark's INT holds and that is no less than `least`. */
  isCount(position: number, least: number): boolean;
  /** Puts the arguments in place of `$1`, `$2` or `$*`, and the result in its type. One may stand several times. */
  fill(template: string): string;
  /** An aggregate or a window function, with its DISTINCT, FILTER and OVER. `args` is a template. */
  over(name: string, args?: string): string;
  arithmetic(operator: '+' | '-' | '*' | '/' | '%' | 'negate'): string | undefined;
  absolute(): string;
  sum(): string | undefined;
  mean(): string | undefined;
  like(): string | undefined;
  datePart(part: string | undefined): string | undefined;
  dateTrunc(unit: string | undefined): string | undefined;
  field(): string | undefined;
}

/**
 * Spark SQL that gives exactly what a function gives, under Spark 4's default settings. A call for which there is none
 * is computed here.
 *
 * Text serves all calls without nested arguments. For a scalar function it is a template for `fill`, or a list with one
 * for each number of arguments from the least. For any other it is the name of Spark's function.
 */
export type SparkForm = string | readonly string[] | ((call: SparkCall) => string | false | undefined);
