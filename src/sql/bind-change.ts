// INSERT, UPDATE and DELETE, each as a plan that gives the rows that change.

import { bindExpr, bindPredicate } from '../plan/builder/bind-expr.js';
import { coerce } from '../plan/builder/casts.js';
import {
  type Edit,
  EFFECTS,
  joinOn,
  oneForEachKey,
  planEdit,
  type Returning,
  type Rule,
  scanTarget,
  type Target,
} from '../plan/builder/edits.js';
import type { ColumnNode, ExprNode } from '../plan/builder/expr-node.js';
import { losslessCast, mayLose } from '../plan/builder/lossless-cast.js';
import { failAt, within } from '../plan/builder/place.js';
import { outputOf, projectOutputs } from '../plan/builder/projection.js';
import { requireColumn, type Scope, scopeOver } from '../plan/builder/scope.js';
import { bindSelectList } from '../plan/builder/select-list.js';
import { conform } from '../plan/builder/set-operation.js';
import { sharingOperand } from '../plan/builder/shared-operand.js';
import { scan, valuesOf } from '../plan/builder/steps.js';
import type { Expr } from '../plan/expr.js';
import { columnRef, comparison, literal, TRUE } from '../plan/expr-tree.js';
import type { Field, LogicalPlan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { fail } from '../runtime/errors.js';
import { type ColumnDefinition, INT32, UTF8 } from '../types/sql-type.js';
import type {
  AliasContext,
  AssignmentsContext,
  DeleteRowsContext,
  ExprContext,
  InsertContext,
  NamesContext,
  ObjectNameContext,
  QueryContext,
  RelationsContext,
  ReturningContext,
  UpdateContext,
  ValuesContext,
} from './generated/SqlParser.js';
import { columnNode, firstToken, isQuoted, placeOf, readName, readObjectName, requireWord } from './lexemes.js';
import type { ParserRuleContext } from './parse-tree.js';
import { planRelations, requireEntry } from './plan-from.js';
import { readRows } from './plan-query.js';
import { readExpr } from './precedence.js';
import { readItems } from './read-items.js';
import { addedClauses, type Reader } from './reader.js';
import type { Action, ObjectName, TableEntry } from './statement.js';

export function requireTable(path: ObjectNameContext, { context }: Reader): { name: ObjectName; table: TableEntry } {
  return within(placeOf(path), () => {
    const name = readObjectName(path, context.settings);
    const table = requireEntry({ name, quoted: isQuoted(firstToken(path)) }, context);
    return table.kind === 'table'
      ? { name, table }
      : fail('PLAN', `'${name.join('.')}' is a view, and cannot be changed`);
  });
}

const isDefault = (node: ExprNode): boolean =>
  node.kind === 'column' && node.folded === true && node.path.join().toLowerCase() === 'default';

const plainValues = (query: QueryContext): ValuesContext | null | undefined =>
  query.withClause() || query.queryTail().children.length > 0 ? null : query.queryPrimary().simpleQuery()?.values();

function requireWidth(plan: LogicalPlan, needed: number): void {
  const { length } = fieldsOf(plan);
  if (length !== needed) fail('PLAN', `The query gives ${length} columns, but ${needed} are needed`);
}

/** A query's rows, cast to these columns. Each value in a plain VALUES is cast on its own, and may be DEFAULT. */
export function planRowsFor(
  query: QueryContext,
  columns: readonly ColumnDefinition[],
  defaults: readonly (Expr | undefined)[],
  reader: Reader,
  scope: Scope,
): LogicalPlan {
  const types = columns.map(({ type }) => type);
  const rows = plainValues(query);
  return within(placeOf(query), () => {
    if (rows) {
      const inner = scopeOver(scope, [], 'VALUES');
      const bind = (node: ExprNode, position: number): Expr =>
        isDefault(node) ? (defaults[position] ?? literal(null, types[position])) : bindExpr(node, inner);
      return valuesOf(
        scope.binder,
        readRows(rows, reader).map((row) => row.map(bind)),
        types,
      );
    }
    const plan = reader.planQuery(query, reader, scope);
    requireWidth(plan, types.length);
    return conform(scope.binder, plan, fieldsOf(plan), types);
  });
}

/** The positions of the columns that a statement sets. */
export function targetPositions(fields: readonly Field[], nodes: readonly ColumnNode[]): number[] {
  const positions = new Map(fields.map((field, position) => [field, position]));
  return nodes.map((node) => {
    const field = within(node.at, () => requireColumn(fields, node));
    const position = positions.get(field) ?? failAt(node.at, 'PLAN', `The column '${field.name}' is named twice`);
    positions.delete(field);
    return position;
  });
}

/** The table that a statement changes, as its clauses see it. */
export class ChangedTable {
  readonly name: ObjectName;
  readonly table: TableEntry;
  readonly qualifier: ObjectName;
  /** A value that would lose its fraction is an error. DataFusion's own statements cut it off. */
  readonly #isStrict: boolean;
  readonly #reader: Reader;
  /** How many columns RETURNING has, once it is bound. */
  #returned: number | undefined;

  constructor(path: ObjectNameContext, alias: ParserRuleContext | null | undefined, isStrict: boolean, reader: Reader) {
    ({ name: this.name, table: this.table } = requireTable(path, reader));
    this.qualifier = alias ? [readName(alias, reader.context.settings)] : this.name;
    this.#isStrict = isStrict;
    this.#reader = reader;
  }

  scan({ binder }: Scope): Target {
    return scanTarget(binder, this.table.source, this.qualifier);
  }

  defaultAt(position: number): Expr {
    return this.table.defaults?.[position] ?? literal(null, this.table.source.schema[position].type);
  }

  cast(value: Expr, position: number, scope: Scope): Expr {
    const { name, type } = this.table.source.schema[position];
    if (!this.#isStrict || !mayLose(value.type, type)) return coerce(scope.binder, value, type);
    return sharingOperand(scope, value, (shared) =>
      losslessCast(shared, type, `Column '${name}' of '${this.name.join('.')}'`),
    );
  }

  /** An expression, or DEFAULT, as a column's value. */
  bindValue(node: ExprNode, position: number, scope: Scope): Expr {
    return isDefault(node)
      ? this.defaultAt(position)
      : within(node.at, () => this.cast(bindExpr(node, scope), position, scope));
  }

  bindAssignments(context: AssignmentsContext, { fields }: Target, scope: Scope): Map<number, Expr> {
    const assignments = context.assignment();
    const { settings } = this.#reader.context;
    const columns = assignments.map((assignment) =>
      columnNode(assignment.objectName().name().map(firstToken), settings),
    );
    return new Map(
      targetPositions(fields, columns).map((position, index) => [
        position,
        this.bindValue(readExpr(assignments[index].expr(), this.#reader), position, { ...scope, clause: 'SET' }),
      ]),
    );
  }

  returning(context: ReturningContext | null, base: Scope): Returning | undefined {
    if (!context) return undefined;
    return (fields, effect) => {
      const branches = EFFECTS.map((name, index) => ({
        when: comparison('=', effect, literal(index, INT32)),
        result: literal(name, UTF8),
      }));
      const action: Expr = { kind: 'case', type: UTF8, branches, otherwise: literal('', UTF8) };
      const findAlias: Scope['findAlias'] = ({ path }, column) =>
        path.join().toLowerCase() === 'merge_action' && !column() ? action : undefined;
      const items = bindSelectList(readItems(context.selectItems(), this.#reader), {
        ...scopeOver(base, fields, 'RETURNING'),
        findAlias,
      });
      this.#returned = items.length;
      return items;
    };
  }

  change(kind: 'update' | 'delete' | 'merge', edit: Edit): Action {
    return { kind, name: this.name, table: this.table, ...edit, returned: this.#returned };
  }
}

export const aliasIn = (context: AliasContext | null): ParserRuleContext | null | undefined =>
  context?.name() ?? context?.bareName();

export const readColumns = (
  context: NamesContext | null,
  { context: { settings } }: Reader,
): ColumnNode[] | undefined => context?.name().map((column) => columnNode([firstToken(column)], settings));

/** The positions of the table's columns that have the names of these. */
export const positionsByName = (fields: readonly Field[], given: readonly Field[]): number[] =>
  targetPositions(
    fields,
    given.map(({ name }) => ({ kind: 'column', path: [name], folded: true })),
  );

/** The rows that an INSERT gives, with all the table's columns, and the positions of those that it names. */
function planInserted(context: InsertContext, changed: ChangedTable, reader: Reader, scope: Scope) {
  const fields = fieldsOf(scan(scope.binder, changed.table.source, changed.qualifier));
  const [query, named] = [context.query(), readColumns(context.names(), reader)];
  const byName = context._matching && requireWord(context._matching, 'NAME', 'POSITION') === 'NAME';
  if (byName && named)
    failAt(placeOf(context.names() as NamesContext), 'SYNTAX', 'INSERT BY NAME takes no list of columns');
  const values = byName ? null : plainValues(query);
  let positions = named ? targetPositions(fields, named) : [...fields.keys()];
  const rows = within(placeOf(query), () => {
    const inner = scopeOver(scope, [], 'VALUES');
    if (values) {
      const bind = (node: ExprNode, index: number): Expr =>
        index < positions.length ? changed.bindValue(node, positions[index], inner) : TRUE;
      const types = positions.map((position) => fields[position].type);
      return valuesOf(
        scope.binder,
        readRows(values, reader).map((row) => row.map(bind)),
        types,
      );
    }
    const plan = reader.planQuery(query, reader, scope);
    if (byName) positions = positionsByName(fields, fieldsOf(plan));
    requireWidth(plan, positions.length);
    return plan;
  });
  const given = new Map(fieldsOf(rows).map((field, index) => [positions[index], columnRef(field)]));
  const outputs = fields.map((field, position) => {
    const value = given.get(position);
    const expr = value
      ? within(placeOf(query), () => changed.cast(value, position, scope))
      : changed.defaultAt(position);
    return { ...outputOf(field), expr };
  });
  return { rows: projectOutputs(scope.binder, rows, outputs), positions };
}

export function bindInsert(context: InsertContext, reader: Reader, scope: Scope): Action {
  const conflicts = context.INSERT_OR_() !== null || context.onConflict() !== null;
  const changed = new ChangedTable(context.objectName(), context.name(), conflicts || context.BY_() !== null, reader);
  if (!context.INSERT()) fail('NOT_IMPLEMENTED', 'REPLACE INTO is not supported: write INSERT OR REPLACE INTO');
  const { rows, positions } = planInserted(context, changed, reader, scope);
  if (conflicts)
    return addedClauses(reader, placeOf(context)).bindUpsert(context, changed, rows, positions, reader, scope);
  const returned = changed.returning(context.returning(), scope)?.(fieldsOf(rows), literal(0, INT32));
  return {
    kind: 'insert',
    name: changed.name,
    table: changed.table,
    plan: returned ? projectOutputs(scope.binder, rows, [...fieldsOf(rows).map(outputOf), ...returned]) : rows,
    overwrite: context.OVERWRITE() !== null,
    returned: returned?.length,
  };
}

/** The tables of FROM or USING, the scope over them and the target, and the condition of WHERE. */
function bindRestriction(
  target: Target,
  others: RelationsContext | null,
  where: ExprContext | null | undefined,
  reader: Reader,
  base: Scope,
) {
  const source = others ? planRelations(others, reader, base) : undefined;
  const scope = scopeOver(base, [...target.fields, ...(source ? fieldsOf(source) : [])], 'WHERE');
  return { source, scope, condition: where ? bindPredicate(readExpr(where, reader), scope) : TRUE };
}

export function bindUpdate(context: UpdateContext, reader: Reader, base: Scope): Action {
  const { binder } = base;
  const changed = new ChangedTable(
    context.objectName(),
    aliasIn(context.alias()),
    context.relations() !== null,
    reader,
  );
  const target = changed.scan(base);
  const { source, scope, condition } = bindRestriction(target, context.relations(), context.expr(), reader, base);
  const values = changed.bindAssignments(context.assignments(), target, scope);
  const input = source
    ? oneForEachKey(binder, joinOn('inner', target.rows, source, condition), [target.number])
    : target.rows;
  const rule: Rule = { when: source ? TRUE : condition, effect: 'UPDATE', values };
  return changed.change(
    'update',
    planEdit(binder, input, target, [rule], changed.returning(context.returning(), base)),
  );
}

export function bindDelete(context: DeleteRowsContext, reader: Reader, base: Scope): Action {
  const changed = new ChangedTable(context.objectName(), aliasIn(context.alias()), false, reader);
  if (context._limit) fail('NOT_IMPLEMENTED', 'DELETE ... LIMIT is not supported');
  const target = changed.scan(base);
  const { source, condition } = bindRestriction(target, context.relations(), context._where, reader, base);
  const input = source ? joinOn('semi', target.rows, source, condition) : target.rows;
  const rule: Rule = { when: source ? TRUE : condition, effect: 'DELETE' };
  return changed.change(
    'delete',
    planEdit(base.binder, input, target, [rule], changed.returning(context.returning(), base)),
  );
}
