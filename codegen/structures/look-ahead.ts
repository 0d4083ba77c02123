// A probe of a large hash table waits for memory twice, for the bucket and for the row, and the branches that depend on
// those keep the processor from starting on the next probe meanwhile. So every so many rows, loops without branches read
// what the coming probes will. Their loads overlap, and the probes then find it all in the cache.

import type { Expr } from '../../src/plan/expr.js';
import { estimateRows } from '../../src/plan/properties/estimates.js';
import { canFail } from '../../src/plan/properties/fallibility.js';
import type { Code } from '../code/code.js';
import { js } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import type { Row } from '../expressions/row.js';
import { sameValuesAs } from '../physical/join-keys.js';
import type { PhysicalJoin } from '../physical/plan.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import type { JoinTable } from './join-table.js';

const ROWS_AHEAD = 256;
/** A table with fewer buckets stays in the cache by itself. */
const LEAST_BUCKETS = 2 ** 16;
/** An estimate would have to be far out for a table to reach that size. */
const LEAST_ESTIMATED_ROWS = 2048;
/** If fewer of the source's rows than this reach the join, most of what is read ahead goes unused. */
const LEAST_SHARE = 0.4;

function isSourceColumn(key: Expr, row: Row, source: Row): boolean {
  if (key.kind === 'cast' && key.type.kind === key.operand.type.kind && !canFail(key))
    return isSourceColumn(key.operand, row, source);
  return key.kind === 'column' && source.has(key.id) && source.get(key.id) === row.get(key.id);
}

/** Reads ahead for a join's probes, where their keys come straight from the source's rows. */
export function lookAhead(
  { node, buildsLeft, keys, probe }: PhysicalJoin,
  table: JoinTable,
  row: Row,
  out: PipelineWriter,
): void {
  const { source, module } = out;
  const { store } = table;
  const { allTablesLarge, standalone } = module.options;
  if (!source || table.isDirect || table.range || standalone || (2 * store.maxRows < LEAST_BUCKETS && !allTablesLarge))
    return;
  if (estimateRows(buildsLeft ? node.left : node.right) < LEAST_ESTIMATED_ROWS && !allTablesLarge) return;
  if (
    !keys.every(
      (key) => isSourceColumn(key.probe, row, source.row) && !row.get(sameValuesAs(key.probe) ?? -1)?.pool?.dictionary,
    )
  )
    return;
  if (estimateRows((probe.kind === 'scan' && probe.filter) || probe.node) < LEAST_SHARE * source.estimatedRows) return;

  const entries = module.scratch('entriesAhead', 2 * ROWS_AHEAD);
  const isLarge = out.local(
    'isLarge',
    js`${store.name}.count > 0 && ${store.name}.index.length >= ${allTablesLarge ? 0 : LEAST_BUCKETS}`,
  );
  const until = out.localVariable('until', js`0`);
  out.beforeRow((position, end, rowAt) => {
    out.when(js`${isLarge} && ${position} >= ${until}`, () => {
      const count = out.constant('ahead', js`Math.min(${end} - ${position}, ${ROWS_AHEAD})`);
      const each = (body: (at: Code) => Code): void => {
        const at = out.names.fresh('at');
        out.block(js`for (let ${at} = 0; ${at} < ${count}; ${at}++)`, () =>
          out.line(js`${entries}[${at}] = ${body(at)};`),
        );
      };
      const entryAt = (at: Code): Code => out.constant('entry', js`${entries}[${at}] & ~(${entries}[${at}] >> 31)`);
      out.line(js`${until} = ${position} + ${count};`);
      each((at) => {
        const later = source.at(rowAt(js`(${position} + ${at})`));
        return table.first(
          out,
          keys.map((key) => compileExpr(key.probe, later, out)),
        );
      });
      const text = store.firstText;
      const follow = (at: Code): Code => {
        const entry = entryAt(at);
        if (text) {
          const bytes = out.local('array', js`${store.name}.text.array`);
          // Storing what was read keeps the read from being optimized away.
          out.line(js`${entries}[${ROWS_AHEAD} + ${at}] = ${bytes}[${store.at(out, text, entry)}];`);
        }
        return table.next(out, entry);
      };
      each(follow);
      each(follow);
    });
  });
}
