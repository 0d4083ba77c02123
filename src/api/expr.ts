import type { BinaryOperator, ExprNode, IsNode, LikeNode, SortNode } from '../plan/builder/expr-node.js';
import { flatten, type ListOf, rejectArgument, requireFlag, requireText } from './arguments.js';
import { type LiteralValue, literalNode } from './literal.js';
import type { Carried, ShapeOf, ValueOfType } from './row-types.js';
import { type TypeLike, toSqlType } from './type-like.js';

/** An expression, or a plain value that stands for a literal. */
export type Operand = Expr | LiteralValue;
/** An expression, or the name of a column. */
export type ColumnLike = Expr | string;
/** A sort key. An expression or a name alone is ascending. */
export type SortLike = SortExpr | ColumnLike;

/** An expression with a direction, made by `sort`, `asc` or `desc`. */
export class SortExpr<Shape = ['always', unknown, never]> {
  /** For the type checker only. */
  declare readonly carries?: Carried<string, Shape>;
  readonly #key: SortNode;

  /** @internal */
  constructor(key: SortNode) {
    this.#key = key;
  }

  /** @internal */
  get key(): SortNode {
    return this.#key;
  }
}

/**
 * An expression over the columns of a DataFrame. It is checked when a DataFrame takes it.
 * @example col('price').mul(col('quantity')).gt(100)
 */
export class Expr<Name extends string = string, Shape = ['always', unknown, never]> {
  /** For the type checker only: the name of the column that it gives, and how its type follows from a row. */
  declare readonly carries?: Carried<Name, Shape>;
  /** @internal */
  readonly node: ExprNode;

  /** @internal */
  constructor(node: ExprNode) {
    this.node = node;
  }

  /** `=`. @example col('city').eq('Oslo') */
  eq<Other extends Operand>(other: Other): Expr<string, ['gives', boolean, Shape | ShapeOf<Other>]> {
    return this.#binary('=', other);
  }

  /** `<>`. @example col('city').notEq('Oslo') */
  notEq<Other extends Operand>(other: Other): Expr<string, ['gives', boolean, Shape | ShapeOf<Other>]> {
    return this.#binary('<>', other);
  }

  /** `<`. @example col('age').lt(18) */
  lt<Other extends Operand>(other: Other): Expr<string, ['gives', boolean, Shape | ShapeOf<Other>]> {
    return this.#binary('<', other);
  }

  /** `<=`. @example col('age').ltEq(17) */
  ltEq<Other extends Operand>(other: Other): Expr<string, ['gives', boolean, Shape | ShapeOf<Other>]> {
    return this.#binary('<=', other);
  }

  /** `>`. @example col('end').gt(col('start')) */
  gt<Other extends Operand>(other: Other): Expr<string, ['gives', boolean, Shape | ShapeOf<Other>]> {
    return this.#binary('>', other);
  }

  /** `>=`. @example col('age').gtEq(18) */
  gtEq<Other extends Operand>(other: Other): Expr<string, ['gives', boolean, Shape | ShapeOf<Other>]> {
    return this.#binary('>=', other);
  }

  /** Like `notEq`, but NULL is a value like any other. @example col('before').isDistinctFrom(col('after')) */
  isDistinctFrom<Other extends Operand>(other: Other): Expr<string, ['always', boolean, Shape | ShapeOf<Other>]> {
    return this.#binary('distinct', other);
  }

  /** Like `eq`, but NULL equals NULL. @example col('before').isNotDistinctFrom(col('after')) */
  isNotDistinctFrom<Other extends Operand>(other: Other): Expr<string, ['always', boolean, Shape | ShapeOf<Other>]> {
    return this.#binary('same', other);
  }

  /** `AND`. @example col('a').gt(0).and(col('b').gt(0)) */
  and<Others extends ListOf<Operand>>(
    ...others: Others
  ): Expr<string, ['gives', boolean, Shape | ShapeOf<Others[number]>]> {
    return new Expr({ kind: 'and', operands: [this.node, ...flatten<Operand>(others).map(operandNode)] });
  }

  /** `OR`. @example col('a').isNull().or(col('a').eq(0)) */
  or<Others extends ListOf<Operand>>(
    ...others: Others
  ): Expr<string, ['gives', boolean, Shape | ShapeOf<Others[number]>]> {
    return new Expr({ kind: 'or', operands: [this.node, ...flatten<Operand>(others).map(operandNode)] });
  }

  /** `NOT`. @example col('cancelled').not() */
  not(): Expr<string, ['gives', boolean, Shape]> {
    return new Expr({ kind: 'not', operand: this.node });
  }

  /** `+`. @example col('net').add(col('tax')) */
  add<Other extends Operand>(other: Other): Expr<string, ['number', number, Shape | ShapeOf<Other>]> {
    return this.#binary('+', other);
  }

  /** `-`. @example col('end').sub(col('start')) */
  sub<Other extends Operand>(other: Other): Expr<string, ['number', number, Shape | ShapeOf<Other>]> {
    return this.#binary('-', other);
  }

