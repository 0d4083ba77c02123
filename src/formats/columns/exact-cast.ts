import { valueAt } from '../../runtime/column.js';
import { valueKey } from '../../runtime/compare.js';
import { QueryError } from '../../runtime/errors.js';
import { sameType, typeName } from '../../types/type-name.js';
import type { FormatContext } from '../file-format.js';
import { mergeTypes } from '../table/merge-schemas.js';
import { printerOf } from '../text/print.js';

type Cast = FormatContext['cast'];

/** Casts as `cast` does, and reports the first value of a batch that a cast back does not restore, such as 5.5 read as 5. */
export function watchingLosses(cast: Cast, report: (loss: string) => void): Cast {
  return (from, to) => {
    const forward = cast(from, to);
    const isWidening = sameType(mergeTypes(from, to, true) ?? from, to);
    // Among integers, a value that does not fit fails the cast itself.
    const isChecked = from.kind === 'int' && to.kind === 'int';
    if (isWidening || isChecked || from.kind === 'string' || to.kind === 'string' || to.kind === 'binary')
      return forward;
    const backward = unlessRefused(() => cast(to, from));
    return (column, length) => {
      const converted = forward(column, length);
      const restored = backward && unlessRefused(() => backward(converted, length));
      if (backward && !restored) report(`a value does not fit ${typeName(to)} exactly`);
      const isBoolean = from.kind === 'boolean';
      for (let row = 0; restored && row < length; row++) {
        const [value, again] = [valueAt(column, row, isBoolean), valueAt(restored, row, isBoolean)];
        if (value === null || Object.is(value, again) || (again !== null && valueKey(value) === valueKey(again)))
          continue;
        report(`${printerOf(from)(value)} does not fit ${typeName(to)} exactly`);
        break;
      }
      return converted;
    };
  };
}

function unlessRefused<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof QueryError) return undefined;
    throw error;
  }
}
