import type { FunctionSettings } from '../../functions/definition.js';
import type { FunctionRegistry } from '../../functions/registry.js';
import type { Value } from '../../runtime/value.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Expr } from '../expr.js';

export interface BuildSettings extends FunctionSettings {
  /** Where NULL sorts unless a query says. The default is `nulls_max`. */
  readonly nullOrdering?: 'nulls_max' | 'nulls_min' | 'nulls_first' | 'nulls_last';
}

/** What building a plan needs from above. */
export interface BuildContext {
  readonly functions: FunctionRegistry;
  readonly settings: BuildSettings;
  /** Evaluates expressions that have no columns. One that throws gives its error. */
  evaluate(exprs: readonly Expr[]): (Value | Error)[];
  /**
   * The types of the values at hand, by parameter name. They settle a parameter whose context leaves its type open.
   * A Float64, which should stand for a number with a fraction, holds in any context.
   */
  readonly parameterHints?: ReadonlyMap<string, ParameterHint>;
  /** Hears of what is allowed, but likely a slip. */
  readonly warn?: (message: string) => void;
}

export interface ParameterHint {
  readonly type: SqlType;
  /** What holds in any context: the type, or also the value, which then stands as a literal. */
  readonly holds?: 'type' | 'value';
  readonly value?: Value;
}

/** The parameters whose types the statement does not really dictate, by where those came from. */
export interface TypeGuesses {
  /** A list or a map of which only the shape is known. */
  readonly shapes: Set<string>;
  readonly calls: Set<string>;
  readonly casts: Set<string>;
  /** A date or a timestamp without a zone, where an instant would mean something else. */
  readonly instants: Set<string>;
}

export interface ParameterDefinition {
  /** `1` for `$1` and for the first `?`, `min` for `$min`. */
  readonly name: string;
  readonly type: SqlType;
}
