import type { ColumnId, ColumnRef } from '../../plan/expr.js';
import type { Field, LogicalPlan } from '../../plan/plan.js';
import { columnIdsOf, fieldsOf, inputsOf } from '../../plan/plan-tree.js';
import { definitionsOf } from '../../plan/properties/definitions.js';
import { copyPlan } from '../copy-plan.js';
import { refTo } from '../nodes.js';
import { substitute } from '../rewrite.js';
import type { RuleContext } from '../rule.js';
import { isRepeatable, type Shared, share, unshared } from '../sharing.js';

/** A larger plan is computed once and kept, so that copies of copies cannot multiply. */
const MOST_COPIED_NODES = 24;

/** Rows that each belong to one combination of outer values. `columns` says where they hold each outer column. */
export interface Bound {
  readonly plan: LogicalPlan;
  readonly columns: ReadonlyMap<ColumnId, ColumnRef>;
}

/** The left side of a lateral join, and the columns of it that the right side reads. */
export class OuterRows {
  readonly columns: ReadonlyMap<ColumnId, ColumnRef>;
  readonly #context: RuleContext;
  #left: Shared;
  #source: LogicalPlan | undefined;

  constructor(left: LogicalPlan, columns: readonly ColumnRef[], context: RuleContext) {
    this.#left = unshared(left);
    this.columns = new Map(columns.map((column) => [column.id, column]));
    this.#context = context;
  }

  /** The left side, to be read after the last call of `domain`. */
  get plan(): LogicalPlan {
    return this.#left.plan;
  }

  enclose(join: LogicalPlan): LogicalPlan {
    return this.#left.enclose(join);
  }

  /** Each combination of the outer values once, under new ids. */
  domain(): Bound {
    this.#source ??= this.#chooseSource();
    const copy = copyPlan(this.#source, this.#context);
    const fields = fieldsOf(this.#source);
    const outer = [...this.columns.values()];
    const keys = outer.map((column) => ({
      field: { ...(fields.find(({ id }) => id === column.id) as Field), id: this.#context.newId() },
      expr: substitute(column, copy.columns),
    }));
    return {
      plan: { kind: 'aggregate', input: copy.plan, keys, aggregates: [] },
      columns: new Map(outer.map(({ id }, index) => [id, refTo(keys[index])])),
    };
  }

  #chooseSource(): LogicalPlan {
    const source = narrowestSource(this.plan, [...this.columns.keys()]);
    if (isRepeatable(source) && countNodes(source) <= MOST_COPIED_NODES) return source;
    this.#left = share(this.plan, 'outer', this.#context);
    return this.plan;
  }
}

/** Looks below the operators that only add columns, as the joins of earlier subqueries do. */
function narrowestSource(plan: LogicalPlan, ids: readonly ColumnId[]): LogicalPlan {
  if (plan.kind === 'join' && (plan.type === 'mark' || plan.type === 'single' || plan.type === 'left')) {
    if (ids.every((id) => columnIdsOf(plan.left).has(id))) return narrowestSource(plan.left, ids);
  }
  if (plan.kind === 'project') {
    const isPassed = (id: ColumnId): boolean => {
      const definition = definitionsOf(plan).get(id);
      return definition?.kind === 'column' && definition.id === id;
    };
    if (ids.every(isPassed)) return narrowestSource(plan.input, ids);
  }
  return plan;
}

function countNodes(plan: LogicalPlan): number {
  return inputsOf(plan).reduce((count, input) => count + countNodes(input), 1);
}
