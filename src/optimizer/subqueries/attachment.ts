import type { ColumnId, Expr, Subquery } from '../../plan/expr.js';
import { columnRef, conjunction, FALSE, isVolatile, literal, mapOperands, TRUE } from '../../plan/expr-tree.js';
import { createField, type Join, type LogicalPlan } from '../../plan/plan.js';
import { columnIdsOf, fieldsOf } from '../../plan/plan-tree.js';
import { readsAny, readsOnly } from '../../plan/properties/equalities.js';
import { mayBeNull } from '../../plan/properties/nullability.js';
import { outerReferencesOf } from '../../plan/properties/outer-references.js';
import { BOOLEAN, INT64 } from '../../types/sql-type.js';
import { copyPlan } from '../copy-plan.js';
import { disjunction, extended, filtered, isNull, joined, named, not, refTo, UNKNOWN } from '../nodes.js';
import { substitute } from '../rewrite.js';
import type { RuleContext } from '../rule.js';
import { isCheapToRepeat, type Shared, share, unshared } from '../sharing.js';

/** An operator's input, to which the operator's subqueries are joined one by one. */
export class Attachment {
  plan: LogicalPlan;
  readonly #context: RuleContext;
  readonly #replaceWithin: (plan: LogicalPlan) => LogicalPlan;
  readonly #shared: Shared[] = [];

  constructor(input: LogicalPlan, context: RuleContext, replaceWithin: (plan: LogicalPlan) => LogicalPlan) {
    this.plan = input;
    this.#context = context;
    this.#replaceWithin = replaceWithin;
  }

  /** Must be put around whatever reads `plan`. */
  enclose(reader: LogicalPlan): LogicalPlan {
    return this.#shared.reduce((input, shared) => shared.enclose(input), reader);
  }

  /**
   * The expression over the joined columns. If the reader only asks whether it is `tested` (true for a filter, false
   * under one NOT), NULL need not be told from the other truth value.
   */
  replace(expr: Expr, tested?: boolean): Expr {
    switch (expr.kind) {
      case 'and':
      case 'or':
        return mapOperands(expr, (operand) => this.replace(operand, tested));
      case 'not':
        if (tested === true && expr.operand.kind === 'subquery' && expr.operand.form === 'any') {
          const { found, unknown } = this.#quantify(expr.operand, true);
          return conjunction([found, ...unknown].map(not));
        }
        return mapOperands(expr, (operand) => this.replace(operand, tested === undefined ? undefined : !tested));
      case 'subquery':
        return this.#replaceSubquery(expr, tested);
      default:
        return mapOperands(expr, (operand) => this.replace(operand));
    }
  }

  #replaceSubquery(subquery: Subquery, tested: boolean | undefined): Expr {
    if (subquery.form === 'exists') return this.#mark(this.#replaceWithin(withoutIdleTop(subquery.plan)), TRUE);
    if (subquery.form === 'scalar') {
      this.#join(joined('single', this.plan, this.#replaceWithin(subquery.plan), []));
      return columnRef(fieldsOf(subquery.plan)[0]);
    }
    const { found, unknown } = this.#quantify(subquery, tested !== true);
    if (tested === false || unknown.length === 0) return disjunction([found, ...unknown]);
    const branches = [
      { when: found, result: TRUE },
      { when: disjunction(unknown), result: UNKNOWN },
    ];
    return { kind: 'case', type: BOOLEAN, branches, otherwise: FALSE };
  }

  /** `found` says whether the test is true for some row. Any of `unknown` says that it is NULL for some row. */
  #quantify(subquery: Subquery, wantsUnknown: boolean): { found: Expr; unknown: Expr[] } {
    const test = this.#settle(this.replace(subquery.test as Expr), columnIdsOf(subquery.plan));
    const rows = this.#replaceWithin(subquery.plan);
    const both = joined('inner', this.plan, rows, []);
    const isNullable = (expr: Expr): boolean => mayBeNull(expr, both, this.#context.trustFacts);
    if (!wantsUnknown || !isNullable(test)) return { found: this.#mark(rows, test), unknown: [] };

    const shared = isCheapToRepeat(rows) ? unshared(rows) : share(rows, 'subquery', this.#context);
    this.#shared.push(shared);
    const markCopy = (inner: readonly Expr[], condition: Expr): Expr => {
      const { plan, columns } = copyPlan(filtered(shared.plan, inner), this.#context);
      return this.#mark(plan, substitute(condition, columns));
    };
    const found = this.#mark(shared.plan, test);
    const sides = test.kind === 'comparison' ? [test.left, test.right] : [];
    const inner = sides.find((side) => readsAny(side, columnIdsOf(rows)) && readsOnly(side, columnIdsOf(rows)));
    const outer = sides.find((side) => !readsAny(side, columnIdsOf(rows)));
    if (!inner || !outer) return { found, unknown: [markCopy([], isNull(test))] };

    // A comparison is NULL when either side is. Asked apart, neither question compares every row with every row.
    const unknown: Expr[] = [];
    if (isNullable(inner)) unknown.push(markCopy([isNull(inner)], TRUE));
    if (isNullable(outer)) unknown.push(conjunction([isNull(outer), markCopy([], TRUE)]));
    return { found, unknown };
  }

  /** A volatile operand has one value for each outer row, not one for each row that it is compared with. */
  #settle(expr: Expr, inner: ReadonlySet<ColumnId>): Expr {
    if (!isVolatile(expr)) return expr;
    if (readsAny(expr, inner)) return mapOperands(expr, (operand) => this.#settle(operand, inner));
    const column = named(this.#context.newId(), 'operand', expr);
    this.plan = extended(this.plan, [column]);
    return refTo(column);
  }

  #mark(rows: LogicalPlan, condition: Expr): Expr {
    const marker = createField(this.#context.newId(), 'found', BOOLEAN, false);
    const oneSuffices = condition === TRUE && outerReferencesOf(rows).size === 0;
    const right: LogicalPlan = oneSuffices ? { kind: 'limit', input: rows, fetch: literal(1, INT64) } : rows;
    this.#join({ ...joined('mark', this.plan, right, [condition]), marker });
    return columnRef(marker);
  }

  #join(join: Join): void {
    this.plan = outerReferencesOf(join.right).size > 0 ? { ...join, lateral: true } : join;
  }
}

/** Takes off the operators that cannot change whether a plan has a row. */
function withoutIdleTop(plan: LogicalPlan): LogicalPlan {
  const keepsOne = (fetch: Expr | undefined): boolean =>
    !fetch || (fetch.kind === 'literal' && Number(fetch.value) > 0);
  switch (plan.kind) {
    case 'project':
    case 'window':
      return withoutIdleTop(plan.input);
    case 'sort':
    case 'limit':
      return keepsOne(plan.fetch) && !('skip' in plan && plan.skip) ? withoutIdleTop(plan.input) : plan;
    case 'aggregate':
      return plan.keys.length > 0 ? withoutIdleTop(plan.input) : { kind: 'values', fields: [], rows: [[]] };
    default:
      return plan;
  }
}
