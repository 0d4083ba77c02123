import * as arrow from 'apache-arrow';
import fc from 'fast-check';

const near = (power) => [-1n, 0n, 1n].flatMap((step) => [2n ** power + step, -(2n ** power) + step]);
const SMALL = [0n, 1n, 2n, 3n, 1n, 2n, -1n, 5n, 7n];

/** Floats are short binary fractions, so that sums are exact in any order. Decimals are unscaled, dates are days. */
const COLUMN_TYPES = {
  SMALLINT: { kind: 'int', arrow: () => new arrow.Int16(), plain: SMALL, awkward: [32767n, -32768n, 255n, 256n] },
  INT: {
    kind: 'int',
    arrow: () => new arrow.Int32(),
    plain: SMALL,
    awkward: [2n ** 31n - 1n, -(2n ** 31n), 65536n, 1000003n],
  },
  BIGINT: {
    kind: 'int',
    arrow: () => new arrow.Int64(),
    plain: SMALL,
    awkward: [...near(31n), ...near(32n), ...near(53n), 2n ** 63n - 1n, -(2n ** 63n)],
  },
  DOUBLE: {
    kind: 'float',
    arrow: () => new arrow.Float64(),
    plain: [0, 1, 2, 0.5, -1.5, 3, 2.25],
    awkward: [NaN, -0, Infinity, -Infinity, 1024.125],
  },
  'DECIMAL(10, 2)': {
    kind: 'decimal',
    scale: 2,
    arrow: () => new arrow.Decimal(2, 10, 128),
    plain: [0n, 100n, 200n, 5n, 150n, -125n, 300n],
    awkward: [9999999999n, -9999999999n, 2n ** 31n, 1n],
  },
  'DECIMAL(38, 4)': {
    kind: 'wide',
    scale: 4,
    arrow: () => new arrow.Decimal(4, 38, 128),
    plain: [0n, 10000n, 20000n, -15000n, 1n],
    awkward: [...near(53n), ...near(64n), 10n ** 38n - 1n, 1n - 10n ** 38n, 10n ** 36n + 1n],
  },
  VARCHAR: {
    kind: 'text',
    arrow: () => new arrow.Utf8(),
    plain: ['a', 'b', 'ab', 'abc', 'B', 'ba'],
    awkward: ['', ' ', '%', "it's", 'é', '😀', '\uff5e', 'a😀b', '__proto__', 'a long text, of more than twelve bytes'],
  },
  BOOLEAN: { kind: 'boolean', arrow: () => new arrow.Bool(), plain: [false, true], awkward: [true] },
  DATE: {
    kind: 'date',
    arrow: () => new arrow.DateDay(),
    plain: [18262, 18263, 18321, 18628],
    awkward: [0, -1, -25567, 47482],
  },
};

const TYPE_NAMES = ['INT', 'BIGINT', 'VARCHAR', ...Object.keys(COLUMN_TYPES)];
const MOST_ROWS = 12;

const columnArbitrary = (typeName) =>
  fc
    .record({ type: typeName, nulls: fc.constantFrom(0, 0, 2, 2, 30), awkward: fc.constantFrom(0, 0, 1, 6) })
    .chain(({ type, nulls, awkward }) => {
      const value = fc.oneof(
        { weight: 6, arbitrary: fc.constantFrom(...COLUMN_TYPES[type].plain) },
        { weight: awkward, arbitrary: fc.constantFrom(...COLUMN_TYPES[type].awkward) },
        { weight: nulls, arbitrary: fc.constant(null) },
      );
      return fc.record({
        type: fc.constant(type),
        values: fc.array(value, { minLength: MOST_ROWS, maxLength: MOST_ROWS }),
        dictionary: fc.boolean(),
        declaredNotNull: fc.boolean(),
      });
    });

const tableArbitrary = (rowCounts) =>
  fc.record({
    rowCount: fc.constantFrom(...rowCounts),
    key: columnArbitrary(fc.constantFrom('INT', 'BIGINT')),
    others: fc.array(columnArbitrary(fc.constantFrom(...TYPE_NAMES)), { minLength: 2, maxLength: 5 }),
    idStep: fc.constantFrom(1, 1, -1, 1000003),
    chunks: fc.constantFrom(1, 1, 2, 3),
    sliced: fc.boolean(),
  });

