import type { Code } from '../../codegen/code/code.js';
import type { Computed, Operand, Site } from '../../codegen/values/operand.js';
import type { Range } from '../../codegen/values/range.js';
import type { TextRange } from '../../codegen/values/text.js';
import { fail } from '../runtime/errors.js';
import type { Value } from '../runtime/value.js';
import type { SqlType } from '../types/sql-type.js';
import type { WindowCall, WindowCode } from './aggregate/window-code.js';
import type { SparkForm } from './spark-form.js';

/** What a function is told of an argument while a plan is built. */
export interface Argument {
  /** A parameter that has no type yet comes as Null, and takes the type that `resolve` asks for. */
  readonly type: SqlType;
  readonly nullable: boolean;
  /** The name that it would have as a column of a result. */
  readonly name?: string;
  /** Present if the argument is a literal. */
  readonly constant?: Value;
  /** True if it has one value throughout a run, as a parameter has. */
  readonly fixed?: boolean;
  /** Present if the argument is a lambda: binds its body for these parameter types and gives the body's type. */
  readonly lambda?: (parameters: readonly SqlType[]) => SqlType;
}

export interface FunctionSettings {
  /** The session's time zone, or null if it has none. */
  readonly timeZone: string | null;
}

/** An expression over the arguments of a call, for which numbers stand. A name in it is that of a built-in function. */
export type Expansion =
  | number
  | { readonly value: Value; readonly type: SqlType }
  | { readonly cast: Expansion; readonly type: SqlType }
  | ExpandedCall;

export interface ExpandedCall {
  readonly call: string | ScalarFunction;
  readonly args: readonly Expansion[];
}

export interface Resolution {
  /** The builder casts each argument (a lambda's body, for a lambda) to its type here. */
  readonly args: readonly SqlType[];
  readonly returns: SqlType;
  /** Plain data that is kept in the plan and handed to `compile`: a field's position, a time zone. */
  readonly detail?: unknown;
  /** Replaces the call with a literal, or with a cast to `returns` of its first argument or of another call. */
  readonly becomes?: { readonly literal: Value } | ExpandedCall | 'cast' | 'tryCast';
}

interface Definition {
  readonly name: string;
  readonly aliases?: readonly string[];
  /**
   * For the reference page: one sentence, and an expression or a query with the text that it gives. The build takes
   * both out of the built-in functions, so the engine reads a summary by `summaryOf`.
   */
  readonly summary: string;
  readonly example?: { readonly sql: string; readonly result: string };
  /** The names of the arguments, which `name => value` also goes by. A `?` ends an optional one, `...` a repeated one. */
  readonly parameters: readonly string[];
  /** For a function that no query can call by name: SQL that means the same, for `toSql`. `cast` leads to the result's type. */
  sql?(
    args: readonly string[],
    call: { readonly detail: unknown; cast(text: string, lenient?: boolean): string },
  ): string;
  readonly spark?: SparkForm;
  /** Checks the arguments. Gives undefined, or throws a QueryError that says more, if they do not fit. */
  resolve(args: readonly Argument[], settings: FunctionSettings): Resolution | undefined;
}

export interface Call extends Site {
  /** A lambda's `code` is a JavaScript function that takes and gives values or `null`; its `type` is its body's. */
  readonly args: readonly Operand[];
  readonly returns: SqlType;
  readonly detail: unknown;
}

/** A call of which some argument is a string that lies in bytes. Its `args` tell types and literals. */
export interface ByteCall extends Call {
  /** A string argument as UTF-8. The range is empty while the argument is NULL. */
  bytes(index: number): TextRange;
  /** Evaluates a number here, once, and names it. Where a NULL argument makes the result NULL, it is 0 instead. */
  name(hint: string, code: Code): Code;
  /** The same as a variable that the result's code may assign. */
  variable(hint: string, code: Code): Code;
  /** A buffer of this call's own, to build its result in. The next row overwrites it. */
  scratch(): Code;
  /** Runs `fill` on an object that `create` makes, and names it. Calls that ask with one key share it for the row. */
  shared(key: string, create: Code, fill: (state: Code) => Code): Code;
}

/** A string that is a range of bytes. `isNull` tells when a function that is `partial` gives NULL. */
export interface ByteResult {
  readonly text: TextRange;
  readonly isNull?: Code;
}

export type ByteForm = (call: ByteCall) => Computed | ByteResult | undefined;

export interface ScalarFunction extends Definition {
  readonly kind: 'scalar';
  /**
   * - `strict`, the default: NULL if any argument is, and only then. `compile` never sees a NULL.
   * - `partial`: the same, but the code may also give `null`.
   * - `handled`: arguments may be `null`, and so may the result.
   * - `absorbed`: arguments may be `null`, the result never is.
   */
  readonly nulls?: 'strict' | 'partial' | 'handled' | 'absorbed';
  /** `stable` is the same throughout a run (`now`), `volatile` may differ at each call. Neither is folded. */
  readonly volatility?: 'immutable' | 'stable' | 'volatile';
  /** True if no arguments make it throw. Such a call may be evaluated on rows that a filter would have removed. */
  readonly infallible?: boolean | ((types: readonly SqlType[]) => boolean);
  /** The same function, but giving NULL where this one fails. TRY calls it instead. */
  readonly lenient?: ScalarFunction;
  /** True if an argument after the first may be a lambda. Anywhere else, `->` looks into JSON. */
  readonly takesLambda?: boolean;
  /** How an operator is printed. Functions have none. */
  readonly operator?: 'infix' | 'prefix';
  /** Gives an expression. `args` is the code of `call.args`. */
  compile(args: readonly Code[], call: Call): Code | Computed;
  /** The same without decoding any string. It gives undefined for arguments that it leaves to `compile`. */
  readonly onBytes?: ByteForm;
}

