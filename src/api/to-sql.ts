import { literal } from '../plan/expr-tree.js';
import type { LogicalPlan, Scan, Values } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import type { TableSource } from '../plan/table-source.js';
import { literalText, quoteName } from '../plan/unparse/literals.js';
import { SinterWriter } from '../plan/unparse/sinter-writer.js';
import { fail, toQueryError } from '../runtime/errors.js';
import { valuesOfColumn } from '../storage/column-builder.js';
import { rejectArgument } from './arguments.js';
import { requireKnownOptions } from './options.js';
import { sourcesOf } from './plan-rewrite.js';
import type { SessionState } from './session-state.js';

export interface ToSqlOptions {
  /** Sinter's own by default. Spark's needs `sinter-sql/spark` to have been imported. */
  readonly dialect?: 'sinter' | 'spark';
}

/** @internal An entry point that brings a dialect adds it here. */
export const DIALECTS: { spark?: (plan: LogicalPlan, session: SessionState) => string } = {};

/** @internal The name that finds a table now: its own, or that of a view which only reads it. */
export function registeredName(source: TableSource, { catalog }: SessionState): readonly string[] | undefined {
  for (const [name, relation] of catalog.relations()) {
    const scan = relation.kind === 'table' ? relation : relation.plan;
    const isPlain =
      scan.kind === 'table' ||
      (scan.kind === 'scan' && scan.columns.every(({ field }, at) => field.name === source.schema[at]?.name));
    if (isPlain && scan.source === source && (scan.kind === 'table' || !catalog.homeOf(source)))
      return catalog.find([name[2]]) === relation ? [name[2]] : name;
  }
  return undefined;
}

/** Rows in memory that have no name are written out. */
function spellTable(scan: Scan, session: SessionState): string | Values {
  const { source, call, columns } = scan;
  const name = registeredName(source, session);
  if (name) return name.map(quoteName).join('.');
  if (call)
    return `${quoteName(call.name)}(${call.args.map(({ value, type }) => literalText(value, type)).join(', ')})`;
  if (source.kind === 'stream' && source.sql) return source.sql();
  if (source.kind !== 'memory') fail('PLAN', `SQL has no name for the table '${source.name}'. Register it first`);
  const table = source.current();
  const cells = columns.map(({ field, position }) =>
    valuesOfColumn(field.type, table.column(position), table.rowCount).map((value) => literal(value, field.type)),
  );
  const rows = Array.from({ length: table.rowCount }, (_, row) => cells.map((column) => column[row]));
  return { kind: 'values', fields: fieldsOf(scan), rows };
}

/** @internal */
export function toSql(plan: LogicalPlan, session: SessionState, options: ToSqlOptions): string {
  requireKnownOptions('toSql', options, ['dialect']);
  const { dialect = 'sinter' } = options;
  try {
    if (dialect === 'spark')
      return DIALECTS.spark?.(plan, session) ?? fail('PLAN', "Import 'sinter-sql/spark' to write Spark's dialect");
    if (dialect !== 'sinter') rejectArgument('dialect', "'sinter' or 'spark'", dialect);
    const names = sourcesOf(plan).flatMap((source) => registeredName(source, session) ?? []);
    return new SinterWriter((scan) => spellTable(scan, session), names, session.functions).write(plan);
  } catch (error) {
    throw toQueryError(error);
  }
}
