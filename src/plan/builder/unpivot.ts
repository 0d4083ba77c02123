import { fail } from '../../runtime/errors.js';
import { type ListType, listType, UTF8 } from '../../types/sql-type.js';
import type { ColumnId, Expr } from '../expr.js';
import { columnRef, conjunction, literal } from '../expr-tree.js';
import type { Field, LogicalPlan, Named } from '../plan.js';
import { fieldsOf } from '../plan-tree.js';
import { freeColumnsOf } from '../properties/outer-references.js';
import { call } from './calls.js';
import { unify } from './casts.js';
import type { ExprNode } from './expr-node.js';
import { failAt } from './place.js';
import { isNull, not } from './predicates.js';
import { type Output, outputOf, projectOutputs } from './projection.js';
import { fieldById, type Scope, type ScopeField, scopeOver } from './scope.js';
import { bindSelectList } from './select-list.js';

export interface Unpivot {
  /** Each gives a row: a column, an expression over one, a tuple of these, or several through a wildcard. */
  readonly on: readonly ExprNode[];
  readonly name: string;
  /** One for each part of a tuple. */
  readonly values: readonly string[];
  /** Keeps the rows in which a value is NULL. */
  readonly includeNulls?: boolean;
}

/** The input's columns in sight that none of these expressions reads. */
export function unreadFields(input: LogicalPlan, exprs: readonly Expr[]): Field[] {
  const read = new Set<ColumnId>(exprs.flatMap((expr) => [...freeColumnsOf(expr).keys()]));
  return fieldsOf(input).filter((field: ScopeField) => !field.merged && !read.has(field.id));
}

/** The result of a reshaping belongs to no table, and a name that it repeats becomes `a_1`. */
export function reshaped(
  { binder }: Scope,
  input: LogicalPlan,
  outputs: readonly Omit<Output, 'qualifier'>[],
): LogicalPlan {
  const taken = new Map<string, number>();
  const named = outputs.map(({ expr, name: wanted }): Output => {
    let [name, count] = [wanted, taken.get(wanted) ?? 0];
    while (taken.has(name)) name = `${wanted}_${++count}`;
    taken.set(name, 0).set(wanted, count);
    return { expr, name, qualifier: [] };
  });
  return projectOutputs(binder, input, named);
}

/** Gives each row once for each element of these lists, with the elements as further columns. */
export function spreadLists(scope: Scope, input: LogicalPlan, lists: readonly (readonly [name: string, list: Expr])[]) {
  const elements = lists.map(([name, expr]): Named<Expr> => {
    return { field: scope.binder.newField(name, (expr.type as ListType).element, true), expr };
  });
  const plan: LogicalPlan = { kind: 'unnest', input, lists: elements, preserveNulls: false };
  return { plan, fields: elements.map(({ field }) => field) };
}

function bindEntries(node: ExprNode, scope: Scope): { readonly label: string; readonly parts: readonly Expr[] }[] {
  const [operand, alias] = node.kind === 'alias' ? [node.operand, node.name] : [node];
  const columnIn = (expr: Expr): string => {
    const fields = [...freeColumnsOf(expr).keys()].flatMap((id) => fieldById(scope.fields, id) ?? []);
    if (fields.length === 1) return fields[0].name;
    return failAt(node.at, 'PLAN', 'An expression in UNPIVOT must read just one column, or have a name given with AS');
  };
  if (operand.kind !== 'tuple') {
    return bindSelectList([node], scope).map(({ expr, name }) => {
      const isNamed = alias !== undefined || node.kind === 'wildcard' || node.kind === 'columns';
      return { label: isNamed ? name : columnIn(expr), parts: [expr] };
    });
  }
  const parts = bindSelectList(operand.items, scope).map(({ expr }) => expr);
  return [{ label: alias ?? parts.map(columnIn).join('_'), parts }];
}

/** Turns columns into rows: the other columns, then the name of one, then its value. */
export function unpivot(base: Scope, input: LogicalPlan, { on, name, values, includeNulls }: Unpivot): LogicalPlan {
  const scope = scopeOver(base, fieldsOf(input), 'UNPIVOT');
  const entries = on.flatMap((node) => bindEntries(node, scope));
  if (entries.length === 0) fail('PLAN', 'UNPIVOT needs a column');
  const uneven = entries.find(({ parts }) => parts.length !== values.length);
  if (uneven) {
    fail('PLAN', `UNPIVOT names ${values.length} columns for values, but '${uneven.label}' has ${uneven.parts.length}`);
  }
  const lists = values.map((value, position) => {
    const cells = entries.map(({ parts }) => parts[position]);
    return [value, call(scope, 'make_array', unify(base.binder, cells, 'The columns of UNPIVOT'))] as const;
  });
  const labels = entries.map(({ label }) => label);
  const { plan, fields } = spreadLists(scope, input, [[name, literal(labels, listType(UTF8))], ...lists]);
  const predicate = conjunction(fields.slice(1).map((field) => not(isNull(columnRef(field)))));
  const kept = unreadFields(
    input,
    entries.flatMap(({ parts }) => parts),
  );
  return reshaped(
    scope,
    includeNulls ? plan : { kind: 'filter', input: plan, predicate },
    [...kept, ...fields].map(outputOf),
  );
}
