// Ways to lay a table out in files. A layout is plain data: `{ writer, format, shape, extension, reading, parts }`,
// with each part's rows and the options under which it is written.

import { quoted } from './dialects.js';

const ENCODINGS = ['plain', 'delta_binary_packed', 'delta_length_byte_array', 'delta_byte_array', 'byte_stream_split'];
const TEXT_CODECS = { '': 'uncompressed', '.gz': 'gzip', '.zst': 'zstd', '.bz2': 'bzip2', '.xz': 'xz' };
/** Types are inferred from the head of a file, so only short tables are read without a schema. */
const MOST_INFERRED_ROWS = 4500;
const MOST_SLOWLY_PACKED_ROWS = 300;

/** One group, or up to about twenty, whose ends seldom meet those of a batch. */
const groupRows = (choices, rows) => Math.max(1, Math.ceil(rows / choices.pick([1, 1, 1, 2.3, 7, 19])));

function sinterParquet(choices, { columns, rowCount }) {
  const options = {
    compression: choices.pick(['snappy', 'snappy', 'uncompressed', 'zstd', 'gzip', 'lz4_raw']),
    maxRowGroupSize: groupRows(choices, rowCount),
    writerVersion: choices.pick(['1.0', '2.0']),
    statisticsEnabled: choices.chance(15) ? 'none' : 'chunk',
    dataPagesizeLimit: choices.pick([2 ** 20, 2 ** 26, 4 * rowCount + 1, Math.ceil(rowCount / 3) + 1]),
    // A dictionary that outgrows its limit gives way to plain pages in the middle of a column.
    dictionaryPageSizeLimit: choices.pick([2 ** 20, 2 ** 26, 2 ** 26, rowCount + 16]),
    writeBatchSize: choices.pick([1024, rowCount > 100 ? 97 : 2]),
  };
  for (const { name, kind } of columns) {
    if (kind === 'list' || kind === 'struct' || name === 'k' || !choices.chance(35)) continue;
    options[`dictionaryEnabled::${name}`] = false;
    options.encoding = choices.pick(ENCODINGS);
  }
  return options;
}

const duckdbParquet = (choices, { rowCount }) => ({
  compression: choices.pick(['snappy', 'snappy', 'uncompressed', 'zstd', 'gzip', 'lz4_raw', 'brotli']),
  row_group_size: groupRows(choices, rowCount),
  parquet_version: choices.pick(['V1', 'V2']),
  dictionary_size_limit: choices.pick([1_000_000, 1_000_000, 0, 260, 25_000]),
  string_dictionary_page_size_limit: choices.pick([2 ** 20, 2 ** 26, 4000]),
});

function binaryOptions(choices, table, writer, format) {
  if (format === 'parquet') return (writer === 'duckdb' ? duckdbParquet : sinterParquet)(choices, table);
  if (writer === 'arrow') return { stream: choices.chance(50) };
  if (format === 'arrow')
    return { compression: choices.pick(['uncompressed', 'lz4', 'zstd']), stream: choices.chance(50) };
  const slow = table.rowCount <= MOST_SLOWLY_PACKED_ROWS ? ['bzip2', 'xz'] : [];
  return { compression: choices.pick(['uncompressed', 'deflate', 'snappy', 'zstd', ...slow]) };
}

function textLayout(choices, table, { writer, format, shape }) {
  const slow = writer === 'sinter' && table.rowCount <= MOST_SLOWLY_PACKED_ROWS ? ['.bz2', '.xz'] : [];
  const suffix = choices.pick(['', '', '', '', '.gz', '.zst', '.zst', ...slow]);
  const hasValues = table.columns.every(({ values }) => values.some((value) => value !== null));
  const isInferred = hasValues && table.rowCount <= MOST_INFERRED_ROWS && choices.chance(35);
  const layout = { extension: `.${format}${suffix}`, isInferred };
  const compression = TEXT_CODECS[suffix];
  if (format === 'json') {
    const isArray = shape !== 'appended' && choices.chance(20);
    const options = writer === 'duckdb' ? { array: isArray } : { newlineDelimited: !isArray };
    return { ...layout, optionsOf: () => ({ ...options, compression }) };
  }
  const delimiter = isInferred ? ',' : choices.pick([',', ',', ';', '\t', '|']);
  const hasHeader = isInferred || choices.chance(75);
  const style = writer === 'duckdb' ? {} : { quoteStyle: choices.pick(['necessary', 'necessary', 'nonnumeric']) };
  const optionsOf = (part) => ({
    [writer === 'duckdb' ? 'header' : 'hasHeader']: hasHeader && (shape !== 'appended' || part === 0),
    delimiter,
    compression,
    ...style,
  });
  return { ...layout, reading: isInferred ? {} : { delimiter, hasHeader }, optionsOf };
}

/**
 * `shape` is one `file`, a `folder` of several, `partitioned` folders, or parts `appended` to one text file, which
 * gives a compressed file several frames.
 */
export function chooseLayout(choices, table) {
  const format = choices.pick(['parquet', 'parquet', 'parquet', 'csv', 'csv', 'json', 'arrow', 'avro']);
  const isText = format === 'csv' || format === 'json';
  const writer = choices.pick(
    { arrow: ['sinter', 'sinter', 'arrow'], avro: ['sinter'] }[format] ?? ['sinter', 'duckdb'],
  );
  const shapes = [
    'file',
    'file',
    'file',
    'folder',
    'folder',
    'folder',
    'file',
    'partitioned',
    ...(isText ? ['appended', 'appended'] : []),
  ];
  // Opening a file costs more than reading a dozen rows, so the shortest tables mostly have one.
  const picked = table.name !== 'long' && choices.chance(65) ? 'file' : choices.pick(shapes);
  const canPartition = table.rowCount > 0 && (writer === 'sinter' || (writer === 'duckdb' && format !== 'json'));
  const shape = picked === 'partitioned' && !canPartition ? 'folder' : picked;
  const { optionsOf, ...layout } = isText
    ? textLayout(choices, table, { writer, format, shape })
    : { extension: `.${format}`, optionsOf: () => binaryOptions(choices, table, writer, format) };
  const cuts = shape === 'folder' || shape === 'appended' ? choices.several(1, 3, () => choices.below(101)) : [];
  const edges = [0, ...cuts.sort((a, b) => a - b), 100].map((percent) => Math.floor((table.rowCount * percent) / 100));
  const parts = edges.slice(1).map((end, index) => ({ start: edges[index], end, options: optionsOf(index) }));
  return { writer, format, shape, ...layout, parts };
}

/** What most Parquet is: one file of one row group, with dictionaries however large but for some columns of text. */
export function ordinaryLayout(choices, { columns, rowCount }) {
  const plain = columns.filter(({ kind }) => kind === 'text' && choices.chance(60));
  const options = Object.fromEntries(plain.map(({ name }) => [`dictionaryEnabled::${name}`, false]));
  const parts = [{ start: 0, end: rowCount, options: { ...options, dictionaryPageSizeLimit: 2 ** 26 } }];
  return { writer: 'sinter', format: 'parquet', shape: 'file', extension: '.parquet', parts };
}

/** Options as DuckDB's COPY takes them. */
export const duckdbOptions = (options) =>
  Object.entries(options)
    .map(([name, value]) => `${name} ${typeof value === 'string' ? quoted(value) : value}`)
    .join(', ');
