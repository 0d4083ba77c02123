// biome-ignore-all lint/suspicious/noTemplateCurlyInString: Spark substitutes such text, and must not.

const quoted = (text) => `'${text.replaceAll("'", "''")}'`;
const texts = (...values) => values.map(quoted);

/** Each column's type and values, as SQL. */
const COLUMNS = {
  i8: ['TINYINT', [127, -128, 0, -1, 7]],
  i32: ['INT', [2147483647, -2147483648, 0, -7, 46341, 3]],
  i64: ['BIGINT', ['9223372036854775807', '-9223372036854775808', 0, -1, '9007199254740993', 4294967296, -13]],
  u8: ['TINYINT UNSIGNED', [255, 0, 16]],
  u32: ['INT UNSIGNED', [4294967295, 0, 65536, 1]],
  u64: ['BIGINT UNSIGNED', ['18446744073709551615', 0, '9223372036854775808', 5]],
  f: ['DOUBLE', texts('NaN', 'inf', '-inf', '-0', '0', '2.5', '-0.5', '1e300', '0.1', '-1234.5678', '5e-324')],
  g: [
    'DOUBLE',
    texts('0.285', '1.005', '-2.5', '0.49999999999999994', '123456.78901234567', '0.30000000000000004', '1e-9'),
  ],
  r: ['REAL', texts('0.1', '-0', '3.4e38', 'NaN', '16777216')],
  d: ['DECIMAL(9, 2)', texts('9999999.99', '-0.05', '0', '2.50', '-2.50', '0.01', '1.99')],
  e: ['DECIMAL(38, 10)', texts('1234567.0123456789', '-0.0000000001', '3', '-0.6666666667', '0.5')],
  s: [
    'VARCHAR',
    texts('', 'a', ' a b ', "it's", 'a\\b', '${x}', '😀', 'a😀a', '\uff5e', 'ΟΔΟΣ İß', 'a,b,,c', '%_', 'x\ny', ':p1'),
  ],
  n: ['VARCHAR', texts('12', ' -7\t', '+3', '1.5', '1e3', '', '\u00a05', '\u00015', '99999999999', '٣', '007')],
  b: ['BOOLEAN', ['true', 'false']],
  day: ['DATE', texts('2024-01-31', '2000-02-29', '1969-12-31', '1700-01-01', '2021-01-03', '2200-12-31')],
  old: ['DATE', texts('0001-01-01', '1582-10-10', '9999-12-31')],
  ms: ['TIMESTAMP(3)', texts('1969-12-31 23:59:59.999', '2024-03-31 02:30:00.5', '2000-01-01')],
  us: ['TIMESTAMP(6)', texts('1969-12-31 23:59:59.999999', '2024-01-31 10:11:12.000013', '1900-06-15 12:00:00')],
  ns: ['TIMESTAMP', texts('1969-12-31 23:59:59.999999999', '2024-02-29 23:00:00.123456789')],
  list: ['INT[]', ['[1, NULL, 3]', '[]', '[7]']],
  pair: ['STRUCT(a INT, "b c" VARCHAR)', ["{a: 1, 'b c': 'x'}", "{a: NULL, 'b c': NULL}"]],
};

const ROWS = 90;

/** A query for a table in which the values of each column, and NULL, repeat at a period of their own. */
export function awkwardRows() {
  const cell = ([type, values], row) => `CAST(${values[row % (values.length + 1)] ?? 'NULL'} AS ${type})`;
  const rows = Array.from(
    { length: ROWS },
    (_, row) => `(${row}, ${Object.values(COLUMNS).map((column) => cell(column, row))})`,
  );
  const zoned = `arrow_cast(us, 'Timestamp(µs, "UTC")') AS utc, arrow_cast(us, 'Timestamp(µs, "+05:30")') AS east`;
  const named = `arrow_cast(us, 'Timestamp(µs, "Europe/Oslo")') AS oslo`;
  return `SELECT *, ${zoned}, ${named}, CAST(s AS BYTEA) AS bytes FROM (VALUES ${rows}) AS t(id, ${Object.keys(COLUMNS)})`;
}