/** One variable of an aggregate's state. An `any` slot holds only what `structuredClone` can copy. */
export interface StateSlot {
  readonly name: string;
  readonly kind: 'int32' | 'float64' | 'any';
  /** Evaluated once for each group. Zero in a number slot, and `null` in an `any` slot, are the cheapest. */
  readonly start: Code;
}

/** A running summary of rows. `state` holds one assignable expression for each slot. */
export interface Accumulator {
  /** Accumulators with the same key, over the same arguments and rows, are kept once. */
  readonly key: string;
  /** True if `update` does not look at the arguments, so that aggregates over different ones can share it. */
  readonly countsRows?: boolean;
  readonly slots: readonly StateSlot[];
  /** Statements that take one row in. Each of `args` is a variable or a literal. */
  update(state: readonly Code[], args: readonly Code[]): Code;
  /** Statements that take in the state of rows that come later. They neither change `other` nor keep a mutable part of it. */
  merge(state: readonly Code[], other: readonly Code[]): Code;
}

export interface AggregateCall extends Site {
  /** `hasWords`: it is held as 32-bit words, and is cheaper to take so. */
  readonly args: readonly (Omit<Operand, 'code'> & { readonly hasWords?: boolean })[];
  readonly returns: SqlType;
  readonly detail: unknown;
  /** No group has more rows than this. It may be Infinity. */
  readonly maxRows: number;
  /** True if `update` runs at least once for every group. */
  readonly neverEmpty: boolean;
}

export interface AggregateCode {
  readonly accumulators: readonly Accumulator[];
  /** True if `update` is to be given the words of the one argument, the least significant first. */
  readonly takesWords?: boolean;
  /** The result, from each accumulator's state. A window calls it between updates, so it must leave the state usable. */
  finish(states: readonly (readonly Code[])[]): {
    readonly code: Code;
    /** When the result is NULL; `code` is evaluated only otherwise. `value` says that `code` itself may give `null`. */
    readonly isNull?: Code | 'value';
    readonly range?: Range;
  };
}

/** FILTER, DISTINCT and ORDER BY are the operator's work: `update` gets the rows that remain, in order. */
export interface AggregateFunction extends Definition {
  readonly kind: 'aggregate';
  /** `skipped`, the default: rows with a NULL argument are left out. `handled`: they arrive, unless IGNORE NULLS is said. */
  readonly nulls?: 'skipped' | 'handled';
  /** The result over no rows. NULL unless given; if given, the result is never NULL. */
  readonly whenEmpty?: Value;
  /** True if the order of rows can change the result. Otherwise an ORDER BY in the call is dropped. */
  readonly ordered?: boolean;
  /** True if repeating a row cannot change the result, so DISTINCT is dropped. */
  readonly ignoresDuplicates?: boolean;
  /** True for `f(x) WITHIN GROUP (ORDER BY y)`, which is `f(y, x)` with `descending` set in `detail`. */
  readonly withinGroup?: boolean;
  /** True if its state holds all its values, so that summing up some of a group's rows early saves nothing. */
  readonly keepsValues?: boolean;
  /**
   * Present if the result is the value that wins by this comparison, which a group can then keep in any form.
   * `any` is for values that are known to be all the same.
   */
  readonly extreme?: '<' | '>' | 'any';
  compile(call: AggregateCall): AggregateCode;
}

/** A function that only windows have. Any aggregate can be used over a window too. */
export interface WindowFunction extends Definition {
  readonly kind: 'window';
  /** True if the result is never NULL. */
  readonly neverNull?: boolean;
  compile(call: WindowCall): WindowCode;
}

export type FunctionDefinition = ScalarFunction | AggregateFunction | WindowFunction;

export const scalar = (definition: Omit<ScalarFunction, 'kind'>): ScalarFunction => ({ kind: 'scalar', ...definition });

/** A function that always becomes something else while a plan is built, and so has no code of its own. */
export function derived(definition: Omit<ScalarFunction, 'kind' | 'compile'>): ScalarFunction {
  return scalar({ ...definition, compile: () => fail('INTERNAL', `${definition.name} reached the generator`) });
}

export function aggregate(definition: Omit<AggregateFunction, 'kind'>): AggregateFunction {
  return { kind: 'aggregate', ...definition };
}

export function windowFunction(definition: Omit<WindowFunction, 'kind'>): WindowFunction {
  return { kind: 'window', ...definition };
}
