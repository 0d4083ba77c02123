import type { Expr } from '../plan/expr.js';
import { literal, mapOperands, operandsOf } from '../plan/expr-tree.js';
import type { LogicalPlan } from '../plan/plan.js';
import { expressionsOf, inputsOf, mapExpressions, mapInputs } from '../plan/plan-tree.js';
import type { TableSource } from '../plan/table-source.js';
import type { Value } from '../runtime/value.js';

/** Every node, those of subqueries included, each after all that lie below it. */
export function nodesOf(root: LogicalPlan): LogicalPlan[] {
  const ordered: LogicalPlan[] = [];
  const opened = new Set<LogicalPlan>();
  const pending = [{ plan: root, isReady: false }];
  for (let step = pending.pop(); step; step = pending.pop()) {
    const { plan, isReady } = step;
    if (isReady) ordered.push(plan);
    if (opened.has(plan)) continue;
    opened.add(plan);
    pending.push({ plan, isReady: true });
    for (const input of inputsOf(plan)) pending.push({ plan: input, isReady: false });
    const exprs = [...expressionsOf(plan)];
    const seen = new Set<Expr>();
    for (let expr = exprs.pop(); expr; expr = exprs.pop()) {
      if (expr.kind === 'literal' || expr.kind === 'column' || seen.has(expr)) continue;
      seen.add(expr);
      if (expr.kind === 'subquery') pending.push({ plan: expr.plan, isReady: false });
      for (const operand of operandsOf(expr)) exprs.push(operand);
    }
  }
  return ordered;
}

/** The tables that a plan reads. */
export function sourcesOf(plan: LogicalPlan): TableSource[] {
  return [...new Set(nodesOf(plan).flatMap((node) => (node.kind === 'scan' ? [node.source] : [])))];
}

function rewrite(
  root: LogicalPlan,
  changeNode: (node: LogicalPlan) => LogicalPlan,
  changeExpr: (expr: Expr) => Expr,
): LogicalPlan {
  const plans = new Map<LogicalPlan, LogicalPlan>();
  const exprs = new Map<Expr, Expr>();
  const done = (plan: LogicalPlan): LogicalPlan => plans.get(plan) as LogicalPlan;
  const visit = (expr: Expr): Expr => {
    let result = exprs.get(expr);
    if (!result) {
      result = changeExpr(mapOperands(expr, visit));
      if (result.kind === 'subquery' && done(result.plan) !== result.plan)
        result = { ...result, plan: done(result.plan) };
      exprs.set(expr, result);
    }
    return result;
  };
  for (const node of nodesOf(root)) {
    plans.set(node, changeNode(mapExpressions(mapInputs(node, done), visit)));
  }
  return done(root);
}

/** Replaces each node, from the bottom up. Gives the same plan if none changes. */
export function mapNodes(plan: LogicalPlan, change: (node: LogicalPlan) => LogicalPlan): LogicalPlan {
  return rewrite(plan, change, (expr) => expr);
}

/** Puts values, which have the parameters' types, in their places. */
export function withLiterals(plan: LogicalPlan, values: Readonly<Record<string, Value>>): LogicalPlan {
  const fill = (expr: Expr): Expr =>
    expr.kind === 'parameter' && Object.hasOwn(values, expr.name) ? literal(values[expr.name], expr.type) : expr;
  return rewrite(plan, (node) => node, fill);
}
