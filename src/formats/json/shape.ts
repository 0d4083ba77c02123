import { BOOLEAN, listType, mapType, NULL, type SqlType, structType, UTF8 } from '../../types/sql-type.js';
import { matchColumns } from '../table/merge-schemas.js';
import { Flaw } from '../text/flaw.js';
import { NumberProfile } from '../text/number-profile.js';
import { MAX_COLUMNS } from '../text/sample.js';
import { CLOSE_ARRAY, CLOSE_OBJECT, type Cursor, type Kind } from './cursor.js';
import { Keys } from './keys.js';

/** Objects below the top with more keys than this between them are maps: their keys are data. */
const MOST_FIELDS = 1000;

/** How the writer spells the floats that JSON lacks. */
const NOT_FINITE = /^(NaN|-?Infinity)$/;

/** What was seen at one place in the records. */
export class Shape {
  readonly kinds = new Set<Kind>();
  readonly keys = new Keys();
  readonly fields: Shape[] = [];
  readonly #numbers = new NumberProfile();
  #lastKind: Kind = 'null';
  #hasWords = false;
  #items: Shape | undefined;
  #isMap = false;

  get items(): Shape | undefined {
    return this.#items;
  }

  /** What was seen under this key, or else under the same in another case. */
  field(name: string): Shape | undefined {
    const folded = name.toLowerCase();
    return this.fields[
      this.keys.positionOf(name) ?? this.keys.names.findIndex((each) => each.toLowerCase() === folded)
    ];
  }

  /** Takes in the value at the cursor. Taking in a value twice, or a part of it first, changes nothing. */
  add(cursor: Cursor, depth: number): void {
    const kind = cursor.kind();
    if (kind !== this.#lastKind && kind !== 'null') this.kinds.add(kind);
    this.#lastKind = kind;
    if (kind === 'object') this.#addObject(cursor, depth);
    else if (kind === 'array') {
      this.#items ??= new Shape();
      for (let more = cursor.enter(CLOSE_ARRAY, depth); more; more = cursor.next(CLOSE_ARRAY))
        this.#items.add(cursor, depth + 1);
    } else {
      cursor.skip(depth);
      if (kind === 'string') this.#hasWords ||= !NOT_FINITE.test(cursor.text());
      else if (kind === 'number' && (cursor.isShort || cursor.isFraction))
        this.#numbers.addShort(cursor.digits < 0, cursor.places);
      else if (kind === 'number') this.#numbers.add(cursor.source(cursor.start));
    }
  }

  #addObject(cursor: Cursor, depth: number): void {
    let position = -1;
    for (let more = cursor.enter(CLOSE_OBJECT, depth); more; more = cursor.next(CLOSE_OBJECT)) {
      cursor.key();
      // The values of a map's further keys share the last shape.
      position = this.#isMap ? MOST_FIELDS : this.keys.find(cursor, position);
      if (position < 0) {
        if (this.fields.length >= MAX_COLUMNS) {
          const cause = `the records have more than ${MAX_COLUMNS} different keys, which is the limit for columns`;
          throw new Flaw(cursor.window.offset + cursor.start, cause, 'LIMIT');
        }
        this.#isMap = depth > 0 && this.fields.length >= MOST_FIELDS;
        position = this.keys.add(cursor.text());
        this.fields.push(new Shape());
      }
      this.fields[position].add(cursor, depth + 1);
    }
  }

  /**
   * The type that holds the values of all these shapes. Values of mixed kinds are text, and so are those that
   * may yet come where only nulls were seen.
   */
  static typeOf(shapes: readonly Shape[], isComplete: boolean): SqlType {
    const kinds = new Set(shapes.flatMap((shape) => [...shape.kinds]));
    const spellsFloats = kinds.has('number') && !shapes.some((shape) => shape.#hasWords) && kinds.delete('string');
    if (kinds.size !== 1) return kinds.size === 0 && isComplete ? NULL : UTF8;
    if (kinds.has('boolean')) return BOOLEAN;
    if (kinds.has('array'))
      return listType(
        Shape.typeOf(
          shapes.flatMap((shape) => shape.#items ?? []),
          isComplete,
        ),
      );
    if (kinds.has('object')) return Shape.#objectType(shapes, isComplete);
    if (kinds.has('string')) return UTF8;
    const numbers = new NumberProfile();
    for (const shape of shapes) numbers.merge(shape.#numbers);
    if (spellsFloats) numbers.add('NaN');
    return numbers.type() ?? UTF8;
  }

  /** The keys of these objects. One that differs from an earlier shape's only in case is the same, as between columns. */
  static fieldsOf(shapes: readonly Shape[], most = Infinity): { name: string; shapes: Shape[] }[] {
    const found: { name: string; shapes: Shape[] }[] = [];
    for (const { keys, fields } of shapes) {
      const named = keys.names.map((name, position) => ({ name, shapes: [fields[position]] }));
      for (const [index, position] of matchColumns(named, found).entries()) {
        if (position < 0) found.push(named[index]);
        else found[position].shapes.push(fields[index]);
      }
      if (found.length > most) break;
    }
    return found;
  }

  static #objectType(shapes: readonly Shape[], isComplete: boolean): SqlType {
    const found = Shape.fieldsOf(shapes, MOST_FIELDS);
    if (found.length === 0) return mapType(UTF8, UTF8);
    if (found.length > MOST_FIELDS)
      return mapType(
        UTF8,
        Shape.typeOf(
          shapes.flatMap(({ fields }) => fields),
          isComplete,
        ),
      );
    return structType(found.map((field) => ({ name: field.name, type: Shape.typeOf(field.shapes, isComplete) })));
  }
}
