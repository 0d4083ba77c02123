import { fail } from '../../runtime/errors.js';
import { INT32, type SqlType } from '../../types/sql-type.js';
import type { AggregateExpr, ColumnId, ColumnRef, Expr, SortKey, WindowExpr } from '../expr.js';
import { columnRef, dataKey, exprKey } from '../expr-tree.js';
import type { Field, Named } from '../plan.js';
import type { Binder } from './binder.js';
import type { Scope } from './scope.js';

export interface WindowCall extends Named<WindowExpr> {
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
}

/** `unnest` applied `depth` times in a row to a list. */
export interface UnnestCall extends Named<Expr> {
  readonly depth: number;
}

const sortKeysKey = (keys: readonly SortKey[]): string =>
  keys.map(({ expr, ascending, nullsFirst }) => `${exprKey(expr)} ${ascending} ${nullsFirst}`).join();

export const windowKey = ({ partitionBy, orderBy }: Pick<WindowCall, 'partitionBy' | 'orderBy'>): string =>
  `${partitionBy.map(exprKey)} by ${sortKeysKey(orderBy)}`;

function callKey({ fn, args, detail, distinct, ignoreNulls, filter }: AggregateExpr | WindowExpr): string {
  return `${fn.name}(${args.map(exprKey)}) ${dataKey(detail)} ${distinct} ${ignoreNulls} ${filter && exprKey(filter)}`;
}

/**
 * The calls in a query block that become operators of their own. Each leaves a column in its place,
 * and calls that are written the same share it.
 */
export class Extraction {
  readonly aggregates: Named<AggregateExpr>[] = [];
  readonly groupings: Named<readonly Expr[]>[] = [];
  readonly windows: WindowCall[] = [];
  readonly unnests: UnnestCall[] = [];
  readonly kinds = new Map<ColumnId, 'aggregate' | 'window' | 'unnest'>();
  readonly #fields = new Map<string, Field>();
  readonly #binder: Binder;

  constructor(binder: Binder) {
    this.#binder = binder;
  }

  addAggregate(expr: AggregateExpr, name: string): ColumnRef {
    const key = `${callKey(expr)} ${sortKeysKey(expr.orderBy)}`;
    const nullable = expr.fn.whenEmpty === undefined;
    return this.#add('aggregate', key, [name, expr.type, nullable], (field) => this.aggregates.push({ field, expr }));
  }

  addGrouping(keys: readonly Expr[], name: string): ColumnRef {
    const keep = (field: Field): unknown => this.groupings.push({ field, expr: keys });
    return this.#add('aggregate', `grouping ${keys.map(exprKey)}`, [name, INT32, false], keep);
  }

  addWindow(call: Omit<WindowCall, 'field'>, name: string): ColumnRef {
    const { fn, frame, type } = call.expr;
    const bounds = [frame.start, frame.end].map(
      (bound) => `${bound.kind} ${'offset' in bound && exprKey(bound.offset)}`,
    );
    const key = `${callKey(call.expr)} ${windowKey(call)} ${frame.units} ${bounds}`;
    const nullable = fn.kind === 'window' ? !fn.neverNull : fn.whenEmpty === undefined;
    return this.#add('window', key, [name, type, nullable], (field) => this.windows.push({ ...call, field }));
  }

  addUnnest(expr: Expr, depth: number, type: SqlType, name: string): ColumnRef {
    const keep = (field: Field): unknown => this.unnests.push({ field, expr, depth });
    return this.#add('unnest', `${depth} ${exprKey(expr)}`, [name, type, true], keep);
  }

  #add(
    kind: 'aggregate' | 'window' | 'unnest',
    key: string,
    column: Parameters<Binder['newField']>,
    keep: (field: Field) => unknown,
  ): ColumnRef {
    let field = this.#fields.get(`${kind} ${key}`);
    if (!field) {
      field = this.#binder.newField(...column);
      this.#fields.set(`${kind} ${key}`, field);
      this.kinds.set(field.id, kind);
      keep(field);
    }
    return columnRef(field);
  }
}

const NOUNS = { aggregate: 'An aggregate function', window: 'A window function', unnest: 'unnest' };

export function requireExtraction(scope: Scope, kind: keyof typeof NOUNS): Extraction {
  if (scope.extraction && scope.allows?.includes(kind)) return scope.extraction;
  return fail('PLAN', `${NOUNS[kind]} is not allowed in ${scope.clause}`);
}
