import type { SqlType } from '../../types/sql-type.js';
import type { Converter } from '../text/convert.js';
import { Flaw } from '../text/flaw.js';
import { Cursor } from './cursor.js';
import { valueReader } from './values.js';

const encoder = new TextEncoder();

/** Reads a nested value from a string of JSON, which is how a CSV cell holds one. */
export function jsonConverter(type: SqlType): Converter {
  const read = valueReader(type, { path: '', depth: 0, spelling: { isGuessed: false }, toleratesKey: () => true });
  return (text) => {
    const bytes = encoder.encode(`${text}\0`);
    const end = bytes.length - 1;
    const cursor = new Cursor({ bytes, view: new DataView(bytes.buffer), offset: 0, end, isLast: true });
    try {
      const value = read(cursor);
      return cursor.at === end ? value : null;
    } catch (error) {
      if (error instanceof Flaw) return null;
      throw error;
    }
  };
}
