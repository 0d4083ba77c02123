import type { ClusterPlan, ClusterPlanner, ClusterWrite } from '../api/cluster.js';
import { mapNodes, nodesOf } from '../api/plan-rewrite.js';
import type { SessionState } from '../api/session-state.js';
import { compile } from '../execution/compile.js';
import type { QuerySource } from '../execution/scan-request.js';
import type { FileTable } from '../formats/index.js';
import type { ListingTable } from '../formats/table/listing-table.js';
import { castTo } from '../plan/builder/index.js';
import { keepFields } from '../plan/builder/projection.js';
import { columnRef, literal } from '../plan/expr-tree.js';
import { createField, type LogicalPlan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { formatPlan } from '../plan/print/format-plan.js';
import { estimateRows } from '../plan/properties/estimates.js';
import type { ScanRequest, TableSource } from '../plan/table-source.js';
import type { Batch } from '../runtime/column.js';
import { fail } from '../runtime/errors.js';
import { type ArrowBatch, fromRecordBatch } from '../storage/from-arrow.js';
import { INT32, type SqlType, withoutDictionary } from '../types/sql-type.js';
import { filledBatches, interruptible, tablesOf } from './client/results.js';
import type { Session } from './client/session.js';
import { isSentRows, type Output, type Run, type Sender, SentQuery, TooMuchToSend } from './sent-query.js';
import { MANY_ROWS, type Split, split } from './split.js';
import { Unsendable } from './sql/text.js';
import { toWire, wireType } from './sql/types.js';
import type { ClusterTable } from './tables/cluster-table.js';
import { fileTable } from './tables/file-table.js';
import { writeOnCluster } from './write.js';

/** The ids of received columns, beyond any that a plan has. */
let nextId = 2 ** 41;

const toResult: Output = ({ type }, text, index) => `${toWire(text, type)} AS c${index}`;
/** Text is read in any layout, so it needs no cast. */
const receivedType = (type: SqlType): SqlType => (type.kind === 'string' ? withoutDictionary(type) : wireType(type));
const headline = (node: LogicalPlan): string => formatPlan(node).split('\n', 1)[0].slice(0, 200);
const rowsText = (plan: LogicalPlan): string => `about ${Math.round(estimateRows(plan)).toLocaleString('en-US')} rows`;

/** A query needs a column, even if its reader only counts rows. */
function narrowed(part: LogicalPlan, positions: readonly number[]): LogicalPlan {
  const fields = fieldsOf(part);
  if (positions.length > 0)
    return keepFields(
      part,
      positions.map((position) => fields[position]),
    );
  return {
    kind: 'project',
    input: part,
    columns: [{ field: createField(nextId++, 'one', INT32, false), expr: literal(1, INT32) }],
  };
}

/** What a session asks of its cluster. */
export class SparkPlanner implements ClusterPlanner {
  readonly session: Session;
  /** For a table of files that the cluster does not read, the reason. */
  readonly #tables = new WeakMap<TableSource, ClusterTable | string>();

  constructor(session: Session) {
    this.session = session;
  }

  add(source: TableSource, table: ClusterTable): void {
    this.#tables.set(source, table);
  }

  async adopt(source: FileTable): Promise<void> {
    try {
      this.add(source, await fileTable(this.session, source as ListingTable));
    } catch (error) {
      if (!(error instanceof Unsendable)) throw error;
      this.#tables.set(source, error.message);
    }
  }

  knows(source: TableSource): boolean {
    return this.#tables.has(source);
  }

  senderFor(state: SessionState | undefined): Sender {
    return {
      tableOf: (source) => {
        const table = this.#tables.get(source);
        return typeof table === 'object' ? table : undefined;
      },
      compute: (plan, { parameters, signal }) =>
        compile(plan, { threads: 1 }).stream(state?.runOptions({ signal }, parameters) ?? { parameters, signal }),
    };
  }

  split(plan: LogicalPlan, state: SessionState, maySendRows: boolean): Split {
    return split(plan, {
      sender: this.senderFor(state),
      receive: (part) => this.receive(part, state),
      excuse: (source) => [this.#tables.get(source)].find((table) => typeof table === 'string'),
      maySendRows,
    });
  }

  plan(plan: LogicalPlan, state: SessionState, maySendRows: boolean): ClusterPlan {
    const result = this.split(plan, state, maySendRows);
    const { parts, kept, isWhole } = result;
    const cause = kept.map(({ reason }) => reason).join('; ');
    const large = [
      ...(isWhole ? [] : parts),
      ...kept.map(({ node }) => node).filter((node) => node.kind === 'scan' && this.knows(node.source)),
    ];
    for (const input of large.filter((each) => estimateRows(each) >= MANY_ROWS))
      state.files.warn(
        `An input of ${rowsText(input)} passes through this process, because ${cause}. EXPLAIN shows what is sent`,
      );
    return { plan: result.plan, explain: () => this.#explain(result, state) };
  }

  #explain({ parts, kept, isWhole }: Split, state: SessionState): string {
    const sent = parts.map((part) => {
      const along = nodesOf(part).flatMap((node) =>
        node.kind === 'scan' && isSentRows(node.source)
          ? [`-- Sent along: ${rowsText(node)} from ${node.source.name}`]
          : [],
      );
      const text = new SentQuery(this.senderFor(state)).text(part, toResult);
      return [isWhole ? '-- Sent whole' : `-- Sent, to give ${rowsText(part)}`, ...along, text].join('\n');
    });
    const reasons = kept.map(({ node, reason }) => `-- Computed here: ${headline(node)}\n--   because ${reason}`);
    return [...sent, ...reasons].join('\n\n');
  }

  /** A plan with the fields of a part, that runs it on the cluster and brings its rows into our types. */
  receive(part: LogicalPlan, state: SessionState | undefined): LogicalPlan {
    const fields = fieldsOf(part);
    const received = fields.map(({ name, type }) => createField(nextId++, name, receivedType(type), true));
    const source: QuerySource = {
      kind: 'stream',
      readsParameters: true,
      name: 'cluster',
      schema: received,
      estimatedRows: estimateRows(part),
      scan: (request) => interruptible((signal) => this.#batches(part, { ...request, signal }, state), request.signal),
    };
    return {
      kind: 'project',
      input: { kind: 'scan', source, columns: received.map((field, position) => ({ field, position })) },
      columns: fields.map((field, position) => ({
        field,
        expr:
          field.type.kind === 'null' ? literal(null, field.type) : castTo(columnRef(received[position]), field.type),
      })),
    };
  }

  async *#batches(
    part: LogicalPlan,
    request: ScanRequest & Run,
    state: SessionState | undefined,
  ): AsyncGenerator<Batch> {
    const plan = narrowed(part, request.columns);
    const schema = fieldsOf(plan).map(({ name, type }) => ({ name, type: receivedType(type) }));
    const relation = await SentQuery.relation(this.senderFor(state), plan, toResult, request).catch((error) =>
      error instanceof TooMuchToSend ? undefined : Promise.reject(error),
    );
    if (!relation) return yield* this.#withoutSendingRows(plan, request, state as SessionState);
    for await (const table of tablesOf(this.session, relation, request.signal)) {
      for (const batch of filledBatches(table)) yield fromRecordBatch(batch as unknown as ArrowBatch, schema);
    }
  }

  #withoutSendingRows(part: LogicalPlan, run: Run, state: SessionState): AsyncIterable<Batch> {
    const restored = mapNodes(part, (node) =>
      node.kind === 'scan' && isSentRows(node.source) ? node.source.plan : node,
    );
    const columns = fieldsOf(part).map((field) => {
      const type = receivedType(field.type);
      const expr = field.type.kind === 'null' ? literal(null, type) : castTo(columnRef(field), type);
      return { field: createField(nextId++, field.name, type, true), expr };
    });
    const { plan } = this.plan(restored, state, false);
    return this.senderFor(state).compute({ kind: 'project', input: plan, columns }, run);
  }

  /** A catalog's table for a plan that is not split, such as one of a session without this cluster. */
  read(source: TableSource, request: ScanRequest): AsyncIterable<Batch> {
    const columns = request.columns.map((position, id) => ({
      field: { ...source.schema[position], id, qualifier: [] },
      position,
    }));
    try {
      const plan = this.receive({ kind: 'scan', source, columns }, undefined);
      return interruptible((signal) => compile(plan, { threads: 1 }).stream({ signal }), request.signal);
    } catch (error) {
      throw error instanceof Unsendable
        ? fail('NOT_IMPLEMENTED', `Cannot read '${source.name}': ${error.message}`)
        : error;
    }
  }

  write(plan: LogicalPlan, write: ClusterWrite, state: SessionState): Promise<number | undefined> {
    return writeOnCluster(this, plan, write, state);
  }
}
