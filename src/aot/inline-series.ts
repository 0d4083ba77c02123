import { nodesOf } from '../api/plan-rewrite.js';
import { isSeries } from '../api/series.js';
import { literal } from '../plan/expr-tree.js';
import type { LogicalPlan, Scan, Values } from '../plan/plan.js';
import { mapInputs } from '../plan/plan-tree.js';
import type { StreamSource } from '../plan/table-source.js';
import type { Batch } from '../runtime/column.js';
import { fail } from '../runtime/errors.js';
import { rowsOfBatch } from '../storage/column-builder.js';

const MOST_ROWS = 100_000;

function valuesOf({ source, columns }: Scan): Values {
  const fields = columns.map(({ field }) => field);
  const request = { columns: columns.map(({ position }) => position), filters: [] };
  const rows: Values['rows'][number][] = [];
  for (const batch of (source as StreamSource).scan(request) as Iterable<Batch>) {
    for (const row of rowsOfBatch(fields, batch))
      rows.push(row.map((value, index) => literal(value, fields[index].type)));
    if (rows.length > MOST_ROWS) {
      fail(
        'LIMIT',
        `A bundle holds at most ${MOST_ROWS} rows of ${source.name}. SELECT unnest(${source.name}(...)) makes them as it runs.`,
      );
    }
  }
  return { kind: 'values', fields, rows };
}

/** `generate_series` and `range` are streams, which a bundle has no host for, so their rows go into it as constants. */
export function inlineSeries(root: LogicalPlan): LogicalPlan {
  const changed = new Map<LogicalPlan, LogicalPlan>();
  for (const node of nodesOf(root)) {
    const isInlined = node.kind === 'scan' && isSeries(node.source);
    changed.set(node, isInlined ? valuesOf(node) : mapInputs(node, (input) => changed.get(input) as LogicalPlan));
  }
  return changed.get(root) as LogicalPlan;
}