  /** `*`. @example col('price').mul(1.25) */
  mul<Other extends Operand>(other: Other): Expr<string, ['number', number, Shape | ShapeOf<Other>]> {
    return this.#binary('*', other);
  }

  /** `/`, which truncates if both sides are integers. @example col('minutes').cast('DOUBLE').div(60) */
  div<Other extends Operand>(other: Other): Expr<string, ['number', number, Shape | ShapeOf<Other>]> {
    return this.#binary('/', other);
  }

  /** `%`. @example col('id').mod(2) */
  mod<Other extends Operand>(other: Other): Expr<string, ['number', number, Shape | ShapeOf<Other>]> {
    return this.#binary('%', other);
  }

  /** The number with its sign changed. @example col('debt').neg() */
  neg(): Expr<string, ['number', number, Shape]> {
    return new Expr({ kind: 'negate', operand: this.node });
  }

  /** `||`. @example col('name').concat('!') */
  concat(other: Operand, ...more: Operand[]): Expr {
    return more.reduce<Expr>((text, next) => text.concat(next), this.#binary('||', other));
  }

  /** `&`. @example col('flags').bitwiseAnd(4) */
  bitwiseAnd<Other extends Operand>(other: Other): Expr<string, ['number', number, Shape | ShapeOf<Other>]> {
    return this.#binary('&', other);
  }

  /** `|`. @example col('flags').bitwiseOr(4) */
  bitwiseOr<Other extends Operand>(other: Other): Expr<string, ['number', number, Shape | ShapeOf<Other>]> {
    return this.#binary('|', other);
  }

  /** `^`. @example col('flags').bitwiseXor(4) */
  bitwiseXor<Other extends Operand>(other: Other): Expr<string, ['number', number, Shape | ShapeOf<Other>]> {
    return this.#binary('^', other);
  }

  /** `<<`. @example col('flags').shiftLeft(1) */
  shiftLeft<Other extends Operand>(other: Other): Expr<string, ['number', number, Shape | ShapeOf<Other>]> {
    return this.#binary('<<', other);
  }

  /** `>>`. @example col('flags').shiftRight(1) */
  shiftRight<Other extends Operand>(other: Other): Expr<string, ['number', number, Shape | ShapeOf<Other>]> {
    return this.#binary('>>', other);
  }

  /** `IS NULL`. @example col('email').isNull() */
  isNull(): Expr<string, ['always', boolean, Shape]> {
    return this.#is('null', false);
  }

  /** `IS NOT NULL`. @example col('email').isNotNull() */
  isNotNull(): Expr<string, ['always', boolean, Shape]> {
    return this.#is('null', true);
  }

  /** `IS TRUE`, which is never NULL. @example col('paid').isTrue() */
  isTrue(): Expr<string, ['always', boolean, Shape]> {
    return this.#is('true', false);
  }

  /** False or NULL. @example col('paid').isNotTrue() */
  isNotTrue(): Expr<string, ['always', boolean, Shape]> {
    return this.#is('true', true);
  }

  /** `IS FALSE`, which is never NULL. @example col('paid').isFalse() */
  isFalse(): Expr<string, ['always', boolean, Shape]> {
    return this.#is('false', false);
  }

  /** True or NULL. @example col('paid').isNotFalse() */
  isNotFalse(): Expr<string, ['always', boolean, Shape]> {
    return this.#is('false', true);
  }

  /** Both ends are included. @example col('age').between(18, 65) */
  between<Low extends Operand, High extends Operand>(
    low: Low,
    high: High,
  ): Expr<string, ['gives', boolean, Shape | ShapeOf<Low | High>]> {
    return new Expr({ kind: 'between', operand: this.node, low: operandNode(low), high: operandNode(high) });
  }

  /** `NOT BETWEEN`. @example col('age').notBetween(18, 65) */
  notBetween<Low extends Operand, High extends Operand>(
    low: Low,
    high: High,
  ): Expr<string, ['gives', boolean, Shape | ShapeOf<Low | High>]> {
    return this.between(low, high).not();
  }

  /** `IN`, or `NOT IN` if an array is followed by `true`. @example col('city').inList(['Oslo', 'Rome']) */
  inList(items: readonly Operand[], negated?: boolean): Expr<string, ['always', boolean | null, Shape]>;
  inList(...items: Operand[]): Expr<string, ['always', boolean | null, Shape]>;
  inList(...given: unknown[]): Expr {
    const hasFlag = Array.isArray(given[0]) && given.length === 2 && !Array.isArray(given[1]);
    const isFlag = hasFlag && (typeof given[1] === 'boolean' || given[1] === undefined);
    const items = flatten((isFlag ? [given[0]] : given) as ListOf<Operand>).map(operandNode);
    const negated = isFlag && given[1] === true;
    return new Expr(items.length > 0 ? { kind: 'inList', operand: this.node, items, negated } : literalNode(negated));
  }

  /** `LIKE`. @example col('name').like('A%') */
  like<Other extends Operand>(pattern: Other): Expr<string, ['gives', boolean, Shape | ShapeOf<Other>]> {
    return this.#like('like', pattern, false);
  }

  /** `NOT LIKE`. @example col('name').notLike('A%') */
  notLike<Other extends Operand>(pattern: Other): Expr<string, ['gives', boolean, Shape | ShapeOf<Other>]> {
    return this.#like('like', pattern, true);
  }

  /** `LIKE` without regard to case. @example col('name').ilike('a%') */
  ilike<Other extends Operand>(pattern: Other): Expr<string, ['gives', boolean, Shape | ShapeOf<Other>]> {
    return this.#like('ilike', pattern, false);
  }

  /** `NOT ILIKE`. @example col('name').notIlike('a%') */
  notIlike<Other extends Operand>(pattern: Other): Expr<string, ['gives', boolean, Shape | ShapeOf<Other>]> {
    return this.#like('ilike', pattern, true);
  }

  /** A value that does not fit is an error. @example col('price').cast('DECIMAL(10, 2)') */
  cast<Type extends TypeLike>(type: Type): Expr<string, ['gives', ValueOfType<Type>, Shape]> {
    return new Expr({ kind: 'cast', operand: this.node, type: toSqlType(type) });
  }

  /** A value that does not fit gives NULL. @example col('text').tryCast('INT') */
  tryCast<Type extends TypeLike>(type: Type): Expr<string, ['always', ValueOfType<Type> | null, Shape]> {
    return new Expr({ kind: 'cast', operand: this.node, type: toSqlType(type), lenient: true });
  }

  /** A field of a struct. @example col('address').field('city') */
  field(name: string): Expr {
    return this.index(requireText('The name of a field', name));
  }

  /** An element of a list, counting from 1, or the value of a key in a map. @example col('tags').index(1) */
  index(position: Operand): Expr {
    return new Expr({ kind: 'index', operand: this.node, index: exactNode(position) });
  }

  /** A part of a list, with both ends included. @example col('tags').range(1, 3) */
  range(start: Operand, end: Operand): Expr {
    return new Expr({ kind: 'call', name: 'array_slice', args: [this.node, operandNode(start), operandNode(end)] });
  }

  /** Names the column that this expression gives. @example col('a').add(col('b')).alias('total') */
  alias<Alias extends string>(name: Alias): Expr<Alias, Shape> {
    const operand = this.node.kind === 'alias' ? this.node.operand : this.node;
    return new Expr({ kind: 'alias', operand, name: requireText('An alias', name) });
  }

  /** A sort key. Unless said, NULL sorts as the largest value. @example col('score').sort(false, true) */
  sort(ascending = true, nullsFirst?: boolean): SortExpr<Shape> {
    return new SortExpr({
      expr: this.node,
      ascending: requireFlag('ascending', ascending),
      nullsFirst: requireFlag('nullsFirst', nullsFirst),
    });
  }

  /** An ascending sort key. @example df.sort(col('name').asc()) */
  asc(): SortExpr<Shape> {
    return this.sort(true);
  }

  /** A descending sort key. @example df.sort(col('score').desc()) */
  desc(): SortExpr<Shape> {
    return this.sort(false);
  }

  #binary(operator: BinaryOperator, other: Operand): Expr {
    return new Expr({ kind: 'binary', operator, left: this.node, right: operandNode(other) });
  }

