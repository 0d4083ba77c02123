import { fail } from '../../runtime/errors.js';
import { INT32 } from '../../types/sql-type.js';
import type { ColumnId, ColumnRef, Expr } from '../expr.js';
import { columnRef, exprKey, literal, mapOperands } from '../expr-tree.js';
import type { Field, LogicalPlan, Named } from '../plan.js';
import { fieldsOf } from '../plan-tree.js';
import type { Binder } from './binder.js';
import { determines } from './dependencies.js';
import type { ExprNode } from './expr-node.js';
import type { Extraction } from './extraction.js';
import { expandGroupingSets, planGroupingSets } from './grouping-sets.js';
import { nameOutputs, type Output, outputOf, passOn } from './projection.js';
import { replaceLeaves } from './renumber.js';
import { fieldById, fullName } from './scope.js';

/** The distinct keys of a GROUP BY list, and for each grouping set the positions of its keys. */
export interface GroupKeys {
  readonly keys: readonly Output[];
  readonly sets: readonly ReadonlySet<number>[];
}

export function bindGroupKeys<Key>(elements: readonly Key[][], bindKey: (node: Key) => Output): GroupKeys {
  const keys: Output[] = [];
  const [byNode, byText] = [new Map<Key, number>(), new Map<string, number>()];
  const positionOf = (node: Key): number => {
    let position = byNode.get(node);
    if (position === undefined) {
      const key = bindKey(node);
      position = byText.get(exprKey(key.expr)) ?? keys.push(key) - 1;
      byText.set(exprKey(key.expr), position);
      byNode.set(node, position);
    }
    return position;
  };
  return { keys, sets: elements.map((set) => new Set(set.map(positionOf))) };
}

export const bindGroupBy = (nodes: readonly ExprNode[], bindKey: (node: ExprNode) => Output): GroupKeys =>
  bindGroupKeys(expandGroupingSets(nodes), bindKey);

/** An aggregation, and the expressions that are computed above it. */
export class Grouping {
  readonly keys: Named<Expr>[];
  readonly #positions = new Map<string, number>();
  readonly #sets: Set<number>[];
  readonly #input: LogicalPlan;
  readonly #binder: Binder;

  constructor(binder: Binder, input: LogicalPlan, { keys, sets }: GroupKeys) {
    this.#binder = binder;
    this.#input = input;
    this.#sets = sets.map((set) => new Set(set));
    this.keys = nameOutputs(binder, fieldsOf(input), keys).map(({ field, expr }, position) => {
      this.#positions.set(exprKey(expr), position);
      const blanked = sets.some((set) => !set.has(position));
      return { field: blanked ? { ...field, id: binder.newId(), nullable: true } : field, expr };
    });
  }

  /** Rewrites an expression over the input into one over the groups. */
  lift(expr: Expr, whole = true): Expr {
    // A constant within an expression is not the key that happens to equal it.
    const position = whole || expr.kind !== 'literal' ? this.#positions.get(exprKey(expr)) : undefined;
    if (position !== undefined) return columnRef(this.keys[position].field);
    if (expr.kind === 'column') return this.#liftColumn(expr);
    if (expr.kind !== 'subquery') return mapOperands(expr, (operand) => this.lift(operand, false));
    const { test, ...subquery } = expr;
    const lifted = replaceLeaves(subquery, (leaf) => (leaf.kind === 'column' ? this.lift(leaf) : leaf));
    return test ? ({ ...lifted, test: this.lift(test, false) } as Expr) : lifted;
  }

  #liftColumn(column: ColumnRef): Expr {
    const field = fieldById(fieldsOf(this.#input), column.id);
    if (!field) return column;
    if (!this.#isDetermined(field.id)) {
      fail('PLAN', `The column '${fullName(field)}' must be in GROUP BY, or within an aggregate function`);
    }
    for (const set of this.#sets) set.add(this.keys.length);
    this.#positions.set(exprKey(column), this.keys.length);
    this.keys.push(nameOutputs(this.#binder, [field], [outputOf(field)])[0]);
    return column;
  }

  /** Grouping by a table's primary key also groups by the rest of its columns. */
  #isDetermined(id: ColumnId): boolean {
    const grouped = this.keys.flatMap(({ expr }, position) =>
      expr.kind === 'column' && this.#sets.every((set) => set.has(position)) ? [expr.id] : [],
    );
    return determines(this.#input, grouped, id, this.#binder.dependencies);
  }

  /** Call this last: lifting may add keys. */
  plan({ aggregates, groupings: calls }: Extraction): LogicalPlan {
    const positionOf = (key: Expr): number =>
      this.#positions.get(exprKey(key)) ?? fail('PLAN', 'The arguments of grouping must be keys of GROUP BY');
    const groupings = calls.map(({ field, expr }) => ({ field, expr: expr.map(positionOf) }));
    const { keys } = this;
    if (this.#sets.length > 1) {
      return planGroupingSets(this.#binder, this.#input, { keys, sets: this.#sets, aggregates, groupings });
    }
    const plan: LogicalPlan = { kind: 'aggregate', input: this.#input, keys, aggregates };
    if (groupings.length === 0) return plan;
    const zero = ({ field }: { readonly field: Field }): Named<Expr> => ({ field, expr: literal(0, INT32) });
    return { kind: 'project', input: plan, columns: [...fieldsOf(plan).map(passOn), ...groupings.map(zero)] };
  }
}
