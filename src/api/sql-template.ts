import { fail } from '../runtime/errors.js';
import { rejectArgument, requireText } from './arguments.js';

/** Two minus signs would begin a comment. */
const adjoin = (text: string, more: string): string =>
  more.startsWith('-') && text.endsWith('-') ? `${text} ${more}` : text + more;

/** SQL text with the values that stand in it. `sql` makes one. */
export class SqlFragment {
  /** @internal The text before each value, and after the last. */
  readonly pieces: readonly string[];
  /** The values of `$1`, `$2` and so on. */
  readonly values: readonly unknown[];

  /** @internal A part that is itself a fragment is spliced in. */
  constructor(pieces: readonly string[], parts: readonly unknown[]) {
    const values: unknown[] = [];
    const joined = [pieces[0]];
    for (const [index, part] of parts.entries()) {
      if (part instanceof SqlFragment) {
        joined[values.length] = adjoin(joined[values.length], part.pieces[0]);
        for (const [position, value] of part.values.entries()) joined[values.push(value)] = part.pieces[position + 1];
      } else if (part === undefined) {
        fail('TYPE', `The value after '${joined[values.length].slice(-40)}' is undefined. Pass null for NULL.`);
      } else joined[values.push(part)] = '';
      joined[values.length] = adjoin(joined[values.length], pieces[index + 1]);
    }
    this.pieces = joined;
    this.values = values;
  }

  /** The text, with `$1`, `$2` and so on in place of the values. */
  get text(): string {
    return this.layOut().text;
  }

  /** @internal Also gives the offset of each parameter. */
  layOut(): { text: string; offsets: number[] } {
    const offsets: number[] = [];
    let text = this.pieces[0];
    for (const piece of this.pieces.slice(1)) {
      if (/[\w$]/.test(text.slice(-1))) text += ' ';
      text += `$${offsets.push(text.length)}${/^[\w$]/.test(piece) ? ' ' : ''}${piece}`;
    }
    return { text, offsets };
  }
}

/** Text, or a template's fragment. */
export type SqlText = string | SqlFragment;

function tag(strings: TemplateStringsArray, ...values: unknown[]): SqlFragment {
  if (!Array.isArray(strings?.raw)) rejectArgument('What follows sql', 'a template, as in sql`SELECT 1`', strings);
  // A piece with an escape that JavaScript does not know, such as a pattern's `\1`, is taken as it is written.
  return new SqlFragment(
    strings.map((piece, index) => piece ?? strings.raw[index]),
    values,
  );
}

/**
 * A template whose values become parameters, so they are never read as SQL. Fragments nest.
 * @example await ctx.query(sql`SELECT * FROM ${sql.id(table)} WHERE id = ANY(${ids})`)
 */
export const sql = /* @__PURE__ */ Object.assign(tag, {
  /** A name, quoted. Several are joined by dots. @example sql`SELECT ${sql.id('users', column)} FROM users` */
  id(...names: string[]): SqlFragment {
    if (names.length === 0) rejectArgument('A name', 'a string', undefined);
    return new SqlFragment(
      [names.map((name) => `"${requireText('A name', name).replaceAll('"', '""')}"`).join('.')],
      [],
    );
  },

  /** Values or fragments, with commas or another fragment between. @example sql.join(conditions, sql` AND `) */
  join(items: readonly unknown[], separator: SqlFragment = tag`, `): SqlFragment {
    if (!Array.isArray(items)) rejectArgument('What is joined', 'an array', items);
    if (!(separator instanceof SqlFragment)) rejectArgument('The separator', 'a fragment, as in sql` AND `', separator);
    const parts = Array.from(items).flatMap((item, index) => (index === 0 ? [item] : [separator, item]));
    return new SqlFragment(new Array(parts.length + 1).fill(''), parts);
  },

  /** Text that is read as SQL. Never pass it what a user typed. @example sql.raw(isDescending ? 'DESC' : 'ASC') */
  raw(text: string): SqlFragment {
    return new SqlFragment([requireText('Raw SQL', text)], []);
  },
});
