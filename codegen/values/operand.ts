import type { Value } from '../../src/runtime/value.js';
import type { SqlType } from '../../src/types/sql-type.js';
import type { Code } from '../code/code.js';
import type { Bounded } from './exact.js';
import type { Range } from './range.js';

/** An input to a function, a cast or an aggregate. */
export interface Operand extends Pick<Bounded, 'quick' | 'words'> {
  readonly type: SqlType;
  /** A variable, a literal or a plain conversion of variables, so it may be written more than once. */
  readonly code: Code;
  /** Meaningful for exact types. */
  readonly range: Range;
  /** Present if the operand is a literal. Code must also work without it: the value may be a parameter. */
  readonly constant?: Value;
}

/** An expression, with what is known of its value. */
export interface Computed {
  readonly code: Code;
  /** Without it, the range of the result's type. It must hold: guards are dropped and arrays are indexed by it. */
  readonly range?: Range;
  readonly words?: Bounded['words'];
}

/** Where code is being generated. */
export interface Site {
  /** In a bundle, small code counts for more than the last bit of speed. */
  readonly isCompact?: boolean;
  /** Evaluates `code` once, when the query is loaded, and gives its name. Equal code is shared, and it must not refer to a row's values. */
  hoist(name: string, code: Code): Code;
  /** A variable name that nothing else has, for the parameter of an arrow function. */
  freshName(name: string): Code;
  /** A variable that holds the time at which this run began, in milliseconds since 1970. */
  startTime(): Code;
  /** A variable that holds a user's object, which cannot be written as source. Bundles are passed it by name. */
  external(name: string, value: unknown): Code;
}
