import type { TextFile } from '../text/text-file.js';
import type { TextWindow } from '../text/window.js';
import { CLOSE_ARRAY, Cursor, OPEN_ARRAY, RAN_OUT } from './cursor.js';

/** Where in a file the next record is looked for. */
type Place = 'start' | 'sequence' | 'inArray' | 'afterArray';

/** Steps through a file's records: the items of its one array, or else the values that follow one another. */
export class Records {
  readonly cursor: Cursor;
  readonly #window: TextWindow;
  #place: Place;

  constructor(text: TextFile, window: TextWindow, isSequence: boolean) {
    this.#window = window;
    this.#place = isSequence ? 'sequence' : 'start';
    this.cursor = new Cursor(window, (start, end) => text.decode(window, start, end));
  }

  /**
   * Calls `read` with the cursor on the next record. False if the window holds no whole one: `read` may then have been
   * cut off, and is called for the same record again after the window has advanced.
   */
  next(read: () => void): boolean {
    const { cursor } = this;
    const window = this.#window;
    cursor.at = window.position;
    cursor.peek();
    window.position = cursor.at;
    try {
      const place = this.#stepToRecord();
      const hasRecord = place === 'inArray' || (place !== 'afterArray' && cursor.at < window.end);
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
      throw cursor.flaw(
        'more follows the array that holds the rows. If each line is a row, set newlineDelimited to true',
      );
    }
  }
}
