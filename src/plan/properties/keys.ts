import type { ColumnId, Expr } from '../expr.js';
import { conjunctsOf } from '../expr-tree.js';
import type { Join, LogicalPlan, Named } from '../plan.js';
import { columnIdsOf } from '../plan-tree.js';
import type { StreamSource } from '../table-source.js';
import { isInvariant, splitCondition } from './equalities.js';

const isAtMostOne = (fetch: Expr | undefined): boolean =>
  fetch?.kind === 'literal' && (fetch.value === 0 || fetch.value === 1);

/** True only if that holds whatever the tables hold. */
export function hasAtMostOneRow(plan: LogicalPlan): boolean {
  return isUniqueOn(plan, [], false);
}

export function hasExactlyOneRow(plan: LogicalPlan): boolean {
  switch (plan.kind) {
    case 'values':
      return plan.rows.length === 1;
    case 'aggregate':
      return plan.keys.length === 0;
    case 'project':
    case 'window':
    case 'with':
      return hasExactlyOneRow(plan.input);
    default:
      return false;
  }
}

/** True only if no two rows agree on all of these columns, where NULL agrees with NULL. */
export function isUniqueOn(plan: LogicalPlan, columnIds: Iterable<ColumnId>, trustFacts: boolean): boolean {
  return new Agreement(columnIds, trustFacts).settle(plan);
}

/** Like `isUniqueOn`, but also takes a file's column for a key if it seems to number the rows. No result may rest on it. */
export function seemsUniqueOn(plan: LogicalPlan, columnIds: Iterable<ColumnId>): boolean {
  return new Agreement(columnIds, 'footers').settle(plan);
}

/** Whether what is known of the tables in memory counts or, beyond that, what the footers of files suggest. */
type Trust = boolean | 'footers';

/** By its footers, it has no NULL and a range of just as many values as there are rows. */
function seemsToNumberRows(source: StreamSource, position: number): boolean {
  const { hasNulls, min = 0, max = Infinity, distinctCount = Infinity } = source.facts?.(position) ?? {};
  const span = max - min + 1;
  return hasNulls === false && span === source.estimatedRows && distinctCount > span / 2;
}

/** The columns on which two rows surely agree if they agree on the given ones. */
export function determinedBy(
  plan: LogicalPlan,
  columnIds: Iterable<ColumnId>,
  trustFacts: boolean,
): ReadonlySet<ColumnId> {
  const agreement = new Agreement(columnIds, trustFacts);
  agreement.settle(plan);
  return agreement.columns;
}

/** Whether no left row of a join can match two right rows. */
export function matchesAtMostOnce(join: Join, trust: Trust): boolean {
  const keys = splitCondition(join).keys.flatMap(({ right }) => (right.kind === 'column' ? [right.id] : []));
  return new Agreement(keys, trust).settle(join.right);
}

/** Takes two rows that agree on some columns, and follows keys and equalities to all else that they must share. */
class Agreement {
  readonly #columns: Set<ColumnId>;
  /** The nodes of which both rows stem from the same row. */
  readonly #sameRow = new Set<LogicalPlan>();
  readonly #trust: Trust;

  constructor(columns: Iterable<ColumnId>, trust: Trust) {
    this.#columns = new Set(columns);
    this.#trust = trust;
  }

  get columns(): ReadonlySet<ColumnId> {
    return this.#columns;
  }

  settle(plan: LogicalPlan): boolean {
    for (let before = -1; before < this.#columns.size; ) {
      before = this.#columns.size;
      if (this.#visit(plan)) return true;
    }
    return false;
  }

  #visit(plan: LogicalPlan): boolean {
    if (this.#sameRow.has(plan)) return true;
    if (!this.#isSameRow(plan)) return false;
    this.#sameRow.add(plan);
    for (const id of columnIdsOf(plan)) this.#columns.add(id);
    return true;
  }

  #isSameRow(plan: LogicalPlan): boolean {
    switch (plan.kind) {
      case 'scan': {
        const { source } = plan;
        if (this.#trust === 'footers' && source.kind === 'stream') {
          return plan.columns.some(
            ({ field, position }) => this.#columns.has(field.id) && seemsToNumberRows(source, position),
          );
        }
        if (!this.#trust || plan.source.kind !== 'memory') return false;
        const table = plan.source.current();
        return plan.columns.some(({ field, position }) => this.#columns.has(field.id) && table.facts(position).unique);
      }
      case 'values':
        return plan.rows.length <= 1;
      case 'filter':
        this.#followEqualities(plan.predicate);
        return this.#visit(plan.input);
      case 'project':
        this.#followCopies(plan.columns);
        return this.#visit(plan.input);
      case 'aggregate': {
        const sameGroup = (): boolean => plan.keys.every(({ field }) => this.#columns.has(field.id));
        this.#followCopies(plan.keys);
        return sameGroup() || this.#visit(plan.input);
      }
      case 'join':
        return this.#isSameJoinedRow(plan);
      case 'sort':
      case 'limit':
        return isAtMostOne(plan.fetch) || this.#visit(plan.input);
      case 'window':
      case 'with':
        return this.#visit(plan.input);
      default:
        return false;
    }
  }

  #isSameJoinedRow(join: Join): boolean {
    if (join.type === 'full' || join.lateral) return false;
    if (join.type === 'inner') this.#followEqualities(join.condition);
    const left = this.#visit(join.left);
    if (join.type === 'inner') return this.#visit(join.right) && left;
    return left && (join.type !== 'left' || matchesAtMostOnce(join, this.#trust));
  }

  #followCopies(columns: readonly Named<Expr>[]): void {
    for (const { field, expr } of columns) {
      if (this.#agreesOn(expr)) this.#columns.add(field.id);
      else if (expr.kind === 'column' && this.#columns.has(field.id)) this.#columns.add(expr.id);
    }
  }

  #followEqualities(predicate: Expr): void {
    for (const conjunct of conjunctsOf(predicate)) {
      if (conjunct.kind !== 'comparison' || (conjunct.operator !== '=' && conjunct.operator !== 'same')) continue;
      const { left, right } = conjunct;
      if (left.kind === 'column' && this.#agreesOn(right)) this.#columns.add(left.id);
      if (right.kind === 'column' && this.#agreesOn(left)) this.#columns.add(right.id);
    }
  }

  #agreesOn(expr: Expr): boolean {
    return expr.kind === 'column' ? this.#columns.has(expr.id) : expr.kind !== 'subquery' && isInvariant(expr);
  }
}
