// A table that has every kind of column, and options that between them reach every part of the Parquet writer.

const SPREAD = '(value * 2654435761 % 4294967296 - 2147483648)';
const COLUMNS = {
  flag: 'value % 3 = 0 OR value > 900',
  tiny: '(value % 256 - 128)::TINYINT',
  whole: `${SPREAD}::INT`,
  rising: 'value * 3',
  big: `${SPREAD} * 4294967295`,
  unsigned: `arrow_cast(${SPREAD} + 2147483648, 'UInt32')`,
  unsigned_big: `arrow_cast((${SPREAD} + 2147483648)::DECIMAL(20, 0) * 4294967297, 'UInt64')`,
  half: "arrow_cast(value % 50 - 25.5, 'Float16')",
  single: '(value % 40 / 4.0)::REAL',
  double: `${SPREAD}::DOUBLE / 7`,
  money: '(value - 700.25)::DECIMAL(9, 2)',
  long_money: `${SPREAD}::DECIMAL(18, 6)`,
  longer_money: `${SPREAD}::DECIMAL(25, 14)`,
  longest_money: `${SPREAD}::DECIMAL(38, 27)`,
  word: "['Oslo', 'Lima', '', 'Zürich'][value % 4 + 1]",
  coded: "arrow_cast('k' || (value / 100), 'Dictionary(Int32, Utf8)')",
  sentence: "repeat('é', value % 50) || md5('a' || value)",
  bytes: "arrow_cast('b' || value, 'Binary')",
  fixed: "arrow_cast(arrow_cast(lpad('' || value, 4), 'Binary'), 'FixedSizeBinary(4)')",
  day: "arrow_cast((value - 500)::INT, 'Date32')",
  clock: "arrow_cast(value * 1000003, 'Time64(Microsecond)')",
  moment: "arrow_cast(1700000000000000000 + value * 1000000007, 'Timestamp(Nanosecond, None)')",
  zoned: `arrow_cast(${SPREAD} * 1000, 'Timestamp(Millisecond, Some("Europe/Oslo"))')`,
  span: "arrow_cast(value, 'Duration(Microsecond)')",
  list: 'range(value % 5)',
  lists: "[['a', NULL], [], NULL, ['b' || value]]",
  struct: "named_struct('a', nullif(value % 3, 1), 'b', named_struct('c', 'x' || (value % 7)))",
  map: "map(['a', 'b' || value], [value, NULL])",
};

const columns = Object.entries(COLUMNS).flatMap(([name, sql]) => [
  `${sql} AS "${name}"`,
  `CASE WHEN value % 7 <> 0 AND value NOT BETWEEN 300 AND 700 THEN ${sql} END AS ${name}_or_null`,
]);

export const EVERY_KIND = `SELECT ${columns.join(', ')}, NULL AS nothing FROM range(1100)`;

export const OPTION_SETS = [
  {},
  { compression: 'zstd(7)', writerVersion: '2.0', dataPageRowCountLimit: 100 },
  { compression: 'gzip', dictionaryEnabled: true, maxRowGroupSize: 333, statisticsEnabled: 'chunk' },
  { compression: 'brotli', dataPagesizeLimit: 500, writeBatchSize: 10, statisticsEnabled: 'none' },
  { compression: 'lz4', encoding: 'delta_binary_packed', dictionaryEnabled: false, dataPageRowCountLimit: 300 },
  { compression: 'uncompressed', encoding: 'rle', writerVersion: '2.0', dictionaryEnabled: false },
  { encoding: 'delta_length_byte_array', dictionaryEnabled: false, dataPageRowCountLimit: 150 },
  { encoding: 'delta_byte_array', dictionaryEnabled: false, writerVersion: '2.0', dataPageRowCountLimit: 150 },
  { encoding: 'byte_stream_split', dictionaryEnabled: false, dataPageRowCountLimit: 150 },
];
