// `writeTable`: an INSERT whose rows come from a DataFrame, and so often from row objects, whose keys have no order
// and whose numbers have no declared type.

import { type ExprNode, project } from '../../plan/builder/index.js';
import { losslessCast } from '../../plan/builder/lossless-cast.js';
import { columnRef } from '../../plan/expr-tree.js';
import type { Field, LogicalPlan, Project } from '../../plan/plan.js';
import { fieldsOf } from '../../plan/plan-tree.js';
import type { TableSource } from '../../plan/table-source.js';
import { fail } from '../../runtime/errors.js';
import { sourcesOf } from '../plan-rewrite.js';
import type { SessionState } from '../session-state.js';
import type { Change } from './commit.js';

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
