import assert from 'node:assert/strict';
import fc from 'fast-check';
import { batchFromRows, MemoryTable, segmentsOf, valuesOfColumn } from '../../dist/internals.js';
import { columns } from './arbitraries.js';

const INT64 = { kind: 'int', bits: 64, signed: true };
const UTF8 = { kind: 'string', layout: 'plain' };
const schemaOf = (type) => [{ name: 'a', type, nullable: true }];
const batchOf = (type, values) =>
  batchFromRows(
    schemaOf(type),
    values.map((value) => [value]),
  );

/** After a change facts may say less than they could, but nothing false. */
function assertTrue(type, table, expected) {
  const [column, facts] = [table.column(0), table.facts(0)];
  assert.equal(table.rowCount, expected.length);
  assert.ok(expected.length <= (table.growth?.maxRows ?? expected.length));
  assert.deepEqual(valuesOfColumn(type, column, table.rowCount), expected);
  if (expected.includes(null)) assert.ok(facts.hasNulls && !facts.unique && !facts.sorted);
  if (facts.unique) assert.equal(new Set(expected).size, expected.length);
  if (facts.dictionarySize !== undefined) assert.equal(column.pool.size, facts.dictionarySize);
  if (column.pool || facts.min === undefined) return;
  const stored = expected.map((value, row) => Number(value ?? (column.wide ? facts.min : column.values[row])));
  assert.ok(stored.every((value) => !(value < facts.min || value > facts.max)));
  if (facts.sorted) assert.ok(stored.every((value, row) => row === 0 || stored[row - 1] <= value));
  const zones = column.wide || !ArrayBuffer.isView(column.values) ? undefined : table.zones(0);
  assert.ok(
    !zones || stored.every((value, row) => !(value < zones[2 * (row >> 12)] || value > zones[2 * (row >> 12) + 1])),
  );
}

const few = fc.array(fc.nat(), { maxLength: 3 });
const steps = fc.array(
  fc.record({
    written: few,
    removed: few,
    removedRun: fc.oneof({ weight: 6, arbitrary: fc.constant(0) }, fc.nat(3000)),
    added: few,
    reads: fc.boolean(),
    holds: fc.nat(5),
  }),
  { minLength: 1, maxLength: 12 },
);

function checkSteps(type, first, choices, script) {
  const table = new MemoryTable('t', schemaOf(type), [batchOf(type, first)]);
  const held = [];
  let model = first;
  for (const { written, removed, removedRun, added, reads, holds } of script) {
    const distinctRows = (numbers) => (model.length === 0 ? [] : [...new Set(numbers.map((n) => n % model.length))]);
    const valuesFor = (numbers) => numbers.map((n) => choices[n % choices.length]);
    const run = Array.from({ length: removedRun % (model.length + 1) }, (_, row) => row + (removed[0] ?? 0));
    const [rows, deleted] = [distinctRows(written), new Set(distinctRows([...removed, ...run]))];
    const values = valuesFor(written).slice(0, rows.length);
    const segments = segmentsOf([batchOf(type, values)]);
    table.edit({
      updated: rows.length > 0 ? { rows: Int32Array.from(rows), positions: [0], segments } : undefined,
      deleted: deleted.size > 0 ? Int32Array.from(deleted).sort() : undefined,
      inserted: segmentsOf([batchOf(type, valuesFor(added))]),
    });
    model = model
      .map((value, row) => (rows.includes(row) ? values[rows.indexOf(row)] : value))
      .filter((_, row) => !deleted.has(row))
      .concat(valuesFor(added));
    if (reads) assertTrue(type, table.current(), model);
    if (holds > 0) continue;
    table.current().hold();
    held.push([table.current(), model]);
  }
  assertTrue(type, table.current(), model);
  for (const [state, expected] of held) assertTrue(type, state, expected);
}

describe('edits to a table in memory', () => {
  it('give true values and facts for every type, and leave held states as they were', () => {
    const property = fc.property(columns, steps, ([type, [first, ...others]], script) =>
      checkSteps(type, first, [null, ...first, ...others.flat()], script),
    );
    fc.assert(property, { numRuns: 500 });
  });

  const range = (value) => Array.from({ length: 9000 }, (_, row) => value(row));
  for (const [name, type, first, choices] of [
    ['rising keys', INT64, range((row) => row), [0, 9000, 9001, 9002, 40000, -1]],
    ['wide keys', INT64, range((row) => 2n ** 60n + BigInt(row)), [5, null, 2n ** 62n]],
    ['a dictionary', UTF8, range((row) => `k${row % 256}`), ['k1', '', 'k10a', 'é', '😀', '\uffff', null]],
    ['plain bytes', UTF8, range((row) => `é${row}`), ['', 'x', 'long '.repeat(3000), null]],
  ]) {
    it(`keep ${name} true`, () => {
      fc.assert(
        fc.property(steps, (script) => checkSteps(type, first, choices, script)),
        { numRuns: 15 },
      );
    });
  }

  it('are summed up before they outgrow a column that nobody reads', () => {
    const table = new MemoryTable('t', schemaOf(INT64), [
      batchOf(
        INT64,
        range((row) => row),
      ),
    ]);
    for (let row = 0; row < 2000; row++) table.edit({ deleted: Int32Array.of(row) });
    assertTrue(
      INT64,
      table.current(),
      range((row) => row).filter((row) => row >= 4000 || row % 2 === 1),
    );
  });

  it('write in place once a column has room', () => {
    const table = new MemoryTable('t', schemaOf(INT64), [
      batchOf(
        INT64,
        range((row) => row),
      ),
    ]);
    const states = [9000, 9001, 9002, 5].map((value) => {
      table.current().column(0);
      table.append([batchOf(INT64, [value])]);
      table.edit({ deleted: Int32Array.of(7) });
      return table.current().column(0).values;
    });
    assert.equal(new Set(states).size, 1);
  });
});
