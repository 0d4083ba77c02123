import { isTime, NANOSECONDS } from './column-types.js';

const PATTERNS = ['a%', '%b', '%a%', '_', 'a_b', '%a%b%', '', '%', '%😀%', 'ab', '%\\%%', '%\\_%'];

/** For each kind, the type of its literals and values that the plain columns have or just miss. */
const LITERALS = {
  int: ['bigint', [1, 0, 2, 3, 1, 2, 5, -1, 7, 256, 2147483647, 2147483648, 9007199254740993n, -9007199254740992n]],
  unsigned: ['unsigned', [1n, 0n, 2n, 2n ** 63n]],
  float: ['double', [1, 0, 0.5, 2, -1.5, 2.25]],
  decimal: ['decimal', [100n, 5n, 150n, -125n, 0n]],
  wide: ['wide', [10000n, 1n, 2n ** 53n + 1n, -(2n ** 64n)]],
  text: ['code', ['a', 'b', 'ab', '', 'B', 'é', '😀', '\uff5e', "it's", 'aa']],
  boolean: ['boolean', [true, false]],
  date: ['date', [18262, 18321, 0, 18428]],
  timestamp: ['timestamp_ns'],
  instant: ['instant_ns'],
};

/** The literals of one query. Each method gives a placeholder, which `dialects.js` spells. */
export class Literals {
  list = [];

  constructor(choices, { tables, types }) {
    this.choices = choices;
    this.types = types;
    this.columns = tables.flatMap(({ columns, rowCount }) => (rowCount > 0 ? columns : []));
  }

  #typeOf(kind) {
    return this.types[LITERALS[kind][0]];
  }

  add(type, value) {
    return `{${this.list.push({ type, value }) - 1}}`;
  }

  text(value) {
    return this.add(this.#typeOf('text'), value);
  }

  any(kind) {
    const { choices } = this;
    const type = this.#typeOf(kind);
    if (choices.chance(6)) return this.add(type, null);
    const column = choices.chance(40) && this.#columnOf(kind);
    return column ? this.near(column) : this.add(type, choices.pick(LITERALS[kind][1] ?? type.plain));
  }

  #columnOf(kind) {
    const fitting = this.columns.filter((column) => column.kind === kind);
    return fitting.length > 0 ? this.choices.pick(fitting) : undefined;
  }

  #valueOf({ values, type }) {
    const start = Math.floor((this.choices.below(10_000) * values.length) / 10_000);
    return values.slice(start, start + 30).find((value) => value !== null) ?? type.plain[0];
  }

  /** One of a table's column's values, in its type. */
  from(column) {
    return this.add(column.type, this.#valueOf(column));
  }

  /** The least of a few of the column's values, so that most rows lie at or above it. */
  low(column) {
    const values = Array.from({ length: 12 }, () => this.#valueOf(column));
    return this.add(
      column.type,
      values.find((value) => !values.some((other) => other < value)),
    );
  }

  /** One of the column's values, or one that differs from it in one word, one tick or its last character. */
  near(column) {
    const { choices } = this;
    const { kind, type } = column;
    if (!choices.chance(25)) return this.from(column);
    const value = this.#valueOf(column);
    if (kind === 'int') return this.add(type, value ^ choices.pick([1n, 2n ** 31n, 2n ** 32n]));
    if (isTime(kind)) return this.add(this.#typeOf(kind), value + choices.pick([1n, -1n, NANOSECONDS[type.unit]]));
    if (kind === 'text') return this.text(choices.chance(50) ? `${value} ` : [...value].slice(0, -1).join(''));
    return this.add(type, value);
  }

  #characters(column = this.#columnOf('text')) {
    return [...((column && this.#valueOf(column)) || 'ab')];
  }

  /** A few characters that the data's text holds. */
  piece(column) {
    const characters = this.#characters(column);
    const start = this.choices.chance(40) ? 0 : this.choices.below(characters.length);
    return this.text(characters.slice(start, start + this.choices.pick([1, 2, 3, 5, 9])).join(''));
  }

  /** A LIKE pattern, most often one that some of the data matches. */
  pattern(column, ignoresCase) {
    const { choices } = this;
    if (choices.chance(30)) return this.text(choices.pick(PATTERNS));
    const characters = this.#characters(column).map((character) => character.replace(/[\\%_]/, '\\$&'));
    if (choices.chance(25)) characters[choices.below(characters.length)] = '_';
    const [start, length] = [choices.below(characters.length), choices.pick([1, 2, 4, 7, 14])];
    const cut = (from, to) => characters.slice(from, to).join('');
    const pattern = choices.pick([
      `%${cut(start, start + length)}%`,
      `%${cut(start, start + length)}%`,
      `${cut(0, length)}%`,
      `%${cut(-length)}`,
      `${cut(0, 2)}%${cut(start + 2, start + 2 + length)}%`,
      cut(0),
    ]);
    return this.text(ignoresCase && choices.chance(60) ? pattern.toUpperCase() : pattern);
  }
}
