import type { FunctionDefinition } from '../../functions/definition.js';
import type { SparkCall } from '../../functions/spark-form.js';
import type { Expr } from '../../plan/expr.js';
import { literal } from '../../plan/expr-tree.js';
import type { Value } from '../../runtime/value.js';
import { type IntType, isNested, isNumeric, type SqlType } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import {
  absoluteDecimal,
  decimalArithmetic,
  decimalQuotient,
  floatArithmetic,
  integerArithmetic,
  magnitudeOf,
  negatedDecimal,
  type Operator,
  type Term,
  wrapped64,
} from './numbers.js';
import { cast, quoteText, refuse, sharing } from './text.js';
import { datePart, dateTrunc, temporalArithmetic } from './time.js';
import { sparkType } from './types.js';

/** Spark refuses an escape before any other character, and at the end. Each is dropped, or doubled, as we read it. */
const LOOSE_ESCAPES = [quoteText('(?s)(\\\\[%_\\\\])|\\\\(.)|(\\\\)\\z'), "'$1$2$3$3'"];

interface BoundCall {
  readonly fn: FunctionDefinition;
  readonly args: readonly Expr[];
  readonly type: SqlType;
  readonly detail?: unknown;
}

/** Gives an aggregate or a window function its clauses. */
export type Clauses = (name: string, args: readonly string[]) => string;

class Call implements SparkCall {
  readonly types: readonly SqlType[];
  readonly constants: readonly (Value | undefined)[];
  readonly returns: SqlType;
  readonly #detail: unknown;
  readonly #terms: readonly Term[];
  readonly #clauses: Clauses | undefined;

  constructor({ args, type, detail }: BoundCall, write: (expr: Expr) => string, clauses?: Clauses) {
    this.types = args.map((arg) => arg.type);
    this.constants = args.map((arg) => (arg.kind === 'literal' ? arg.value : undefined));
    this.returns = type;
    this.#detail = detail;
    this.#clauses = clauses;
    this.#terms = args.map((expr) => {
      let text: string | undefined;
      return {
        expr,
        get text() {
          text ??= write(expr);
          return text;
        },
      };
    });
  }

  isCount(position: number, least: number): boolean {
    const count = this.constants[position];
    return position >= this.types.length || (typeof count === 'number' && count >= least && count < 2 ** 30);
  }

  #typed(text: string): string {
    return isNumeric(this.returns) ? cast(text, sparkType(this.returns)) : text;
  }

  #texts(): string[] {
    return this.#terms.map(({ text }) => text);
  }

  fill(template: string): string {
    const places = template.match(/\$[\d*]/g) ?? [];
    const filled = (...args: string[]): string =>
      template.replace(/\$([\d*])/g, (_, place) => (place === '*' ? args.join(', ') : args[place - 1]));
    return this.#typed(
      new Set(places).size < places.length ? sharing(this.#texts(), filled) : filled(...this.#texts()),
    );
  }

  over(name: string, template?: string): string {
    const args = this.#texts();
    const listed = template?.split(', ').map((arg) => arg.replace(/\$(\d)/g, (_, place) => args[place - 1]));
    const text = this.#summary(name, listed ?? args);
    return this.returns.kind === 'int' && !this.returns.signed ? this.#typed(text) : text;
  }

  #summary(name: string, args: readonly string[]): string {
    return (this.#clauses as Clauses)(name, args);
  }

  arithmetic(operator: Operator | 'negate'): string | undefined {
    const { returns } = this;
    const [a, b] = this.#terms;
    if (!this.types.every(isNumeric))
      return operator === '+' || operator === '-' ? temporalArithmetic(operator, this.#terms) : undefined;
    if (operator === 'negate') {
      if (returns.kind === 'decimal') return negatedDecimal(a.text, returns);
      const zero = { expr: literal(0, returns), text: cast('0', sparkType(returns)) };
      return returns.kind === 'int' ? integerArithmetic('-', zero, a, returns) : `(-${a.text})`;
    }
    if (returns.kind === 'int') return integerArithmetic(operator, a, b, returns);
    if (returns.kind === 'float') return floatArithmetic(operator, a, b, returns);
    return returns.kind === 'decimal' ? decimalArithmetic(operator, a, b, returns) : undefined;
  }

  absolute(): string {
    const { returns } = this;
    return returns.kind === 'decimal' ? absoluteDecimal(this.#terms[0].text, returns) : this.fill('abs($1)');
  }

  /** Wide integers are added as decimals, since Spark fails where a running total leaves 64 bits. */
  #total(): { readonly text: string; readonly isWide: boolean } {
    const [{ text, expr }] = this.#terms;
    const isWide =
      expr.type.kind === 'int' && (expr.type.bits === 64 && !expr.type.signed ? true : magnitudeOf(expr) > 2n ** 31n);
    return { text: this.#summary('sum', [isWide ? cast(text, 'DECIMAL(20, 0)') : text]), isWide };
  }

  sum(): string {
    const { text, isWide } = this.#total();
    if (isWide) return wrapped64(text, this.returns as IntType);
    return this.returns.kind === 'int' && !this.returns.signed ? this.#typed(text) : text;
  }

  mean(): string {
    const [total, count] = [this.#total().text, this.#summary('count', this.#texts())];
    if (this.returns.kind === 'decimal') return decimalQuotient(total, count, 0, this.returns);
    return `(${cast(total, 'DOUBLE')} / ${count})`;
  }

  like(): string | undefined {
    if (this.types.length > 2) return undefined;
    const [value, pattern] = this.#texts();
    const [, known] = this.constants;
    const isPlain = typeof known === 'string' && !known.includes('\\');
    return `(${value} LIKE ${isPlain ? pattern : `regexp_replace(${pattern}, ${LOOSE_ESCAPES.join(', ')})`})`;
  }

  datePart(part: string | undefined): string | undefined {
    const { kind } = this.types[1];
    return part && (kind === 'date' || kind === 'timestamp') ? datePart(part, this.#terms[1]) : undefined;
  }

  dateTrunc(unit: string | undefined): string | undefined {
    return unit && this.returns.kind === 'timestamp' ? dateTrunc(unit, this.#terms[1], this.returns) : undefined;
  }

  field(): string | undefined {
    let [{ text }, type] = [this.#terms[0], this.types[0]];
    for (const position of this.#detail as (number | null)[]) {
      if (position === null || type.kind !== 'struct') return undefined;
      text = `(${text})[${quoteText(type.fields[position].name)}]`;
      type = type.fields[position].type;
    }
    return text;
  }
}

/** A call in the Spark form that its function's definition has for it. */
export function callText(bound: BoundCall, write: (expr: Expr) => string, clauses?: Clauses): string {
  const { fn, args } = bound;
  const { spark: form, name } = fn;
  if (form === undefined) return refuse(`${name} has no exact form in Spark`);
  const call = new Call(bound, write, clauses);
  let text: string | false | undefined;
  if (typeof form === 'function') text = form(call);
  else if (args.some(({ type }) => isNested(type))) text = undefined;
  else if (typeof form === 'string') text = clauses ? call.over(form) : call.fill(form);
  else text = call.fill(form[args.length - fn.parameters.filter((parameter) => !parameter.endsWith('?')).length]);
  return (
    text || refuse(`${name}(${call.types.map(typeName).join(', ')}) has no exact form in Spark for these arguments`)
  );
}
