import type { ColumnId } from '../../src/plan/expr.js';
import { estimateRows } from '../../src/plan/properties/estimates.js';
import { reserveRows, startIfEmpty } from '../../src/runtime/engine/row-store.js';
import type { Code } from '../code/code.js';
import { js } from '../code/code.js';
import { compileCell, compileExpr } from '../expressions/compile.js';
import type { Cell, Row } from '../expressions/row.js';
import { lazyCell, narrowed, tableCell } from '../expressions/row.js';
import type { PhysicalAggregate } from '../physical/plan.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import type { Consumer } from '../pipelines/produce.js';
import { produceInto } from '../pipelines/produce.js';
import { forEachPiece } from '../pipelines/tasks.js';
import { AggregateState } from '../structures/aggregate-state.js';
import { areDense, DenseGroups } from '../structures/dense-groups.js';
import { GroupTable } from '../structures/group-table.js';
import { hashCode } from '../structures/hash.js';
import { numberedKey } from '../structures/numbered-keys.js';
import { copiedIfFew, RowLayout } from '../structures/row-layout.js';
import type { RowsView } from '../structures/row-store.js';
import { RowStoreCode } from '../structures/row-store.js';
import { hintExtremes } from '../structures/scan-hints.js';
import type { CompiledAggregate } from './aggregate-calls.js';
import { compileAggregate } from './aggregate-calls.js';

/** What the input's pipeline leaves for the one that reads the groups. */
interface Groups {
  readonly state: AggregateState;
  /** The statement that makes sure of the one group of an aggregate without keys. */
  readonly start?: Code;
  /** It may skip a row of the store that is no group. */
  keysAt(out: PipelineWriter, entry: Code): Map<ColumnId, Cell>;
}

type Ending<Sunk> = (row: Row, out: PipelineWriter) => Sunk;

export function produceAggregate(operator: PhysicalAggregate, module: ModuleBuilder, consume: Consumer): void {
  const { node, input } = operator;
  if (!operator.partitionsInput) {
    aggregateRows(operator, module, (sink) => produceInto(input, module, sink), consume);
    return;
  }
  const store = new RowStoreCode(module, 'ungrouped');
  const hash = store.addSlot('ints');
  const layout = produceInto(input, module, (row, out) => {
    out.describe('partition');
    const keys = node.keys.map(({ expr }) => compileExpr(expr, row, out));
    const kept = copiedIfFew(narrowed(row, input.needs));
    const layout = new RowLayout(store, kept, out, { copiesText: true });
    const entry = store.append(out);
    out.line(js`${store.at(out, hash, entry)} = ${hashCode(keys, out)};`);
    layout.write(out, entry, kept);
    out.endIn(store, { paging: js`{ kind: "rows" }` });
    return layout;
  });
  const readPiece = <Sunk>(sink: Ending<Sunk>): Sunk => {
    const sunk: Sunk[] = [];
    store.scan({ label: 'partitioned rows' }, (out, entry) => sunk.push(sink(layout.read(entry), out)));
    return sunk[0];
  };
  forEachPiece(store, () => aggregateRows(operator, module, readPiece, consume));
  store.clear();
}

/** `readInput` writes the pipelines that end in a sink. */
function aggregateRows(
  operator: PhysicalAggregate,
  module: ModuleBuilder,
  readInput: <Sunk>(sink: Ending<Sunk>) => Sunk,
  consume: Consumer,
): void {
  const { node, keepsOrder } = operator;
  const hasKeys = node.keys.length > 0;
  const store = new RowStoreCode(module, hasKeys ? 'groups' : 'totals');

  const note = hintExtremes(operator, module);
  const { aggregates, state, start, keysAt } = readInput((row, out) => {
    note(row, out);
    out.describe(hasKeys ? 'group' : 'aggregate', node);
    const rows = { maxRows: out.maxRows, groupsHaveRows: hasKeys };
    const aggregates = operator.aggregates.map(({ expr }) => compileAggregate(expr, row, out, rows));
    if (keepsOrder) out.isShareable = false;
    return {
      aggregates,
      ...(hasKeys ? intoGroups(operator, store, aggregates, row, out) : intoTotals(store, aggregates, out)),
    };
  });
  if (start) module.steps.line(start);

  forEachPiece(store, () =>
    store.scan({ label: hasKeys ? 'groups' : 'totals' }, (out, entry) => {
      const row = keysAt(out, entry);
      for (const [index, { field }] of operator.aggregates.entries())
        row.set(
          field.id,
          lazyCell((inner) => state.finish(inner, aggregates[index], { rows: store, entry }, field.name)),
        );
      consume(row, out);
    }),
  );
  store.clear();
}

