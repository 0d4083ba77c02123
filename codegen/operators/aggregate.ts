import type { ColumnId } from '../../src/plan/expr.js';
import type { Aggregate } from '../../src/plan/plan.js';
import { expressionsOf } from '../../src/plan/plan-tree.js';
import { estimateRows } from '../../src/plan/properties/estimates.js';
import { reserveRows } from '../../src/runtime/engine/row-store.js';
import { type Code, js } from '../code/code.js';
import { compileCell } from '../expressions/compile.js';
import { type Cell, lazyCell, type Row, tableCell } from '../expressions/row.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import { type Consumer, type Needs, needsOf, produce } from '../pipelines/produce.js';
import { AggregateState, type Place } from '../structures/aggregate-state.js';
import { GroupTable } from '../structures/group-table.js';
import { RowStoreCode, type RowsView } from '../structures/row-store.js';
import { type CompiledAggregate, compileAggregate } from './aggregate-calls.js';

const placeIn =
  (rows: RowsView, out: FunctionWriter, entry: Code): Place =>
  (slot) =>
    rows.at(out, slot, entry);

/** What the input's pipeline leaves for the one that reads the groups. */
interface Groups {
  readonly state: AggregateState;
  /** The function that makes sure of the one group of an aggregate without keys. */
  readonly start?: Code;
  /** Writes the function that takes in other groups. */
  readonly merge?: () => Code;
  keysAt(entry: Code): Map<ColumnId, Cell>;
}

export function produceAggregate(whole: Aggregate, needs: Needs, module: ModuleBuilder, consume: Consumer): void {
  const node = { ...whole, aggregates: whole.aggregates.filter(({ field }) => needs.has(field.id)) };
  const hasKeys = node.keys.length > 0;
  const store = new RowStoreCode(module, hasKeys ? 'groups' : 'totals');
  const announce = module.steps.reserve();
  let aggregates!: CompiledAggregate[];
  let groups!: Groups;

  produce(node.input, needsOf(expressionsOf(node)), module, (row, out) => {
    out.describe(hasKeys ? 'group' : 'aggregate', whole);
    const rows = { maxRows: out.maxRows, groupsHaveRows: hasKeys };
    aggregates = node.aggregates.map(({ expr }) => compileAggregate(expr, row, out, rows));
    if (node.aggregates.some(({ expr }) => expr.fn.ordered && expr.orderBy.length === 0)) out.isShareable = false;
    groups = hasKeys ? intoGroups(node, store, aggregates, row, out) : intoTotals(store, aggregates, out);
  });
  if (groups.start) module.steps.line(js`${groups.start}();`);

  const give = (): unknown =>
    store.scan({ label: hasKeys ? 'groups' : 'totals' }, (out, entry) => {
      const row = groups.keysAt(entry);
      for (const [index, { field }] of node.aggregates.entries()) {
        row.set(
          field.id,
          lazyCell((inner) => groups.state.finish(inner, aggregates[index], placeIn(store, inner, entry), field.name)),
        );
      }
      consume(row, out);
    });
  if (module.options.spill && groups.merge) {
    const partitions = module.freshName('partitions');
    announce(js`const ${partitions} = run.spill.groups(${store.name}, ${groups.merge()});`);
    module.steps.block(js`while (yield* ${partitions}.next())`, give);
  } else {
    give();
  }
  store.clear();
}

/** Without keys the state is one row, which the loop holds in variables. */
function intoTotals(store: RowStoreCode, aggregates: readonly CompiledAggregate[], out: PipelineWriter): Groups {
  const { module } = out;
  const state = new AggregateState(store, aggregates);
  const first = js`0`;
  store.maxRows = 1;
  const start = module.define('startTotals', js``, (inner) => {
    inner.atStart(
      js`if (${store.name}.count > 0) return;\n${reserveRows}(${store.name}, 1);\n${store.name}.count = 1;`,
    );
    state.start(inner, placeIn(store, inner, first));
  });
  out.atStart(js`${start}();`);
  state.update(out, (slot, hint) =>
    out.oncePerCall(slot, () => {
      const variable = out.localVariable(hint, store.at(out, slot, first));
      out.atEnd(js`${store.at(out, slot, first)} = ${variable};`);
      return variable;
    }),
  );
  const merge = (): Code =>
    module.define('mergeTotals', js`other`, (inner) => {
      inner.atStart(js`${start}();`);
      state.merge(inner, placeIn(store, inner, first), placeIn(store.viewOf(js`other`), inner, first));
    });
  out.sink = { store, merge };
  return { state, start, keysAt: () => new Map() };
}

function intoGroups(
  node: Aggregate,
  store: RowStoreCode,
  aggregates: readonly CompiledAggregate[],
  row: Row,
  out: PipelineWriter,
): Groups {
  const { module } = out;
  const cells = node.keys.map(({ expr }) => compileCell(expr, row, out));
  // A key that is unique in its table stands for the whole row, so the row's number replaces all the keys from it.
  const whole = new Set(cells.flatMap(({ at }) => (at?.column.isUnique() ? [at.position] : [])));
  const identities = cells.map((cell) => (cell.at && whole.has(cell.at.position) ? cell.at.position : cell));
  const identifying = [...new Set(identities)];

  const keys = identifying.map((cell) => cell.load(out));
  const table = new GroupTable(store, keys, module.options.spill ? 0 : Math.max(estimateRows(node.input), 1));
  const state = new AggregateState(store, aggregates);
  store.maxRows = Math.min(out.maxRows, table.span);
  const group = table.find(out, keys, (entry) => state.start(out, placeIn(store, out, entry)));
  state.update(out, placeIn(store, out, group));

  const merge = (): Code =>
    module.define('mergeGroups', js`other`, (inner) => {
      const other = store.viewOf(js`other`);
      const entry = inner.names.fresh('entry');
      inner.block(js`for (let ${entry} = 0; ${entry} < other.count; ${entry}++)`, () => {
        const theirs = table.keys.map((slots) => slots.read(inner, entry, 'key', other));
        const ours = table.find(
          inner,
          theirs,
          (added) => state.start(inner, placeIn(store, inner, added)),
          js`other.count`,
        );
        state.merge(inner, placeIn(store, inner, ours), placeIn(other, inner, entry));
      });
    });
  out.sink = { store, merge };

  const keysAt = (entry: Code): Map<ColumnId, Cell> => {
    const stored = new Map(identifying.map((cell, index) => [cell, table.keys[index].cell(entry, 'key')]));
    return new Map(
      node.keys.map(({ field }, index) => {
        const [cell, identity] = [cells[index], stored.get(identities[index]) as Cell];
        return [field.id, cell.at && identities[index] !== cell ? tableCell(identity, cell.at.column) : identity];
      }),
    );
  };
  return { state, merge, keysAt };
}
