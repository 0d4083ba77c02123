// `COLUMNS(...)`. An expression that holds one is bound once for each column that it chooses.

import { fail } from '../../runtime/errors.js';
import type { Value } from '../../runtime/value.js';
import { listType, UTF8 } from '../../types/sql-type.js';
import type { Expr } from '../expr.js';
import { exprKey, someExpr } from '../expr-tree.js';
import { bindExpr } from './bind-expr.js';
import { constantOf } from './casts.js';
import type { ColumnsNode, ExprNode } from './expr-node.js';
import type { Output } from './projection.js';
import { requireColumn, type Scope } from './scope.js';
import { expandWildcard } from './select-list.js';

interface Chosen extends Output {
  /** What the groups of a regular expression matched in the name. */
  readonly groups?: readonly Value[];
}

function constant(node: ExprNode, { binder }: Scope): Value {
  const expr = bindExpr(node, { binder, fields: [], clause: 'COLUMNS' });
  if (someExpr(expr, ({ kind }) => kind === 'parameter' || kind === 'subquery')) {
    fail('PLAN', 'COLUMNS settles the shape of the result, so it cannot depend on a parameter or a subquery');
  }
  return constantOf(binder, expr).value;
}

function chooseByName(choice: ExprNode, scope: Scope): Chosen[] {
  const all = expandWildcard({ kind: 'wildcard' }, scope);
  const names: ExprNode = { kind: 'literal', type: listType(UTF8), value: all.map(({ name }) => name) };
  const forEachName = (lambda: ExprNode): Value[] =>
    constant({ kind: 'call', name: 'array_transform', args: [names, lambda] }, scope) as Value[];
  if (choice.kind === 'lambda') {
    const verdicts = forEachName(choice);
    if (verdicts.some((verdict) => verdict !== null && typeof verdict !== 'boolean'))
      fail('TYPE', 'The lambda of COLUMNS must give a Boolean');
    return all.filter((_, position) => verdicts[position]);
  }
  const given = constant(choice, scope);
  if (typeof given === 'string') {
    const args: ExprNode[] = [{ kind: 'column', path: ['name'] }, choice];
    const body: ExprNode = { kind: 'call', name: 'regexp_match', args };
    const matches = forEachName({ kind: 'lambda', parameters: ['name'], body }) as (Value[] | null)[];
    return all.flatMap((output, position) => (matches[position] ? { ...output, groups: matches[position] } : []));
  }
  if (!Array.isArray(given) || !given.every((name) => typeof name === 'string')) {
    return fail('TYPE', 'COLUMNS takes *, a regular expression, a list of names or a lambda');
  }
  const wanted = given.map((name) => requireColumn(scope.fields, { kind: 'column', path: [name], folded: true }).id);
  return all.filter(({ expr }) => expr.kind === 'column' && wanted.includes(expr.id));
}

/** The columns come in the input's order. */
export function chooseColumns(choice: ExprNode, scope: Scope): Chosen[] {
  const inner = { ...scope, repetition: undefined };
  const chosen = choice.kind === 'wildcard' ? expandWildcard(choice, inner) : chooseByName(choice, inner);
  return chosen.length > 0 ? chosen : fail('PLAN', 'COLUMNS matches no column');
}

const keyOf = (columns: readonly Chosen[]): string => columns.map(({ expr }) => exprKey(expr)).join();

/** Where the binding of one expression stands among the columns of its `COLUMNS(...)`. */
export class Repetition {
  position = 0;
  columns: readonly Chosen[] = [];
  #seen?: Set<ColumnsNode>;

  /** Undefined until a `COLUMNS(...)` has been met. */
  get current(): Chosen | undefined {
    return this.columns[this.position];
  }

  bind(node: ColumnsNode, scope: Scope): Expr {
    if (!this.#seen?.has(node)) {
      const columns = chooseColumns(node.choice, scope);
      if (!this.#seen) this.columns = columns;
      else if (keyOf(columns) !== keyOf(this.columns))
        fail('PLAN', 'Each COLUMNS in one expression must choose the same columns');
      this.#seen = (this.#seen ?? new Set<ColumnsNode>()).add(node);
    }
    return this.columns[this.position].expr;
  }
}

/** Calls `bind` once, and once more for each further column if it meets a `COLUMNS(...)`. */
export function forEachColumn<T>(scope: Scope, bind: (scope: Scope) => T): T[] {
  const repetition = new Repetition();
  const inner = { ...scope, repetition };
  const results = [bind(inner)];
  while (++repetition.position < repetition.columns.length) results.push(bind(inner));
  return results;
}

/** In an alias, `\0` is the column's name and `\1` the first group of the regular expression. */
export function nameAfterColumn({ name, groups }: Chosen, alias = '\\0'): string {
  return alias.replace(/\\(\d)/g, (_, digit: string) => {
    if (digit === '0') return name;
    const group = groups?.[Number(digit) - 1];
    return group === undefined ? fail('PLAN', `COLUMNS has no group ${digit} for the alias`) : String(group ?? '');
  });
}
