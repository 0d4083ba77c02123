// The DataFrame's verbs that change a table's shape.

import * as steps from '../plan/builder/index.js';
import { sample } from '../plan/builder/sample.js';
import { unpivot } from '../plan/builder/unpivot.js';
import type { LogicalPlan } from '../plan/plan.js';
import { fail } from '../runtime/errors.js';
import { FLOAT64, INT64 } from '../types/sql-type.js';
import { rejectArgument, requireCount, requireObject, requireText, toList } from './arguments.js';
import type { Execution } from './execution.js';
import { columnNode, type Expr } from './expr.js';
import { type ActionOptions, requireKnownOptions } from './options.js';
import type { Columns } from './plan-builder.js';

export interface PivotOptions extends ActionOptions {
  /** Each value of this column, or each combination of values of these, becomes a column. */
  readonly on: Columns;
  /** The aggregates that fill those columns. By default rows are counted. */
  readonly values?: Expr | readonly Expr[];
  /** By default, the columns that `on` and `values` do not read. */
  readonly groupBy?: Columns;
}

export interface UnpivotOptions {
  /** Each of these columns becomes a row. */
  readonly on: Columns;
  /** The column that holds their names. The default is `name`. */
  readonly name?: string;
  /** The column that holds their values. The default is `value`. */
  readonly value?: string;
  /** Keeps the rows whose value is NULL. */
  readonly includeNulls?: boolean;
}

export interface SampleOptions {
  /** Keeps this many rows, or all if there are fewer. */
  readonly rows?: number;
  /** Keeps each row with this chance, from 0 to 100. */
  readonly percent?: number;
  /** The same seed picks the same rows from the same input. */
  readonly seed?: number;
}

export interface AsOfOptions<Name extends string = string, Type extends 'left' | 'inner' = 'left' | 'inner'> {
  /** The column, on both sides, by which rows are near. */
  readonly on: Name;
  /** Columns that must be equal on both sides. */
  readonly by?: Name | readonly Name[];
  /** The default, `left`, keeps the rows without a match. */
  readonly type?: Type;
  /** The default, `backward`, takes the last row at or before; `forward` the first at or after. */
  readonly direction?: 'backward' | 'forward';
  /** A row with an equal value is no match. */
  readonly strict?: boolean;
}

export function joinedAsOf({ plan, session }: Execution, right: LogicalPlan, options: AsOfOptions): LogicalPlan {
  requireKnownOptions('joinAsOf', requireObject('The options', options), ['on', 'by', 'type', 'direction', 'strict']);
  const { on, by = [], type = 'left', direction = 'backward', strict = false } = options;
  if (type !== 'left' && type !== 'inner') rejectArgument('type', "'left' or 'inner'", type);
  if (direction !== 'backward' && direction !== 'forward')
    rejectArgument('direction', "'backward' or 'forward'", direction);
  if (typeof strict !== 'boolean') rejectArgument('strict', 'true or false', strict);
  const using = [...toList(by).map((name) => requireText('by', name)), requireText('on', on)];
  const asOf = `${direction === 'backward' ? '>' : '<'}${strict ? '' : '='}` as const;
  return steps.join(plan, right, type, { using, asOf }, session.buildContext());
}

export function unpivoted({ plan, session }: Execution, options: UnpivotOptions): LogicalPlan {
  requireKnownOptions('unpivot', requireObject('The options', options), ['on', 'name', 'value', 'includeNulls']);
  const { on, name = 'name', value = 'value', includeNulls = false } = options;
  if (typeof includeNulls !== 'boolean') rejectArgument('includeNulls', 'true or false', includeNulls);
  const shape = {
    on: toList(on).map(columnNode),
    name: requireText('name', name),
    values: [requireText('value', value)],
    includeNulls,
  };
  return steps.step(plan, session.buildContext(), (scope) => unpivot(scope, plan, shape));
}

export function sampled({ plan, session }: Execution, options: SampleOptions): LogicalPlan {
  requireKnownOptions('sample', requireObject('The options', options), ['rows', 'percent', 'seed']);
  const { rows, percent, seed } = options;
  if ((rows === undefined) === (percent === undefined)) fail('PLAN', 'sample needs either rows or percent');
  if (percent !== undefined && typeof percent !== 'number') rejectArgument('percent', 'a number', percent);
  if (seed !== undefined && !Number.isSafeInteger(seed)) rejectArgument('seed', 'an integer', seed);
  const integer = (value: number): steps.ExprNode => ({ kind: 'literal', type: INT64, value });
  return steps.step(plan, session.buildContext(), (scope) =>
    sample(scope, plan, {
      unit: rows === undefined ? 'percent' : 'rows',
      size:
        rows === undefined
          ? { kind: 'literal', type: FLOAT64, value: percent as number }
          : integer(requireCount('rows', rows, 0)),
      seed: seed === undefined ? undefined : integer(seed),
    }),
  );
}
