// `append` and `upsert`: an INSERT BY NAME whose rows come from JavaScript. They are read as a stream, so that the
// query that was compiled for one call serves the next.

import { planUpsert, scanTarget } from '../../plan/builder/edits.js';
import { empty, step } from '../../plan/builder/index.js';
import { outputOf, projectOutputs } from '../../plan/builder/projection.js';
import { requireColumn, type Scope } from '../../plan/builder/scope.js';
import { scan } from '../../plan/builder/steps.js';
import type { Expr } from '../../plan/expr.js';
import { columnRef, literal } from '../../plan/expr-tree.js';
import { fieldsOf } from '../../plan/plan-tree.js';
import type { StreamSource } from '../../plan/table-source.js';
import { type Batch, type Column, identityCodes } from '../../runtime/column.js';
import { arrowBatchesOf } from '../../runtime/data/arrow-layout.js';
import { propertyOf } from '../../runtime/data/read-plain.js';
import { fail, toQueryError } from '../../runtime/errors.js';
import type { TableEntry } from '../../sql/statement.js';
import { pick } from '../../storage/catalog/computed-table.js';
import { batchOfTableData, readTableData } from '../../storage/table-data.js';
import { BOOLEAN, type ColumnDefinition, INT32 } from '../../types/sql-type.js';
import { requireText } from '../arguments.js';
import { Executable } from '../executable.js';
import type { SessionState } from '../session-state.js';
import { type Change, commitChange, requireMemoryTable } from './commit.js';

/** All that the query depends on, by positions in the table. */
interface Shape {
  readonly given: readonly number[];
  /** The columns that some row objects leave out. After the values, the stream says for each which rows have it. */
  readonly sparse: readonly number[];
  readonly key: readonly number[] | undefined;
  readonly estimatedRows: number;
}

interface Writer {
  readonly change: Change;
  readonly executable: Executable;
  readonly input: { batch?: Batch };
}

const MOST_SHAPES = 16;
const writers = new WeakMap<TableEntry, Map<string, Writer>>();

function planWrite(
  { binder }: Scope,
  table: TableEntry,
  input: Writer['input'],
  { given, sparse, key, estimatedRows }: Shape,
): Change {
  const { name, schema } = table.source;
  const columns: ColumnDefinition[] = [
    ...given.map((position) => ({ ...schema[position], nullable: true })),
    ...sparse.map(() => ({ name: 'is given', type: BOOLEAN, nullable: false })),
    { name: 'row', type: INT32, nullable: false },
  ];
  const source: StreamSource = {
    kind: 'stream',
    name: 'rows',
    schema: columns,
    estimatedRows,
    scan: (request) => [pick(input.batch as Batch, request)],
  };
  const read = scan(binder, source, []);
  const fields = fieldsOf(read);
  const orElse = (position: number, value: Expr, otherwise: Expr): Expr => {
    if (!sparse.includes(position)) return value;
    const when = columnRef(fields[given.length + sparse.indexOf(position)]);
    return { kind: 'case', type: value.type, branches: [{ when, result: value }], otherwise };
  };
  const outputs = schema.map(({ name, type }, position) => {
    const fallback = table.defaults?.[position] ?? literal(null, type);
    const expr = given.includes(position)
      ? orElse(position, columnRef(fields[given.indexOf(position)]), fallback)
      : fallback;
    return { expr, name, qualifier: [] };
  });
  const change = { name: [name], table };
  if (!key) return { ...change, kind: 'insert', overwrite: false, plan: projectOutputs(binder, read, outputs) };

  const rows = projectOutputs(binder, read, [...outputs, ...fields.slice(given.length).map(outputOf)]);
  const target = scanTarget(binder, table.source, [name]);
  const assigned = given.filter((position) => !key.includes(position));
  const values = new Map(
    assigned.map((at) => [at, orElse(at, columnRef(fieldsOf(rows)[at]), columnRef(target.fields[at]))]),
  );
  const order = [{ expr: columnRef(fields[fields.length - 1]), ascending: false, nullsFirst: false }];
  return { ...change, kind: 'merge', ...planUpsert(binder, target, rows, { key, values, order }) };
}

function writerFor(session: SessionState, table: TableEntry, shape: Shape): Writer {
  const known = writers.get(table) ?? new Map<string, Writer>();
  writers.set(table, known);
  const signature = JSON.stringify([shape, session.configurationVersion]);
  let writer = known.get(signature);
  if (!writer) {
    const input = {};
    const change = step(empty(true), session.buildContext(), (scope) => planWrite(scope, table, input, shape));
    writer = { change, executable: new Executable(session, change.plan), input };
    if (known.size === MOST_SHAPES) known.clear();
    known.set(signature, writer);
  }
  return writer;
}

/** Which row objects have a property, if not all do. */
function presenceOf(data: unknown, name: string): Column | undefined {
  if (!Array.isArray(data) || arrowBatchesOf(data)) return undefined;
  const has = (row: object): boolean => propertyOf(row, name) !== undefined;
  return data.every(has) ? undefined : { values: Uint8Array.from(data, (row) => Number(has(row))) };
}

/** Adds rows to a table or, with `keyNames`, upserts them. An empty key means the table's own. */
export function writeGivenRows(
  session: SessionState,
  text: string,
  data: unknown,
  keyNames?: readonly string[],
): number {
  const name = session.catalog.parseExistingName(requireText('The name of a table', text));
  const table = session.catalog.find(name) ?? session.catalog.notFound('Table', name);
  if (table.kind === 'view') return fail('PLAN', `'${text}' is a view, which cannot be written to`);
  const { schema } = requireMemoryTable(table.source, keyNames ? 'upsert' : 'append');
  const fields = schema.map((column, id) => ({ ...column, id, qualifier: [] }));
  const positionOf = (column: string): number =>
    requireColumn(fields, { kind: 'column', path: [column], folded: true }).id;

  const key =
    keyNames?.length === 0
      ? table.constraints?.find(({ kind }) => kind === 'primaryKey')?.columns
      : keyNames?.map(positionOf);
  if (keyNames && !key) fail('PLAN', `'${text}' has no PRIMARY KEY, so upsert needs the option key`);
  const typeOf = (column: string): ColumnDefinition => ({
    name: column,
    type: schema[positionOf(column)].type,
    nullable: true,
  });
  const read = readTableData(text, data, undefined, { typeOf, exact: true });
  const { length, columns } = batchOfTableData(read);
  if (length === 0) return 0;
  const given = read.schema.map((column) => positionOf(column.name));
  const twice = given.find((position, index) => given.indexOf(position) < index);
  if (twice !== undefined) fail('PLAN', `The rows have the column '${schema[twice].name}' twice`);
  const presence = read.schema.map((column) => presenceOf(data, column.name));
  const sparse = given.filter((_, index) => presence[index]);
  const lacking = key?.find((position) => !given.includes(position) || sparse.includes(position));
  if (lacking !== undefined) fail('PLAN', `Each row of an upsert needs the key '${schema[lacking].name}'`);

  const estimatedRows = 16 ** Math.ceil(Math.log2(length + 1) / 4);
  const { change, executable, input } = writerFor(session, table, { given, sparse, key, estimatedRows });
  input.batch = {
    length,
    columns: [...columns, ...presence.flatMap((column) => column ?? []), { values: identityCodes(length) }],
  };
  try {
    return commitChange(session, change, executable.specialized().batches(session.runOptions({}, {}))).count;
  } catch (error) {
    throw toQueryError(error);
  } finally {
    input.batch = undefined;
  }
}
