import { fail } from '../../runtime/errors.js';
import { listType, NULL, type SqlType } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import type { ColumnId, Expr } from '../expr.js';
import { columnRef, columnsOf } from '../expr-tree.js';
import type { Field, LogicalPlan, Named } from '../plan.js';
import { fieldsOf } from '../plan-tree.js';
import { bindExpr } from './bind-expr.js';
import type { Binder } from './binder.js';
import { getField } from './calls.js';
import { coerce, isOpenParameter } from './casts.js';
import type { CallNode, ExprNode } from './expr-node.js';
import { requireExtraction, type UnnestCall } from './extraction.js';
import { nameOf } from './naming.js';
import { type Output, outputOf, projectOutputs } from './projection.js';
import type { Scope } from './scope.js';

export const isUnnest = (node: ExprNode): node is CallNode =>
  node.kind === 'call' && node.name === 'unnest' && !node.over;

/** Takes apart as many levels of lists as there are calls in a row. A struct under the last call is left whole. */
function bindLevels(node: CallNode, scope: Scope): { readonly expr: Expr; readonly spreads: boolean } {
  const extraction = requireExtraction(scope, 'unnest');
  let calls = 0;
  let base: ExprNode = node;
  for (; isUnnest(base); base = base.args[0]) {
    if (base.args.length !== 1) fail('PLAN', 'unnest takes one argument');
    calls++;
  }
  const given = bindExpr(base, scope);
  const list = isOpenParameter(given) ? coerce(scope.binder, given, listType(NULL)) : given;
  let [type, depth] = [list.type, 0];
  for (; depth < calls && type.kind === 'list'; depth++) type = type.element;
  const spreads = depth === calls - 1 && type.kind === 'struct';
  if (depth < calls && !spreads) fail('TYPE', `unnest needs a list or a struct, not ${typeName(type)}`);
  return { expr: depth > 0 ? extraction.addUnnest(list, depth, type, nameOf(node, scope)) : list, spreads };
}

export function bindUnnest(node: CallNode, scope: Scope): Expr {
  const { expr, spreads } = bindLevels(node, scope);
  return spreads ? fail('PLAN', 'unnest of a struct must be a whole item of the select list') : expr;
}

function spread(scope: Scope, struct: Expr, prefix: string): Output[] {
  const members = struct.type.kind === 'struct' ? struct.type.fields : [];
  return members.map(({ name }) => ({ expr: getField(scope, struct, name), name: `${prefix}.${name}`, qualifier: [] }));
}

/** An item of a select list that is an unnest: one column, or one for each field of a struct. */
export function bindUnnestItem(node: CallNode, alias: string | undefined, scope: Scope): Output[] {
  const { expr, spreads } = bindLevels(node, scope);
  return spreads
    ? spread(scope, expr, nameOf(node.args[0], scope))
    : [{ expr, name: alias ?? nameOf(node, scope), qualifier: [] }];
}

const elementOf = (type: SqlType): SqlType => (type.kind === 'list' ? type.element : type);

/**
 * Lists that do not depend on each other stand side by side. Where their depths differ, the deeper ones start first,
 * so that all reach their elements in the same step.
 */
export function planUnnests(binder: Binder, input: LogicalPlan, calls: readonly UnnestCall[]): LogicalPlan {
  let plan = input;
  for (let pending = calls; pending.length > 0; ) {
    const unmade = new Set<ColumnId>(pending.map(({ field }) => field.id));
    const waits = ({ expr }: UnnestCall): boolean => [...columnsOf(expr)].some((id) => unmade.has(id));
    const round = pending.filter((call) => !waits(call)).map((call) => ({ ...call }));
    for (let level = Math.max(...round.map(({ depth }) => depth)); level > 0; level--) {
      const lists: Named<Expr>[] = [];
      for (const call of round.filter(({ depth }) => depth >= level)) {
        const field = level === 1 ? call.field : binder.newField(call.field.name, elementOf(call.expr.type), true);
        lists.push({ field, expr: call.expr });
        call.expr = columnRef(field);
      }
      plan = { kind: 'unnest', input: plan, lists, preserveNulls: false };
    }
    pending = pending.filter(waits);
  }
  return plan;
}

/** Replaces each of these columns, where it stands, with its elements or its fields. */
export function unnestFields(
  scope: Scope,
  input: LogicalPlan,
  fields: readonly Field[],
  preserveNulls: boolean,
): LogicalPlan {
  const lists: Named<Expr>[] = [];
  const outputs = fieldsOf(input).flatMap((field): Output[] => {
    const { type, name } = field;
    if (!fields.includes(field)) return [outputOf(field)];
    if (type.kind === 'struct') return spread(scope, columnRef(field), name);
    if (type.kind !== 'list') fail('TYPE', `unnest needs a list or a struct, but '${name}' is ${typeName(type)}`);
    const element = scope.binder.newField(name, type.element, true);
    lists.push({ field: element, expr: columnRef(field) });
    return [{ ...outputOf(field), expr: columnRef(element) }];
  });
  return projectOutputs(
    scope.binder,
    lists.length > 0 ? { kind: 'unnest', input, lists, preserveNulls } : input,
    outputs,
  );
}
