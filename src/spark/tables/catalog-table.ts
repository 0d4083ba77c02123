import { fail } from '../../runtime/errors.js';
import { fromArrowSchema } from '../../types/arrow-type.js';
import type { ColumnDefinition } from '../../types/sql-type.js';
import { tableOf } from '../client/results.js';
import type { Session } from '../client/session.js';
import { cast, columnOf, quoteName } from '../sql/text.js';
import { sparkType } from '../sql/types.js';
import type { ClusterTable } from './cluster-table.js';

const BYTES_PER_ROW = 50;
/** For a table whose size the catalog does not know. */
const MANY_ROWS = 1e9;
const PART = /`(?:[^`]|``)+`|[^.`]+/g;

export interface CatalogTable extends ClusterTable {
  readonly name: string;
  readonly schema: readonly ColumnDefinition[];
  readonly estimatedRows: number;
}

async function estimateRows(session: Session, location: string): Promise<number> {
  const plans = await tableOf(session, { sql: { query: `EXPLAIN COST SELECT * FROM ${location}` } });
  const [, count, unit] = /sizeInBytes=([\d.]+) ([KMGTP]?)i?B/.exec(plans.getChildAt(0)?.get(0)) ?? [];
  return count ? Math.ceil((Number(count) * 1024 ** ' KMGTP'.indexOf(unit || ' ')) / BYTES_PER_ROW) : MANY_ROWS;
}

/** `text` is a name as Spark spells it: parts between dots, each of which may stand in backquotes. */
export async function catalogTable(session: Session, text: string): Promise<CatalogTable> {
  const written = text.match(PART) ?? [];
  if (written.length === 0 || written.join('.') !== text) fail('PLAN', `'${text}' is not the name of a table`);
  const parts = written.map((part) => (part[0] === '`' ? part.slice(1, -1).replaceAll('``', '`') : part));
  const location = quoteName(...parts);
  const empty = await tableOf(session, { sql: { query: `SELECT * FROM ${location} LIMIT 0` } });
  const schema = fromArrowSchema(empty.schema).map((column) => ({ ...column, nullable: true }));
  return {
    name: parts[parts.length - 1],
    location,
    schema,
    estimatedRows: await estimateRows(session, location),
    // The cast takes off a collation, the padded comparisons of CHAR, and the lack of a zone.
    column: (position, alias) => cast(columnOf(alias, schema[position].name), sparkType(schema[position].type)),
  };
}
