import { BUILT_IN } from '../functions/registry.js';
import type { CallNode, FrameBoundNode, FrameNode } from '../plan/builder/expr-node.js';
import { fail } from '../runtime/errors.js';
import { flatten, type ListOf, rejectArgument, requireObject, toList } from './arguments.js';
import {
  type ColumnLike,
  columnNode,
  conditionNode,
  Expr,
  exactNode,
  type Operand,
  operandNode,
  type SortLike,
  sortNode,
} from './expr.js';

/**
 * One end of a window frame. A negative number is that far before the current row, and a positive one after it;
 * 0 is the current row, and `null` is unbounded. The object forms take any constant, such as an interval.
 */
export type FrameEdge = number | null | { readonly preceding: Operand } | { readonly following: Operand };

/** At most one of `rows`, `range` and `groups` gives the frame, as its start and its end. */
export interface WindowOptions {
  readonly partitionBy?: ColumnLike | readonly ColumnLike[];
  readonly orderBy?: SortLike | readonly SortLike[];
  readonly rows?: readonly [FrameEdge, FrameEdge];
  readonly range?: readonly [FrameEdge, FrameEdge];
  readonly groups?: readonly [FrameEdge, FrameEdge];
}

const FRAME_UNITS = ['rows', 'range', 'groups'] as const;

function boundNode(edge: FrameEdge): FrameBoundNode {
  if (edge === null || edge === Infinity || edge === -Infinity) return { kind: 'unbounded' };
  if (edge === 0) return { kind: 'current' };
  if (typeof edge === 'number') {
    return { kind: edge < 0 ? 'preceding' : 'following', offset: operandNode(Math.abs(edge)) };
  }
  const [side, another] = Object.keys(requireObject('The edge of a frame', edge));
  if (another) fail('PLAN', `The edge of a frame is either preceding or following, but has '${side}' and '${another}'`);
  return 'preceding' in edge
    ? { kind: 'preceding', offset: operandNode((edge as { preceding: Operand }).preceding) }
    : { kind: 'following', offset: operandNode((edge as { following: Operand }).following) };
}

function frameNode(options: WindowOptions): FrameNode | undefined {
  const [units, another] = FRAME_UNITS.filter((name) => options[name] !== undefined);
  if (another) fail('PLAN', `A window has one frame, but both ${units} and ${another} are given`);
  if (!units) return undefined;
  const edges = options[units];
  if (!Array.isArray(edges) || edges.length !== 2) return rejectArgument(`'${units}'`, '[start, end]', edges);
  if (edges[0] === Infinity || edges[1] === -Infinity) fail('PLAN', 'A window frame cannot start after it ends');
  return { units, start: boundNode(edges[0]), end: boundNode(edges[1]) };
}

/** A call of an aggregate or a window function. */
export class CallExpr<Shape = ['always', unknown, never]> extends Expr<string, Shape> {
  /** Takes each value once. @example f.count('city').distinct() */
  distinct(): CallExpr<Shape> {
    return this.#with({ distinct: true });
  }

  /** Takes only the rows that pass every condition, those of earlier calls too. @example f.count().filter(col('delay').gt(15)) */
  filter(...conditions: ListOf<ColumnLike>): CallExpr<Shape> {
    const { filter } = this.node as CallNode;
    return this.#with({ filter: conditionNode(filter ? [new Expr(filter), ...conditions] : conditions) });
  }

  /** Takes the rows in this order. @example f.arrayAgg('name').orderBy(col('age').desc()) */
  orderBy(...keys: ListOf<SortLike>): CallExpr<Shape> {
    return this.#with({ orderBy: flatten(keys).map(sortNode) });
  }

  /** `IGNORE NULLS`. @example f.lastValue('price').ignoreNulls().over({ orderBy: 'day' }) */
  ignoreNulls(): CallExpr<Shape> {
    return this.#with({ ignoreNulls: true });
  }

  /**
   * Computes the function over a window, for each row.
   * @example f.avg('price').over({ partitionBy: 'ticker', orderBy: 'day', rows: [-6, 0] })
   */
  over(options: WindowOptions = {}): CallExpr<Shape> {
    for (const name of Object.keys(requireObject('A window', options))) {
      if (!['partitionBy', 'orderBy', ...FRAME_UNITS].includes(name)) {
        fail('PLAN', `A window has no option '${name}'. It takes partitionBy, orderBy, and rows, range or groups.`);
      }
    }
    const partitionBy = toList(options.partitionBy).map(columnNode);
    return this.#with({
      over: { partitionBy, orderBy: toList(options.orderBy).map(sortNode), frame: frameNode(options) },
    });
  }

  #with(clauses: Partial<CallNode>): CallExpr {
    return new CallExpr({ ...(this.node as CallNode), ...clauses });
  }
}

/** @internal A call whose first `columnCount` arguments name columns if they are strings. */
export function callOverRows(name: string, args: readonly Operand[], columnCount: number): CallExpr {
  const nodes = args.map((arg, index) =>
    typeof arg === 'string' && index < columnCount ? columnNode(arg) : operandNode(arg),
  );
  return new CallExpr({ kind: 'call', name, args: nodes });
}

/** Whether an argument names a unit or a field, which a column may well be named after. */
function isLabel(name: string, position: number): boolean {
  if (name === 'named_struct') return position % 2 === 0;
  return name === 'get_field' ? position > 0 : position === 0 && /^date_?(trunc|part|diff|sub)$/.test(name);
}

/** @internal */
export function scalarCall(name: string, args: readonly Operand[]): Expr {
  return new Expr({
    kind: 'call',
    name,
    args: args.map((arg, position) => (isLabel(name, position) ? exactNode : operandNode)(arg)),
  });
}

/**
 * Drops optional arguments that are undefined. A closing array is the rest of the arguments if it holds an expression,
 * or is all that a function with repeated arguments is given. Any other array is a list literal.
 */
function argumentsOf(kind: 'scalar' | 'aggregate', name: string, given: readonly unknown[]): Operand[] {
  const args = given.slice(0, given.findLastIndex((arg) => arg !== undefined) + 1) as Operand[];
  const last = args.at(-1);
  const repeats = BUILT_IN.find(kind, name)?.parameters.some((parameter) => parameter.includes('...'));
  const isRest = repeats && Array.isArray(last) && (args.length === 1 || last.some((item) => item instanceof Expr));
  return isRest ? [...args.slice(0, -1), ...(last as Operand[])] : args;
}

/** @internal */
export function scalarExport(name: string): (...args: unknown[]) => Expr {
  return (...args) => scalarCall(name, argumentsOf('scalar', name, args));
}

/** @internal */
export function rowsExport(name: string, columnCount: number): (...args: unknown[]) => CallExpr {
  return (...args) => callOverRows(name, argumentsOf('aggregate', name, args), columnCount);
}
