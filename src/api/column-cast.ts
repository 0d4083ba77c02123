import { compile } from '../execution/compile.js';
import type { ColumnCast } from '../formats/index.js';
import { castTo } from '../plan/builder/index.js';
import { columnRef } from '../plan/expr-tree.js';
import { createField } from '../plan/plan.js';
import type { StreamSource } from '../plan/table-source.js';
import type { Batch } from '../runtime/column.js';
import { chunkOfColumn } from '../storage/chunk.js';
import { columnFromValues } from '../storage/column-builder.js';
import { joinChunks } from '../storage/encoding/encode.js';
import type { SqlType } from '../types/sql-type.js';

/** Casts whole columns, through the same generated code as CAST. */
export function compileColumnCast(from: SqlType, to: SqlType): ColumnCast {
  let input: Batch[] = [];
  const [given, wanted] = [createField(0, 'value', from, true), createField(1, 'value', to, true)];
  const source: StreamSource = { kind: 'stream', name: 'column', schema: [given], scan: () => input };
  const query = compile({
    kind: 'project',
    input: { kind: 'scan', source, columns: [{ field: given, position: 0 }] },
    columns: [{ field: wanted, expr: castTo(columnRef(given), to) }],
  });
  return (column, length) => {
    if (length === 0) return columnFromValues(to, []);
    input = [{ length, columns: [column] }];
    try {
      const batches = query.batches({ threads: 1, batchSize: length });
      return joinChunks(
        to,
        batches.map((batch) => chunkOfColumn(batch.columns[0], batch.length)),
      );
    } finally {
      input = [];
    }
  };
}
