// Generated text is a template for both engines. `«a¦b»` reads `a` in Sinter and `b` in DuckDB, and `{n}` stands for
// the nth literal, which can also be spelled as a parameter.

import { isNested, isTime, textOf } from './column-types.js';

/** Neither side may hold another fork. */
export const fork = (sinter, duckdb) => `«${sinter}¦${duckdb}»`;

/** Puts an expression in place of the one `#` of each spelling. */
export function around(expression, sinter, duckdb) {
  const [[open, close], [duckdbOpen, duckdbClose]] = [sinter.split('#'), duckdb.split('#')];
  return `${fork(open, duckdbOpen)}${expression}${fork(close, duckdbClose)}`;
}

export const quoted = (text) => `'${text.replaceAll("'", "''")}'`;

export const castTo = (sql, type) =>
  type.sql ? `CAST(${sql} AS ${type.sql})` : `arrow_cast(${sql}, ${quoted(type.arrow)})`;

function spellNested(value, dialect) {
  const part = (item) => (typeof item === 'string' ? quoted(item) : String(item ?? 'NULL'));
  if (Array.isArray(value)) return `[${value.map(part).join(', ')}]`;
  const [a, b] = [part(value.a), part(value.b)];
  return dialect === 'duckdb' ? `struct_pack(a := ${a}, b := ${b})` : `named_struct('a', ${a}, 'b', ${b})`;
}

export function spellLiteral({ type, value }, dialect) {
  const cast = (sql) => (dialect === 'duckdb' ? `CAST(${sql} AS ${type.duckdb})` : castTo(sql, type));
  if (value === null) return cast('NULL');
  if (isNested(type.kind)) return cast(spellNested(value, dialect));
  if (type.kind === 'int' || type.kind === 'boolean') return value < 0 ? `(${value})` : String(value);
  if (type.kind === 'text') return quoted(value);
  return cast(quoted(isTime(type.kind) && dialect === 'duckdb' ? String(value) : textOf(value, type)));
}

const fill = (template, dialect, spellOne) =>
  template
    .replace(/«([^¦]*)¦([^»]*)»/g, dialect === 'duckdb' ? '$2' : '$1')
    .replace(/\{(\d+)\}/g, (_, index) => spellOne(index));

export const spell = (template, literals, dialect = 'sinter') =>
  fill(template, dialect, (index) => spellLiteral(literals[index], dialect));

/** Sinter's spelling, with a parameter for each literal whose type has a name in SQL. */
export function parameterized(template, literals) {
  const used = [];
  const sql = fill(template, 'sinter', (index) => {
    const literal = literals[index];
    if (!literal.type.sql || isNested(literal.type.kind)) return spellLiteral(literal, 'sinter');
    if (!used.includes(literal)) used.push(literal);
    return `CAST($${used.indexOf(literal) + 1} AS ${literal.type.kind === 'int' ? 'BIGINT' : literal.type.sql})`;
  });
  const asText = ({ kind, scale }) => kind === 'date' || isTime(kind) || scale !== undefined;
  return { sql, values: used.map(({ type, value }) => (value !== null && asText(type) ? textOf(value, type) : value)) };
}
