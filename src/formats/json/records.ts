import { Flaw } from '../text/flaw.js';
import { IGNORE_ERRORS, type PassOver } from '../text/passing-over.js';
import type { TextFile } from '../text/text-file.js';
import type { TextWindow } from '../text/window.js';
import { CLOSE_ARRAY, Cursor, OPEN_ARRAY, OPEN_OBJECT, RAN_OUT } from './cursor.js';

const LINE_FEED = 10;

/** Where in a file the next record is looked for. */
type Place = 'start' | 'sequence' | 'inArray' | 'afterArray';

/** Steps through a file's records: the items of its one array, or else the values that follow one another. */
export class Records {
  readonly cursor: Cursor;
  readonly #window: TextWindow;
  readonly #passOver: PassOver | undefined;
  #place: Place;
  /** Where the record in hand starts and, if it is to be passed over and is well-formed, where it ends. */
  #start = 0;
  #end: number | undefined;

  constructor(text: TextFile, window: TextWindow, isSequence: boolean, passOver?: PassOver) {
    this.#passOver = passOver;
    this.#window = window;
    this.#place = isSequence ? 'sequence' : 'start';
    this.cursor = new Cursor(window, (start, end) => text.decode(window, start, end));
  }

  /**
   * Calls `read` with the cursor on the next record. False if the window holds no whole one: `read` may then have been
   * cut off, and is called for the same record again after the window has advanced. `forget` undoes the reading of
   * a record that is passed over.
   */
  next(read: () => void, forget?: () => void): boolean {
    for (;;) {
      try {
        return this.#step(read);
      } catch (error) {
        if (!(error instanceof Flaw)) throw error;
        if (!this.#passOver) throw this.#isInSequence() ? error.advising(IGNORE_ERRORS) : error;
        forget?.();
        if (!this.#recover(error, this.#passOver)) return false;
      }
    }
  }

  #step(read: () => void): boolean {
    const { cursor } = this;
    const window = this.#window;
    cursor.at = window.position;
    cursor.peek();
    window.position = this.#start = cursor.at;
    this.#end = undefined;
    try {
      const place = this.#stepToRecord();
      const hasRecord = place === 'inArray' || (place !== 'afterArray' && cursor.at < window.end);
      if (hasRecord && this.#passOver) this.#checkSyntax(place);
      if (hasRecord) read();
      else if (place === 'afterArray') this.#checkEnd();
      else return false;
      this.#place = place;
      window.position = cursor.at;
      return hasRecord;
    } catch (error) {
      if (error === RAN_OUT) return false;
      throw error;
    }
  }

  /** A broken record must not reach `read`, which would take the next lines for its values. */
  #checkSyntax(place: Place): void {
    const { cursor } = this;
    const { bytes, end, isLast } = this.#window;
    const isObject = cursor.peek() === OPEN_OBJECT;
    this.#start = cursor.at;
    cursor.skip(0);
    let after = cursor.at;
    while (bytes[after] === 32 || bytes[after] === 9) after++;
    const endsWell = after < end ? bytes[after] < 32 || (isObject && bytes[after] === OPEN_OBJECT) : isLast;
    if (place === 'sequence' && !endsWell) cursor.unexpected('the end of the line', after);
    this.#end = cursor.at;
    cursor.at = this.#start;
  }

  /** A first line such as `[INFO] started` opens no array of records. */
  #isInSequence(): boolean {
    if (this.#place !== 'start') return this.#place === 'sequence';
    const { cursor } = this;
    cursor.at = this.#window.position;
    if (cursor.peek() !== OPEN_ARRAY) return true;
    cursor.at++;
    return cursor.peek() !== OPEN_OBJECT && this.#end === undefined;
  }

  /** Moves past a bad record. False if the window does not show where it ends. */
  #recover(flaw: Flaw, passOver: PassOver): boolean {
    const window = this.#window;
    const bytes = window.bytes.subarray(0, window.end);
    const isInSequence = this.#isInSequence();
    let [start, end] = [this.#start, this.#end];
    if (end !== undefined) this.#place = isInSequence ? 'sequence' : 'inArray';
    else if (isInSequence) {
      start = window.position;
      let feed = bytes.indexOf(LINE_FEED, start);
      // A record that is spread over lines lasts until the next that opens in the first column.
      if (bytes[start] === OPEN_OBJECT && feed - start <= 2 && (bytes[feed + 1] === 32 || bytes[feed + 1] === 9))
        while (feed >= 0 && bytes[feed + 1] !== OPEN_OBJECT) feed = bytes.indexOf(LINE_FEED, feed + 1);
      if (feed < 0 && !window.isLast) return false;
      end = feed < 0 ? window.end : feed;
      this.#place = 'sequence';
    } else {
      // Within an array, nothing tells where the next record starts. Only one that was cut short can end here.
      if (!window.isLast || bytes.subarray(flaw.offset - window.offset).some((byte) => byte > 32)) throw flaw;
      end = window.end;
      this.#place = 'afterArray';
    }
    window.position = end;
    passOver(flaw, start);
    return true;
  }

  #stepToRecord(): Place {
    const { cursor } = this;
    if (this.#place === 'inArray') return cursor.next(CLOSE_ARRAY) ? 'inArray' : 'afterArray';
    if (this.#place !== 'start') return this.#place;
    if (cursor.peek() !== OPEN_ARRAY) return 'sequence';
    return cursor.enter(CLOSE_ARRAY, 0) ? 'inArray' : 'afterArray';
  }

  #checkEnd(): void {
    const { cursor } = this;
    cursor.peek();
    if (cursor.at < this.#window.end) {
      throw cursor
        .flaw('more follows the array that holds the rows. If each line is a row, set newlineDelimited to true')
        .advising({ newlineDelimited: true });
    }
  }
}
