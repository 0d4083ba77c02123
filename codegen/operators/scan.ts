import type { Expr } from '../../src/plan/expr.js';
import { columnsOf, conjunction, conjunctsOf, isVolatile } from '../../src/plan/expr-tree.js';
import type { Scan } from '../../src/plan/plan.js';
import { columnIdsOf } from '../../src/plan/plan-tree.js';
import { estimateRows, estimateSelectivity } from '../../src/plan/properties/estimates.js';
import { canFail } from '../../src/plan/properties/fallibility.js';
import { MORSEL_ROWS } from '../../src/runtime/engine/driver.js';
import { type Code, join, js } from '../code/code.js';
import { isCheap } from '../expressions/branches.js';
import { compileBit } from '../expressions/compile.js';
import { isTestedPerEntry } from '../expressions/per-entry.js';
import { cellOf, type Row } from '../expressions/row.js';
import type { PhysicalScan } from '../physical/plan.js';
import { needsOf } from '../physical/planner.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import { PipelineWriter } from '../pipelines/pipeline.js';
import type { Consumer } from '../pipelines/produce.js';
import type { KeyFilter, ScannedFilter } from '../structures/key-filter.js';
import { hintKeyFilters } from '../structures/scan-hints.js';
import { type RowArray, readerOf, type TableReader } from '../structures/table-reader.js';
import { representationOf } from '../values/representation.js';
import { requireAll } from './filter.js';
import { skipZones } from './scan-zones.js';

/** A test that cannot fail and costs about a nanosecond. */
interface QuickTest {
  readonly selectivity: number;
  readonly cost: number;
  /** Gives 1 or 0, without a branch. */
  compile(row: Row, out: PipelineWriter): Code;
}

type Selection = { readonly rows: Code; readonly count: Code };

/** A branch is well predicted if it goes one way about this often, and is then cheaper than a selection vector. */
const PREDICTABLE = 0.97;

function isQuick(conjunct: Expr, scan: Scan, model: Row): boolean {
  if (isTestedPerEntry(conjunct, model)) return true;
  const ids = columnsOf(conjunct);
  const types = scan.columns.filter(({ field }) => ids.has(field.id)).map(({ field }) => representationOf(field.type));
  return isCheap(conjunct) && types.every((type) => type !== 'string' && type !== 'object');
}

function comparisonsIn(test: Expr, model: Row): number {
  if ((test.kind !== 'and' && test.kind !== 'or') || isTestedPerEntry(test, model)) return 1;
  return test.operands.reduce((count, operand) => count + comparisonsIn(operand, model), 0);
}

/** Conjuncts on the same columns make one test, since a range is far more selective than either of its ends. */
function predicateTests(conjuncts: readonly Expr[], scan: Scan, model: Row): QuickTest[] {
  const byColumns = new Map<string, Expr[]>();
  for (const conjunct of conjuncts) {
    const key = [...columnsOf(conjunct)].join();
    byColumns.set(key, [...(byColumns.get(key) ?? []), conjunct]);
  }
  return [...byColumns.values()].map((group) => ({
    selectivity: estimateSelectivity(conjunction(group), scan),
    cost: Math.max(1, comparisonsIn(conjunction(group), model) / 2),
    compile: (row, out) =>
      js`(${join(
        group.map((conjunct) => compileBit(conjunct, row, out)),
        js` & `,
      )})`,
  }));
}

/** The filters that joins have passed down, each with a column of this scan that it tests. */
function scannedFilters({ node, keyFilters }: PhysicalScan, module: ModuleBuilder): ScannedFilter[] {
  const ids = columnIdsOf(node);
  return keyFilters.flatMap((plan) => {
    const filter = module.keyFilters.get(plan) as KeyFilter;
    return plan.columns.filter((id) => ids.has(id)).map((id) => ({ id, filter, share: plan.share }));
  });
}

const keyTest = ({ id, filter, share }: ScannedFilter): QuickTest => ({
  selectivity: share,
  cost: filter.domain ? 1.3 : 2,
  compile: (row, out) => filter.screen(out, cellOf(row, id)),
});

/** Each test is a tight loop that narrows a list of row numbers, so no unpredictable branch is taken. */
function select(
  tests: readonly QuickTest[],
  slow: readonly Expr[],
  reader: TableReader,
  out: PipelineWriter,
): Selection {
  const rows = out.module.scratch('selection', MORSEL_ROWS);
  let before: Code | undefined;
  for (const test of tests) {
    const count = out.variable('selected', js`0`);
    const keep = (row: Code): void => {
      const passes = test.compile(reader.rowAt(row), out);
      if (test.selectivity < 1 - PREDICTABLE) out.line(js`if (${passes}) ${rows}[${count}++] = ${row};`);
      else out.line(js`${rows}[${count}] = ${row};\n${count} = (${count} + ${passes}) | 0;`);
    };
    if (before) {
      const at = out.names.fresh('at');
      out.block(js`for (let ${at} = 0; ${at} < ${before}; ${at}++)`, () =>
        keep(out.constant('row', js`${rows}[${at}]`)),
      );
    } else {
      const row = out.variable('row', js`start`);
      // V8 checks the stack and reloads the arrays at every turn of a loop, which costs as much as one test.
      // The last rows are always left to the plain loop: V8 throws optimized code away on reaching a line that never ran.
      if (reader.isUnrolled) {
        out.block(js`for (; ${row} + 4 < end; ${row} += 4)`, () => {
          for (const step of [0, 1, 2, 3]) keep(step === 0 ? row : out.constant('row', js`(${row} + ${step}) | 0`));
        });
      }
      out.block(js`for (; ${row} < end; ${row}++)`, () => keep(row));
    }
    before = count;
  }
  if (slow.length === 0) return { rows, count: before as Code };
  const count = out.variable('selected', js`0`);
  const at = out.names.fresh(before ? 'at' : 'row');
  out.block(js`for (let ${at} = ${before ? js`0` : js`start`}; ${at} < ${before ?? js`end`}; ${at}++)`, () => {
    const row = before ? out.constant('row', js`${rows}[${at}]`) : at;
    requireAll(slow, reader.rowAt(row), out);
    out.line(js`${rows}[${count}++] = ${row};`);
  });
  return { rows, count };
}

