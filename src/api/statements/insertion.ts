// `writeTable`: an INSERT whose rows come from a DataFrame, and so often from row objects, whose keys have no order
// and whose numbers have no declared type.

import { js } from '../../../codegen/code/code.js';
import { textCode } from '../../../codegen/values/cast.js';
import { scalar } from '../../functions/definition.js';
import { castTo, type ExprNode, project } from '../../plan/builder/index.js';
import type { Expr } from '../../plan/expr.js';
import { columnRef, comparison } from '../../plan/expr-tree.js';
import type { Field, LogicalPlan, Project } from '../../plan/plan.js';
import { fieldsOf } from '../../plan/plan-tree.js';
import type { TableSource } from '../../plan/table-source.js';
import { fail } from '../../runtime/errors.js';
import { canCast } from '../../types/coercion.js';
import { isNumeric, type SqlType } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import { sourcesOf } from '../plan-rewrite.js';
import type { SessionState } from '../session-state.js';
import type { Change } from './changes.js';

const REFUSE = /* @__PURE__ */ scalar({
  name: 'refuse',
  summary: 'Fails with the message in its detail, and its argument.',
  parameters: ['value'],
  resolve: () => undefined,
  compile: (_, call) => js`${fail}("TYPE", ${call.detail as string} + ${textCode(call.args[0], call)})`,
});

/** Whether a cast may drop a fraction, a field or an integer's last digits. Rounding to declared places is expected. */
function mayLose(from: SqlType, to: SqlType): boolean {
  if (from.kind === 'list' && to.kind === 'list') return mayLose(from.element, to.element);
  if (from.kind === 'map' && to.kind === 'map') return mayLose(from.key, to.key) || mayLose(from.value, to.value);
  if (from.kind === 'struct' && to.kind === 'struct') {
    const types = new Map(to.fields.map(({ name, type }) => [name, type]));
    const byName = from.fields.some(({ name }) => types.has(name));
    return from.fields.some(({ name, type }, position) => {
      const target = byName ? types.get(name) : to.fields[position]?.type;
      return !target || mayLose(type, target);
    });
  }
  if (!isNumeric(from)) return false;
  const isWhole = (type: SqlType): boolean => type.kind === 'int' || (type.kind === 'decimal' && type.scale <= 0);
  return to.kind === 'boolean' || (isWhole(from) ? to.kind === 'float' : isWhole(to));
}

/** A cast that fails for a value that does not come back from it unchanged. */
function losslessCast(value: Expr, type: SqlType, column: string): Expr {
  const result = castTo(value, type);
  if (!mayLose(value.type, type) || !canCast(type, value.type)) return result;
  const when = comparison('same', castTo(result, value.type, true), value);
  const detail = `${column} has the type ${typeName(type)}, which cannot hold `;
  const otherwise: Expr = { kind: 'call', type, fn: REFUSE, args: [value], detail };
  return { kind: 'case', type, branches: [{ when, result }], otherwise };
}

/** The field for each of the table's columns: by name if they stand as they were read, and else by position. */
function matched(session: SessionState, rows: LogicalPlan, { name, schema }: TableSource): readonly Field[] {
  const fields = fieldsOf(rows);
  const names = schema.map((column) => column.name);
  const stray = fields.findIndex((field, position) => field.name !== names[position] && names.includes(field.name));
  if (stray < 0) return fields;
  const byName = names.flatMap((column) => fields.find((field) => field.name === column) ?? []);
  const keepsOrder = (source: TableSource): boolean =>
    source.schema.every((column, position) => column.name === fields[position]?.name);
  if (new Set(byName).size === names.length && sourcesOf(rows).some(keepsOrder)) return byName;
  session.files.warn(
    `The column '${fields[stray].name}' is written to '${names[stray]}' of '${name}', since columns match by position here`,
  );
  return fields;
}

export function insertionOf(session: SessionState, text: string, rows: LogicalPlan, overwrite: boolean): Change {
  const name = session.catalog.parseExistingName(text);
  const table = session.catalog.find(name) ?? session.catalog.notFound('Table', name);
  if (table.kind === 'view') return fail('PLAN', `'${text}' is a view, which cannot be written to`);
  const { schema } = table.source;
  const { length } = fieldsOf(rows);
  if (length !== schema.length)
    fail('PLAN', `Table '${text}' has ${schema.length} columns, but the rows have ${length}`);
  const fields = matched(session, rows, table.source);
  const nodes = schema.map(({ name, type }, position): ExprNode => {
    const operand: ExprNode = { kind: 'cast', type, operand: { kind: 'field', id: fields[position].id } };
    return { kind: 'alias', name, operand };
  });
  const cast = project(rows, nodes, session.buildContext()) as Project;
  const columns = cast.columns.map(({ field }, position) => ({
    field,
    expr: losslessCast(columnRef(fields[position]), field.type, `Column '${field.name}' of '${text}'`),
  }));
  return { kind: 'insert', name, table, overwrite, plan: { ...cast, columns } };
}