/** Without keys the state is one row, which the loop holds in variables. */
function intoTotals(store: RowStoreCode, aggregates: readonly CompiledAggregate[], out: PipelineWriter): Groups {
  const { module } = out;
  const state = new AggregateState(store, aggregates, out);
  const entry = js`0`;
  store.maxRows = 1;
  const startTotals = module.define('startTotals', js``, (inner) => {
    inner.atStart(js`${reserveRows}(${store.name}, 1);\n${store.name}.count = 1;`);
    state.start(inner, { rows: store, entry });
  });
  const start = js`${startIfEmpty}(${store.name}, ${startTotals});`;
  out.atStart(start);
  const variables: RowsView = {
    text: (inner) => store.text(inner),
    at: (_, slot, __, hint = 'state') =>
      out.oncePerCall(`${store.name.text} ${slot.area} ${slot.offset}`, () => {
        const variable = out.localVariable(hint, store.at(out, slot, entry));
        out.atEnd(js`${store.at(out, slot, entry)} = ${variable};`);
        return variable;
      }),
  };
  state.update(out, { rows: variables, entry });
  const merge = (): Code =>
    module.define('mergeTotals', js`other`, (inner) => {
      inner.atStart(start);
      state.merge(inner, { rows: store, entry }, { rows: store.viewOf(js`other`), entry });
    });
  out.endIn(store, { merge });
  return { state, start, keysAt: () => new Map() };
}

/** Groups whose keys are what `identifying` has, in its order. */
type Identified = Pick<Groups, 'state'> & { cellsAt(out: PipelineWriter, entry: Code): readonly Cell[] };

function intoGroups(
  operator: PhysicalAggregate,
  store: RowStoreCode,
  aggregates: readonly CompiledAggregate[],
  row: Row,
  out: PipelineWriter,
): Groups {
  const { node } = operator;
  const cells = node.keys.map(({ expr }) => compileCell(expr, row, out));
  // A key that is unique in its table stands for the whole row, so the row's number replaces all the keys from it.
  const whole = new Set(cells.flatMap(({ at }) => (at?.column.isUnique() ? [at.position] : [])));
  const isInWhole = ({ at }: Cell): boolean => at !== undefined && whole.has(at.position);
  const numbered = cells.map((cell) => (isInWhole(cell) ? undefined : numberedKey(cell, estimateRows(node.input))));
  const identities = cells.map(
    (cell, index) => numbered[index]?.number ?? (cell.at && isInWhole(cell) ? cell.at.position : cell),
  );
  const identifying = [...new Set(identities)];
  const { state, cellsAt } = intoTable(operator, store, aggregates, identifying, out);

  const keysAt: Groups['keysAt'] = (inner, entry) => {
    const stored = cellsAt(inner, entry);
    return new Map(
      node.keys.map(({ field }, index) => {
        const [cell, identity] = [cells[index], stored[identifying.indexOf(identities[index])]];
        const key = cell.at && isInWhole(cell) ? tableCell(identity, cell.at.column) : identity;
        return [field.id, numbered[index]?.keyOf(identity) ?? key];
      }),
    );
  };
  return { state, keysAt };
}

/** Whether its state has no bounded size: it is on the heap, or it is a text of its own. */
function mayGrow({ extreme, accumulators }: CompiledAggregate): boolean {
  if (extreme) return extreme.value.type.kind === 'string' && extreme.value.pooled?.pool.input === undefined;
  return accumulators.some(({ slots }) => slots.some(({ kind }) => kind === 'any'));
}

function intoTable(
  { node, keepsOrder, partitionsInput, plannedGroups }: PhysicalAggregate,
  store: RowStoreCode,
  aggregates: readonly CompiledAggregate[],
  identifying: readonly Cell[],
  out: PipelineWriter,
): Identified {
  const { module } = out;
  const keys = identifying.map((cell) => cell.load(out));
  const mustPage = aggregates.some(mayGrow) || module.isMemoryTight;
  if (plannedGroups !== undefined && !mustPage && areDense(keys, aggregates.length, plannedGroups)) {
    const groups = new DenseGroups(store, keys, out, () => new AggregateState(store, aggregates, out));
    out.endIn(store, { merge: () => groups.merge() });
    return { state: groups.state, cellsAt: (inner, entry) => groups.keysAt(inner, entry) };
  }

  const mayPage = out.mayPage && !partitionsInput;
  const table = new GroupTable(store, keys, out, {
    // A table that is addressed directly would be cleared whole for each piece.
    estimatedRows: partitionsInput ? 1 : Math.max(estimateRows(node.input), 1),
    // Where a join gives a table's row many times over, equal row numbers settle most comparisons.
    copiesText: identifying.map((cell) => !cell.at || [...(out.source?.row.values() ?? [])].includes(cell)),
    pagesHashed: mayPage,
    pagesDirect: mayPage && mustPage,
  });
  const state = new AggregateState(store, aggregates, out);
  store.maxRows = Math.min(out.maxRows, table.span);
  const group = table.find(out, keys, (entry) => state.start(out, { rows: store, entry }));
  state.update(out, { rows: store, entry: group });

  const merge = (): Code =>
    module.define('mergeGroups', js`other`, (inner) => {
      const theirs = { rows: store.viewOf(js`other`), entry: inner.names.fresh('entry') };
      const count = inner.local('rows', js`other.count`);
      inner.block(js`for (let ${theirs.entry} = 0; ${theirs.entry} < ${count}; ${theirs.entry}++)`, () => {
        const ours = table.findStored(inner, theirs, (entry) => state.start(inner, { rows: store, entry }), count);
        state.merge(inner, { rows: store, entry: ours }, theirs);
      });
    });
  const paging = js`${{ kind: 'groups', isDirect: table.isDirect, staysWhole: table.isDirect || keepsOrder }}`;
  out.endIn(store, { merge, paging: table.isPaged ? paging : undefined });
  return { state, cellsAt: (_, entry) => table.keys.map((slots) => slots.cell(entry, 'key')) };
}
