// Encoding a column pays from its second use on, and at once if it makes the column much smaller. Long texts, random ids,
// nanoseconds and floats would only be copied. So a large table is scanned where it lies by the first query that reads
// it, if that reads mostly such columns or stops early. So is Arrow data that is passed to a run.

import { evaluateConstants } from '../execution/constants.js';
import { tuning } from '../execution/tuning.js';
import { withoutUnreadColumns } from '../optimizer/optimize.js';
import type { LogicalPlan, Scan } from '../plan/plan.js';
import { subqueriesOf } from '../plan/properties/subqueries.js';
import type { TableSource } from '../plan/table-source.js';
import { arrowBatchesOf } from '../runtime/data/arrow-layout.js';
import { totalLength } from '../storage/chunk.js';
import { InPlaceTable } from '../storage/in-place/in-place-table.js';
import { MemoryTable } from '../storage/memory-table.js';
import { readPassedColumns } from '../storage/passed-data.js';
import { mapNodes, nodesOf } from './plan-rewrite.js';

type StandIns = ReadonlyMap<TableSource, InPlaceTable>;

const LEAST_INCOMPRESSIBLE_SHARE = 0.4;
/** What a query that stops early is taken to read of its table. */
const GLANCE_SHARE = 1 / 8;

const withStandIns = (plan: LogicalPlan, tables: StandIns): LogicalPlan =>
  mapNodes(plan, (node) => {
    const source = node.kind === 'scan' && tables.get(node.source);
    return source ? { ...(node as Scan), source } : node;
  });

const scansOf = (plan: LogicalPlan): Scan[] => nodesOf(plan).filter((node) => node.kind === 'scan');

/** Whether a plan takes just the first rows of one table that pass its filters. */
function stopsEarly(plan: LogicalPlan, isLimited = false): boolean {
  if (plan.kind === 'scan')
    return isLimited && plan.columns.every(({ position }) => position < plan.source.schema.length);
  if (plan.kind === 'limit') return stopsEarly(plan.input, isLimited || plan.fetch !== undefined);
  const isRowByRow = (plan.kind === 'project' || plan.kind === 'filter') && subqueriesOf(plan).length === 0;
  return isRowByRow && stopsEarly(plan.input, isLimited);
}

function isBestInPlace(table: InPlaceTable, scans: readonly Scan[]): boolean {
  const own = scans.filter(({ source }) => source === table);
  const positions = new Set(own.flatMap(({ columns }) => columns.map(({ position }) => position)));
  if (positions.size === 0) return false;
  let [all, incompressible] = [0, 0];
  for (const position of positions) {
    const { rowBytes = 0, isIncompressible } = table.facts(position) ?? {};
    all += rowBytes;
    if (isIncompressible) incompressible += rowBytes;
  }
  return tuning.allTablesLarge || incompressible >= LEAST_INCOMPRESSIBLE_SHARE * all;
}

/** The plan for one run, if it is the first to read a large table. */
export function planOfFirstScans(plan: LogicalPlan, sources: readonly TableSource[]): LogicalPlan | undefined {
  const tables = new Map<TableSource, InPlaceTable>();
  const isGlance = stopsEarly(plan);
  for (const source of sources) {
    const isLarge = source instanceof MemoryTable && source.current().rowCount >= tuning.parallelRows;
    const rows = isLarge && source.takeUnreadRows(isGlance ? GLANCE_SHARE : 1);
    if (rows) tables.set(source, new InPlaceTable(source, rows, { isPassed: false }));
  }
  if (tables.size === 0) return undefined;
  if (isGlance) return withStandIns(plan, tables);
  // After the last column come the rows' numbers, which a change reads and a stream does not have.
  for (const { source, columns } of scansOf(plan))
    if (columns.some(({ position }) => position === source.schema.length)) tables.delete(source);
  const scans = scansOf(withoutUnreadColumns(withStandIns(plan, tables), evaluateConstants));
  for (const [source, table] of tables) if (!isBestInPlace(table, scans)) tables.delete(source);
  return tables.size > 0 ? withStandIns(plan, tables) : plan;
}

/** Whether all the passed tables are Arrow data, and have rows enough for threads. */
export function areLargeArrow(passed: Readonly<Record<string, unknown>>): boolean {
  let rows = 0;
  for (const name in passed) {
    const input = passed[name];
    const batches = typeof input === 'object' && input !== null && arrowBatchesOf(input);
    if (!batches) return false;
    rows += totalLength(batches.map(({ data }) => data));
  }
  return rows >= tuning.parallelRows;
}

/** The plan for all the runs that pass Arrow data under these names. The first run's data gives the estimates. */
export function planOfPassedScans(
  plan: LogicalPlan,
  sources: readonly TableSource[],
  passed: Readonly<Record<string, unknown>>,
): { readonly plan: LogicalPlan; readonly tables: readonly InPlaceTable[] } {
  const tables = new Map<TableSource, InPlaceTable>();
  for (const source of sources.filter(({ name }) => Object.hasOwn(passed, name))) {
    const rowsOf = (positions: readonly number[]) =>
      readPassedColumns(source.name, passed[source.name], source.schema, positions).segment;
    const rows = { length: rowsOf([]).length, chunks: (position: number) => rowsOf([position]).chunks(0) };
    tables.set(source, new InPlaceTable(source, rows, { isPassed: true }));
  }
  return { plan: withStandIns(plan, tables), tables: [...tables.values()] };
}