  #is(test: IsNode['test'], negated: boolean): Expr {
    return new Expr({ kind: 'is', operand: this.node, test, negated });
  }

  #like(operator: LikeNode['operator'], pattern: Operand, negated: boolean): Expr {
    return new Expr({ kind: 'like', operator, operand: this.node, pattern: operandNode(pattern), negated });
  }
}

/** @internal */
export function operandNode(operand: Operand): ExprNode {
  if (operand instanceof Expr) return operand.node;
  return typeof operand === 'string' ? { ...literalNode(operand), bare: true } : literalNode(operand);
}

/** @internal An operand whose string nobody would take for a column's name. */
export function exactNode(operand: Operand): ExprNode {
  return operand instanceof Expr ? operand.node : literalNode(operand);
}

/** @internal */
export function columnNode(column: ColumnLike): ExprNode {
  if (column instanceof Expr) return column.node;
  if (typeof column !== 'string') return rejectArgument('A column', 'a name or an expression', column);
  return column === '*' ? { kind: 'wildcard' } : { kind: 'column', path: [column], dotted: true };
}

/** @internal The conjunction of conditions, each an expression or the name of a Boolean column. */
export function conditionNode(conditions: ListOf<ColumnLike>): ExprNode {
  const operands = flatten(conditions).map(columnNode);
  if (conditions.length === 0) rejectArgument('A condition', 'a name or an expression', undefined);
  return operands.length > 1 ? { kind: 'and', operands } : (operands[0] ?? literalNode(true));
}

/** @internal */
export function sortNode(key: SortLike): SortNode {
  return key instanceof SortExpr ? key.key : { expr: columnNode(key), ascending: true };
}