/** Every table has a unique `id` and an integer `k`. The last one is long: its values repeat at different periods. */
export const datasetArbitrary = fc
  .tuple(
    tableArbitrary([3, 6, 9, 12]),
    tableArbitrary([2, 5, 8, 12]),
    tableArbitrary([0, 1, 4, 7, 10]),
    tableArbitrary([40, 300, 2100]),
  )
  .map((tables) => tables.map((table, index) => describeTable(index < 3 ? `t${index}` : 'long', table)));

function describeTable(name, { rowCount, key, others, idStep, chunks, sliced }) {
  const fill = (value) => Array.from({ length: rowCount }, (_, row) => value(row));
  const ids = fill((row) => BigInt(idStep < 0 ? rowCount - 1 - row : row < 3 ? row : row * idStep));
  const columns = [key, ...others].map((column, index) => ({
    ...column,
    name: index === 0 ? 'k' : `v${index}`,
    values: fill((row) => column.values[row % (rowCount > MOST_ROWS ? MOST_ROWS - index : MOST_ROWS)]),
  }));
  const all = [{ name: 'id', type: 'BIGINT', values: ids }, ...columns];
  return { name, rowCount, chunks, sliced, columns: all.map((c) => ({ ...c, kind: COLUMN_TYPES[c.type].kind })) };
}

function arrowVector({ type: typeName, dictionary }, values) {
  const { kind, arrow: makeType } = COLUMN_TYPES[typeName];
  const convert = (value) => {
    if (kind === 'date') return new Date(value * 86_400_000);
    if (kind === 'int') return typeName === 'BIGINT' ? value : Number(value);
    if (kind !== 'decimal' && kind !== 'wide') return value;
    return Uint32Array.from([0n, 32n, 64n, 96n], (shift) => Number(BigInt.asUintN(32, value >> shift)));
  };
  const type = kind === 'text' && dictionary ? new arrow.Dictionary(makeType(), new arrow.Int32()) : makeType();
  return arrow.vectorFromArray(
    values.map((value) => (value === null ? null : convert(value))),
    type,
  );
}

/** The table as Arrow batches that may be slices of longer ones. */
export function toArrowTable({ columns, rowCount, chunks, sliced }) {
  const padding = sliced && rowCount > 0 ? 3 : 0;
  const vectors = columns.map((column) =>
    arrowVector(column, [...new Array(padding).fill(column.values.at(-1)), ...column.values]),
  );
  const fields = columns.map(
    ({ name, values, declaredNotNull }, index) =>
      new arrow.Field(name, vectors[index].type, !declaredNotNull || values.includes(null)),
  );
  const schema = new arrow.Schema(fields);
  if (rowCount === 0) return new arrow.Table(schema);
  const children = vectors.map((vector) => vector.data[0]);
  const data = arrow.makeData({ type: new arrow.Struct(fields), length: rowCount + padding, children });
  const whole = new arrow.RecordBatch(schema, data);
  const edge = (chunk) => padding + Math.floor((rowCount * chunk) / chunks);
  return new arrow.Table(Array.from({ length: chunks }, (_, chunk) => whole.slice(edge(chunk), edge(chunk + 1))));
}

function spellValue(value, typeName) {
  const { kind, scale } = COLUMN_TYPES[typeName];
  if (value === null) return 'NULL';
  if (kind === 'date') return `'${new Date(value * 86_400_000).toISOString().slice(0, 10)}'`;
  if (scale === undefined) return `'${Object.is(value, -0) ? '-0.0' : String(value).replaceAll("'", "''")}'`;
  const digits = String(value < 0n ? -value : value).padStart(scale + 1, '0');
  return `'${value < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}'`;
}

/** Statements that make the table, in both dialects. */
export function toSql({ name, columns, rowCount }) {
  const create = `CREATE OR REPLACE TABLE ${name} (${columns.map((c) => `${c.name} ${c.type}`).join(', ')});`;
  const row = (_, index) => `(${columns.map(({ values, type }) => spellValue(values[index], type)).join(', ')})`;
  if (rowCount === 0) return create;
  return `${create}\nINSERT INTO ${name} VALUES ${Array.from({ length: rowCount }, row).join(', ')};`;
}
