import {
  BINARY,
  BOOLEAN,
  FLOAT64,
  INT64,
  isNumeric,
  type SqlType,
  UTF8,
  withoutDictionary,
} from '../types/sql-type.js';
import type { Argument, Resolution } from './definition.js';

/** Gives the type that an argument is cast to, or undefined if it does not fit. */
export type Accepts = (type: SqlType) => SqlType | undefined;

export const anything: Accepts = (type) => type;
export const text: Accepts = (type) => (type.kind === 'string' ? type : type.kind === 'null' ? UTF8 : undefined);
export const bytes: Accepts = (type) =>
  type.kind === 'binary' ? type : type.kind === 'string' || type.kind === 'null' ? BINARY : undefined;
export const integer: Accepts = (type) => (type.kind === 'int' || type.kind === 'null' ? INT64 : undefined);
export const double: Accepts = (type) => (isNumeric(type) || type.kind === 'null' ? FLOAT64 : undefined);
export const numeric: Accepts = (type) => (isNumeric(type) ? type : type.kind === 'null' ? FLOAT64 : undefined);
export const truth: Accepts = (type) => (type.kind === 'boolean' || type.kind === 'null' ? BOOLEAN : undefined);

export interface Signature {
  readonly args: readonly Accepts[];
  readonly optional?: readonly Accepts[];
  readonly repeated?: Accepts;
  readonly returns: SqlType | ((args: readonly SqlType[]) => SqlType);
}

/** A `resolve` that takes the first signature that fits. Dictionaries are matched by their values. */
export function signature(...choices: readonly Signature[]): (args: readonly Argument[]) => Resolution | undefined {
  return (given) => {
    for (const { args, optional = [], repeated, returns } of choices) {
      if (given.length < args.length) continue;
      const accepts = [...args, ...optional];
      const types = given.map(({ type, lambda }, index) =>
        lambda ? undefined : (accepts[index] ?? repeated)?.(withoutDictionary(type)),
      );
      if (types.every((type) => type !== undefined)) {
        return { args: types, returns: typeof returns === 'function' ? returns(types) : returns };
      }
    }
    return undefined;
  };
}
