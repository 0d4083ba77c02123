// A dataset is `{ tables, zone, types, scale }`. A table is `{ name, rowCount, columns }`, and a column is
// `{ name, type, kind, values }`.

import fc from 'fast-check';
import { hash } from './choices.js';
import { columnTypes, isNested, ZONES } from './column-types.js';
import { castTo, spellLiteral } from './dialects.js';

/** The last table's sizes. They lie on both sides of the engine's blocks, batches, morsels and zones. */
export const SCALES = {
  small: [40, 300, 2100],
  medium: [2049, 4500, 9000],
  large: [16_385, 40_000, 70_000],
  huge: [110_000, 140_000],
};

const SHORT_ROWS = 12;
const TEXTS = ['code', 'uuid', 'url', 'title', 'title'];
const TYPE_NAMES = Object.keys(columnTypes('UTC'));
const TIMES = TYPE_NAMES.filter((name) => /^(timestamp|instant)/.test(name));
const DECIMALS = ['decimal', 'decimal32', 'decimal64', 'wide'];
const oneOf = (options) => fc.constantFrom(...options);

/** The types that a dataset's columns draw from. They are few, so that its tables have types in common. */
const paletteArbitrary = fc.tuple(
  oneOf(['int', 'count', 'smallint', 'serial']),
  fc.constant('bigint'),
  oneOf(TEXTS),
  oneOf([...TIMES, 'timestamp_ns', 'instant_ns']),
  oneOf([...DECIMALS, 'double']),
  oneOf(TEXTS),
  oneOf(['double', 'boolean', 'date', 'int', 'unsigned', 'list', 'struct']),
  oneOf([...TYPE_NAMES, ...TIMES]),
);

/** `distinct` counts the values of the type's random series that the column draws from. With 0 it has plain ones. */
const columnArbitrary = (distinctCounts) =>
  fc.record({
    type: fc.nat(7),
    seed: fc.nat(999),
    distinct: oneOf(distinctCounts),
    order: oneOf(['shuffled', 'shuffled', 'shuffled', 'sorted', 'runs']),
    nullShare: oneOf([0, 0, 0, 0.01, 0.25, 0.25, 0.85]),
    awkwardShare: oneOf([0, 0, 0, 0.0002, 0.15, 0.5]),
    dictionary: fc.boolean(),
    declaredNotNull: fc.boolean(),
  });

const tableArbitrary = (rowCounts, distinctCounts, [minLength, maxLength]) =>
  fc.record({
    rowCount: oneOf(rowCounts),
    key: columnArbitrary([0, 0, 6]),
    others: fc.array(columnArbitrary(distinctCounts), { minLength, maxLength }),
    idStep: oneOf([1, 1, -1, 1000003]),
    chunks: oneOf([1, 1, 2, 3]),
    sliced: fc.boolean(),
  });

/** Three short tables and the one called `long`. Each has a unique `id`, and an integer `k` with few values. */
export function datasetArbitrary(scale) {
  const short = (rowCounts) => tableArbitrary(rowCounts, [0, 0, 4, 9], [2, 5]);
  const long =
    scale === 'small'
      ? tableArbitrary(SCALES.small, [0, 0, 9, 200, Infinity], [2, 6])
      : tableArbitrary(SCALES[scale], [0, 9, 250, 300, 3000, 20_000, 70_000, Infinity, Infinity], [8, 8]);
  return fc
    .record({
      zone: oneOf(ZONES),
      salt: fc.nat(9999),
      palette: paletteArbitrary,
      tables: fc.tuple(short([3, 6, 9, 12]), short([2, 5, 8, 12]), short([0, 1, 4, 7, 10]), long),
    })
    .map(({ zone, salt, palette, tables }) => {
      const types = columnTypes(zone);
      const source = { types, salt, palette, hasEveryType: scale !== 'small' };
      return {
        zone,
        types,
        scale,
        tables: tables.map((table, index) => makeTable(index < 3 ? `t${index}` : 'long', table, source)),
      };
    });
}

export const datasetOf = (seed, scale) => fc.sample(datasetArbitrary(scale), { seed, numRuns: 1, unbiased: true })[0];

function makeValues(type, { seed, distinct, order, nullShare, awkwardShare }, rowCount, salt) {
  const series = [];
  const usual = (row) => {
    const draw = hash(seed, order === 'runs' && rowCount > SHORT_ROWS ? Math.floor(row / 37) : row);
    if (distinct === 0) return type.plain[draw % type.plain.length];
    const index = distinct === Infinity ? row : draw % distinct;
    series[index] ??= type.random(salt, index);
    return series[index];
  };
  const happens = (share, row, stream) => hash(seed + stream, row) < share * 2 ** 32;
  const values = Array.from({ length: rowCount }, (_, row) =>
    happens(awkwardShare, row, 1000) ? type.awkward[hash(seed + 2000, row) % type.awkward.length] : usual(row),
  );
  if (order === 'sorted' && !isNested(type.kind)) values.sort((a, b) => (a < b ? -1 : Number(a > b)));
  return values.map((value, row) => (happens(nullShare, row, 3000) ? null : value));
}

function makeTable(name, { rowCount, key, others, idStep, chunks, sliced }, { types, salt, palette, hasEveryType }) {
  const column = (columnName, type, shape) => ({
    name: columnName,
    type,
    kind: type.kind,
    values: makeValues(type, shape, rowCount, salt),
    dictionary: shape.dictionary,
    declaredNotNull: shape.declaredNotNull,
  });
  const idAt = (_, row) => BigInt(idStep < 0 ? rowCount - 1 - row : row < 3 ? row : row * idStep);
  const typeAt = (shape, index) => types[palette[hasEveryType && name === 'long' ? index : shape.type]];
  const columns = [
    { name: 'id', type: types.bigint, kind: 'int', values: Array.from({ length: rowCount }, idAt) },
    column('k', key.type % 2 === 0 ? types.int : types.bigint, key),
    ...others.map((shape, index) => column(`v${index + 1}`, typeAt(shape, index), shape)),
  ];
  return { name, rowCount, chunks, sliced, columns };
}

/** A statement that makes the table in Sinter. */
export function toSql({ name, columns, rowCount }) {
  const cell = ({ type, values }, row) => spellLiteral({ type, value: values[row] ?? null }, 'sinter');
  const row = (_, index) => `(${columns.map((column) => cell(column, index)).join(', ')})`;
  const rows = Array.from({ length: Math.max(rowCount, 1) }, row).join(',\n  ');
  const list = columns.map((column, index) => `${castTo(`column${index + 1}`, column.type)} AS ${column.name}`);
  return `CREATE TABLE ${name} AS SELECT ${list.join(', ')} FROM (VALUES\n  ${rows})${rowCount ? '' : ' LIMIT 0'};`;
}

/** The dataset's tables that generated text names. */
export const tablesIn = ({ tables }, sql) => tables.filter(({ name }) => new RegExp(`\\b${name}\\b`).test(sql));