/** Rows that lie further apart than one in so many are beyond what the processor reads ahead by itself. */
const SPARSE_SHARE = 1 / 8;

/** Reads scattered rows in a loop without branches, in which the cache misses overlap. */
function readAhead({ rows, count }: Selection, arrays: readonly RowArray[], out: PipelineWriter): void {
  if (arrays.length === 0) return;
  const at = out.names.fresh('at');
  out.when(js`${count} < (end - start) * ${SPARSE_SHARE}`, () =>
    out.block(js`for (let ${at} = 0; ${at} < ${count}; ${at}++)`, () => {
      const row = out.constant('row', js`${rows}[${at}]`);
      const tests = arrays.map(
        ({ values, width }) => js`+(${values}[${width === 1 ? row : js`${row} * ${width}`}] > 0)`,
      );
      // Storing what was read keeps the reads from being optimized away.
      out.line(js`${out.module.scratch('touched', 1)}[0] = ${join(tests, js` | `)};`);
    }),
  );
}

/** A scan, with the filter above it if there is one, and the key filters that joins have passed down. */
export function produceScan(operator: PhysicalScan, module: ModuleBuilder, consume: Consumer): void {
  const { node: scan, needs, filter } = operator;
  const keyFilters = scannedFilters(operator, module);
  const read = filter ? needsOf([filter.predicate], needs) : needs;
  const columns = scan.columns.filter(
    ({ field }) => read.has(field.id) || keyFilters.some(({ id }) => id === field.id),
  );
  hintKeyFilters(scan, keyFilters, module);
  const reader = readerOf(scan, columns, module);
  const out = new PipelineWriter(module, {
    name: `scan_${scan.source.name}`,
    maxRows: reader.maxRows,
    shareable: reader.isShareable,
  });
  out.describe(`scan ${scan.source.name}`, scan);
  if (filter) out.describe('filter', filter);
  if (filter && module.options.analyze) out.atEnd(js`inputs.counts[${module.counted.push(scan) - 1}] += end - start;`);

  if (operator.bestFirst) reader.startAtBest?.(operator.bestFirst, out);
  const conjuncts = filter ? conjunctsOf(filter.predicate) : [];
  skipZones(keyFilters, conjuncts, reader, out);
  const model = reader.rowAt(js`0`);
  const quick = new Set(reader.isLarge ? conjuncts.filter((conjunct) => isQuick(conjunct, scan, model)) : []);
  const keys = keyFilters.map(keyTest);
  if (keys.length > 0) out.describe('key filter');
  const gain = ({ selectivity, cost }: QuickTest): number => (1 - selectivity) / cost;
  const tests = [...predicateTests([...quick], scan, model), ...keys].sort((a, b) => gain(b) - gain(a));
  const passes = tests.filter(({ selectivity }) => reader.isLarge && selectivity < PREDICTABLE);

  // What may throw keeps its place behind all that the query wrote before it.
  const slow = conjuncts.filter((conjunct) => !quick.has(conjunct));
  const isSafe = (conjunct: Expr): boolean => !canFail(conjunct) && !isVolatile(conjunct);
  // Its mispredicted branches would keep the processor from overlapping the cache misses of the operators above.
  const isApart = (conjunct: Expr): boolean =>
    passes.length === tests.length && reader.isLarge && [...columnsOf(conjunct)].every((id) => !needs.has(id));
  const apart = slow.filter((conjunct) => isSafe(conjunct) && isApart(conjunct));
  const rest = slow.filter((conjunct) => !apart.includes(conjunct));
  const body = (index: Code): void => {
    const row = reader.rowAt(index);
    out.source = { row, at: reader.rowAt, estimatedRows: estimateRows(filter ?? scan) };
    for (const test of tests) if (!passes.includes(test)) out.line(js`if (!${test.compile(row, out)}) continue;`);
    requireAll([...rest.filter(isSafe), ...rest.filter((conjunct) => !isSafe(conjunct))], row, out);
    consume(row, out);
  };
  const selection = passes.length + apart.length > 0 ? select(passes, apart, reader, out) : undefined;
  const share = passes.reduce((product, { selectivity }) => product * selectivity, 1);
  if (selection && reader.isUnrolled && (share < 2 * SPARSE_SHARE || module.options.allTablesLarge))
    readAhead(selection, reader.arraysOf?.(needs) ?? [], out);
  out.forEachRow(body, selection);
  module.steps.line(reader.step(out.name));
}
