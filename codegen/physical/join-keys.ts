import type { ColumnId, Expr } from '../../src/plan/expr.js';
import { columnsOf, conjunctsOf, isVolatile } from '../../src/plan/expr-tree.js';
import type { Join, LogicalPlan } from '../../src/plan/plan.js';
import { columnIdsOf } from '../../src/plan/plan-tree.js';
import { castCanFail } from '../values/cast.js';

export interface JoinKey {
  readonly left: Expr;
  readonly right: Expr;
  /** NULL matches NULL. */
  readonly nullSafe: boolean;
}

/** Splits a join's condition into its equalities between the two sides, and the rest. */
export function splitCondition({ left, right, condition }: Join): { keys: JoinKey[]; residual: Expr[] } {
  const readsOnly = (expr: Expr, side: LogicalPlan): boolean => {
    const columns = [...columnsOf(expr)];
    return columns.length > 0 && columns.every((id) => columnIdsOf(side).has(id));
  };
  const keys: JoinKey[] = [];
  const residual: Expr[] = [];
  for (const conjunct of conjunctsOf(condition)) {
    if (
      conjunct.kind === 'comparison' &&
      (conjunct.operator === '=' || conjunct.operator === 'same') &&
      !isVolatile(conjunct)
    ) {
      const [first, second] = readsOnly(conjunct.left, left)
        ? [conjunct.left, conjunct.right]
        : [conjunct.right, conjunct.left];
      if (readsOnly(first, left) && readsOnly(second, right)) {
        keys.push({ left: first, right: second, nullSafe: conjunct.operator === 'same' });
        continue;
      }
    }
    residual.push(conjunct);
  }
  return { keys, residual };
}

/** The column whose very values an expression gives, if there is one. */
export function sameValuesAs(expr: Expr): ColumnId | undefined {
  if (expr.kind === 'column') return expr.id;
  const isWidening = expr.kind === 'cast' && expr.type.kind === 'int' && expr.operand.type.kind === 'int';
  return isWidening && !castCanFail(expr.operand.type, expr.type) ? sameValuesAs(expr.operand) : undefined;
}

/**
 * Given that rows of `plan` are wanted only for some values of a column, finds the scanned columns whose rows are
 * then wanted only for those values too.
 */
export function scannedOrigins(plan: LogicalPlan, id: ColumnId | undefined): ColumnId[] {
  if (id === undefined || !columnIdsOf(plan).has(id)) return [];
  switch (plan.kind) {
    case 'scan':
      return [id];
    case 'filter':
    case 'unnest':
    case 'with':
      return scannedOrigins(plan.input, id);
    case 'sort':
      return plan.fetch ? [] : scannedOrigins(plan.input, id);
    case 'project':
    case 'aggregate': {
      const named = (plan.kind === 'project' ? plan.columns : plan.keys).find(({ field }) => field.id === id);
      return named ? scannedOrigins(plan.input, sameValuesAs(named.expr)) : [];
    }
    case 'union': {
      const position = plan.fields.findIndex((field) => field.id === id);
      return plan.branches.flatMap((branch) => scannedOrigins(branch.plan, branch.columns[position]));
    }
    case 'join':
      return joinOrigins(plan, id);
    default:
      return [];
  }
}

function joinOrigins(join: Join, id: ColumnId): ColumnId[] {
  const isLeft = columnIdsOf(join.left).has(id);
  if (join.type === 'full' || (!isLeft && join.type !== 'inner')) return [];
  const [own, other] = isLeft ? (['left', 'right'] as const) : (['right', 'left'] as const);
  // The other side's rows with unwanted keys could match only rows that are unwanted.
  // That does not go for NULLs, which a filter may let through on one side and stop on the other.
  const twin = splitCondition(join).keys.find(
    (key) =>
      sameValuesAs(key[own]) === id &&
      key[other].type.kind === key[own].type.kind &&
      (!key.nullSafe || join.type === 'inner' || join.type === 'semi'),
  );
  // A side that is kept across the rounds of a recursion must hold the rows that any round may want.
  const within = (side: 'left' | 'right', column: ColumnId | undefined): ColumnId[] =>
    join.kept && side === join.build ? [] : scannedOrigins(join[side], column);
  const twinOrigins = twin && join.type !== 'single' ? within(other, sameValuesAs(twin[other])) : [];
  const origins = within(own, id);
  // Past a join that keeps unmatched rows, thinning the other side alone would hand wrong rows to what lies between.
  return join.type === 'inner' || join.type === 'semi' || origins.length > 0 ? [...origins, ...twinOrigins] : [];
}
