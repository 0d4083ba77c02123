// Sampling. Each row draws a number: a share keeps those below a bound, and a count keeps the lowest.

import { raise, seededRandom } from '../../functions/lowering.js';
import { FLOAT64, INT64, isNumeric, UTF8 } from '../../types/sql-type.js';
import type { Expr } from '../expr.js';
import { columnRef, comparison, conjunction, literal } from '../expr-tree.js';
import type { LogicalPlan } from '../plan.js';
import { fieldsOf } from '../plan-tree.js';
import { bindExpr } from './bind-expr.js';
import { call } from './calls.js';
import { castTo, coerce } from './casts.js';
import type { ExprNode } from './expr-node.js';
import { failAt } from './place.js';
import { keepFields, passOn } from './projection.js';
import type { Scope } from './scope.js';
import { select } from './select.js';
import { limit } from './steps.js';
import { numberRows } from './windows.js';

export interface Sample {
  /** `rows` and `exactPercent` fix the number of rows. With `percent`, each row has that chance. */
  readonly unit: 'rows' | 'percent' | 'exactPercent';
  /** These two are literals or parameters. */
  readonly size: ExprNode;
  readonly seed?: ExprNode;
}

const float = (value: number): Expr => literal(value, FLOAT64);
const PERCENT_RANGE = 'The percentage of a sample must be from 0 to 100';

function bindPercent(node: ExprNode, scope: Scope): Expr {
  const given = bindExpr(node, scope);
  const percent = coerce(scope.binder, given, FLOAT64);
  if (percent.kind === 'literal' && isNumeric(given.type)) {
    const value = percent.value as number;
    return value >= 0 && value <= 100 ? percent : failAt(node.at, 'PLAN', PERCENT_RANGE);
  }
  const when = conjunction([comparison('>=', percent, float(0)), comparison('<=', percent, float(100))]);
  const otherwise: Expr = { kind: 'call', type: FLOAT64, fn: raise, args: [literal(PERCENT_RANGE, UTF8)] };
  return { kind: 'case', type: FLOAT64, branches: [{ when, result: percent }], otherwise };
}

/** Adds a last column with each row's draw. With a seed, it follows from the row's place in the input. */
function withDraws(scope: Scope, input: LogicalPlan, seed: ExprNode | undefined): LogicalPlan {
  const { binder } = scope;
  const field = binder.newField('draw', FLOAT64, false);
  const drawing = (rows: LogicalPlan, expr: Expr): LogicalPlan => ({
    kind: 'project',
    input: rows,
    columns: [...fieldsOf(input).map(passOn), { field, expr }],
  });
  if (!seed) return drawing(input, call(scope, 'random', []));
  const given = bindExpr(seed, scope);
  if (given.type.kind === 'float') failAt(seed.at, 'TYPE', 'The seed of a sample must be an integer');
  const whole: Expr = { kind: 'coalesce', type: INT64, operands: [coerce(binder, given, INT64), literal(0, INT64)] };
  const numbered = numberRows(binder, input, [], []);
  const args = [columnRef(numbered.functions[0].field), whole].map((arg) => castTo(arg, FLOAT64));
  return drawing(numbered, { kind: 'call', type: FLOAT64, fn: seededRandom, args });
}

export function sample({ binder }: Scope, input: LogicalPlan, { unit, size, seed }: Sample): LogicalPlan {
  const scope: Scope = { binder, fields: [], clause: 'a sample' };
  const drawn = withDraws(scope, input, seed);
  const draw = fieldsOf(drawn)[fieldsOf(input).length];
  const keys = [{ expr: columnRef(draw), ascending: true, nullsFirst: false }];
  const kept = (plan: LogicalPlan): LogicalPlan => keepFields(plan, fieldsOf(input));
  if (unit === 'rows') {
    if (size.kind === 'literal' && size.type.kind !== 'int')
      failAt(size.at, 'TYPE', 'The number of rows in a sample must be an integer');
    return kept(limit(scope, { kind: 'sort', input: drawn, keys }, undefined, size));
  }
  const percent = bindPercent(size, scope);
  const hundredfold = (expr: Expr): Expr => call(scope, '*', [castTo(expr, FLOAT64), float(100)]);
  if (unit === 'percent') {
    return kept({ kind: 'filter', input: drawn, predicate: comparison('<', hundredfold(columnRef(draw)), percent) });
  }
  const items = fieldsOf(drawn).map(({ id }): ExprNode => ({ kind: 'field', id }));
  const counted = select(scope, drawn, { items: [...items, { kind: 'call', name: 'count', args: [], over: {} }] });
  const ranked = numberRows(binder, counted, [], keys);
  const [total, rank] = fieldsOf(ranked).slice(-2).map(columnRef);
  const bound = call(scope, '+', [call(scope, '*', [castTo(total, FLOAT64), percent]), float(50)]);
  return kept({ kind: 'filter', input: ranked, predicate: comparison('<=', hundredfold(rank), bound) });
}
