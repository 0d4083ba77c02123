import assert from 'node:assert/strict';
import fc from 'fast-check';
import { col, lit, SessionContext } from 'sinter-sql';
import * as f from 'sinter-sql/functions';

const TRAPS = [
  '"',
  "'",
  '`',
  '\\',
  '\n',
  '\r',
  '\u2028',
  '\u0001',
  '*/',
  '//',
  '</script>',
  '${',
  '}',
  ';',
  '-',
  ')',
  ',',
  '\u{1f600}',
];
const WORDS = [
  '__proto__',
  'constructor',
  'toString',
  'run',
  'start',
  'end',
  'inputs',
  'Math',
  'row_1',
  '0',
  'globalThis.breached=1',
];
const hostile = fc
  .array(fc.constantFrom(...TRAPS, ...WORDS), { minLength: 1, maxLength: 5 })
  .map((parts) => parts.join(''));

const quoted = (name) => `"${name.replaceAll('"', '""')}"`;
const text = (value) => `'${value.replaceAll("'", "''")}'`;
const rowOf = (name, value) => Object.fromEntries([[name, value]]);

describe("users' text", () => {
  const prototypeKeys = Reflect.ownKeys(Object.prototype);
  afterEach(() => {
    assert.equal(globalThis.breached, undefined);
    assert.deepEqual(Reflect.ownKeys(Object.prototype), prototypeKeys);
  });

  it('stays text as a table, a column, an alias, a literal and a parameter', () =>
    fc.assert(
      fc.asyncProperty(hostile, hostile, hostile, hostile, async (table, column, alias, value) => {
        const context = new SessionContext();
        const [from, name] = [quoted(table), quoted(column)];
        await context.sql(`CREATE TABLE ${from} (${name} VARCHAR) AS VALUES (${text(value)}), ('other')`);
        const query = await context.prepare(`WITH ${quoted(`${alias}!`)} AS (SELECT * FROM ${from})
          SELECT max(a.${name}) AS ${quoted(alias)} FROM ${quoted(`${alias}!`)} a JOIN ${quoted(`${alias}!`)} b USING (${name})
          WHERE a.${name} IN (${text(value)}, 'x') AND starts_with(b.${name}, ${text(value)}) AND b.${name} = $1`);
        assert.deepEqual(query.run([value]), [rowOf(alias, value)]);
        assert.deepEqual(query.run([value], { tables: rowOf(table, [rowOf(column, value)]) }), [rowOf(alias, value)]);
      }),
      { numRuns: 150 },
    ));

  it('stays text in a DataFrame, as the field of a struct and as a key of a row object', () =>
    fc.assert(
      fc.asyncProperty(hostile, hostile, async (name, value) => {
        const frame = new SessionContext().readTable([rowOf(name, value)]);
        const rows = await frame.select(f.namedStruct(lit(name), col(name)).alias(name)).toArray();
        assert.deepEqual(rows, [rowOf(name, rowOf(name, value))]);
      }),
      { numRuns: 150 },
    ));

  it("stays text as a file's header and as a key in JSON", () =>
    fc.assert(
      fc.asyncProperty(hostile, async (part) => {
        const name = /\w/.test(part[0]) && /\w/.test(part.at(-1)) ? part : `a${part}a`;
        const context = new SessionContext();
        const bytes = (content) => new TextEncoder().encode(content);
        const csv = await context.readCsv(bytes(`${quoted(name)}\n7\n`), { hasHeader: true, delimiter: ',' });
        assert.deepEqual(await csv.toArray(), [rowOf(name, 7)]);
        const json = await context.readJson(bytes(JSON.stringify([rowOf(name, 7)])));
        assert.deepEqual(await json.toArray(), [rowOf(name, 7)]);
      }),
      { numRuns: 100 },
    ));
});
