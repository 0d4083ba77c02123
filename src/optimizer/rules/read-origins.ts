import { originFunctions } from '../../functions/scalar/row-origin.js';
import type { Expr } from '../../plan/expr.js';
import { columnRef, mapOperands } from '../../plan/expr-tree.js';
import type { Field, LogicalPlan } from '../../plan/plan.js';
import { inputsOf, mapExpressions, mapInputs } from '../../plan/plan-tree.js';
import { subqueriesOf } from '../../plan/properties/subqueries.js';
import type { StreamSource } from '../../plan/table-source.js';
import type { OptimizerRule, RuleContext } from '../rule.js';

interface OriginSource extends StreamSource {
  /** The same rows with a last column for each of `originFunctions`. A source that has these gives itself. */
  withOrigins(): StreamSource;
}

/**
 *     Project: input_file_name()        Project: file_name
 *       Scan file                 =>      Scan file: file_name
 *
 * The column is carried up through the operators that keep each row's identity.
 */
export const readOrigins: OptimizerRule = {
  name: 'read_origins',
  needs: ['scan'],
  rewrite: (root, context) => (readsFiles(root) ? replaceCalls(root, context) : undefined),
};

function readsFiles(plan: LogicalPlan): boolean {
  if (plan.kind === 'scan') return 'withOrigins' in plan.source;
  return inputsOf(plan).some(readsFiles) || subqueriesOf(plan).some((subquery) => readsFiles(subquery.plan));
}

function replaceCalls(root: LogicalPlan, context: RuleContext): LogicalPlan {
  const plan = mapInputs(root, (input) => replaceCalls(input, context));
  let [input] = inputsOf(plan).length === 1 ? inputsOf(plan) : [];
  const replace = (expr: Expr): Expr => {
    if (expr.kind === 'subquery') {
      const inner = replaceCalls(expr.plan, context);
      return mapOperands(inner === expr.plan ? expr : { ...expr, plan: inner }, replace);
    }
    const origin = expr.kind === 'call' ? originFunctions.indexOf(expr.fn) : -1;
    const found = origin >= 0 && input && expose(input, origin, context);
    if (!found) return mapOperands(expr, replace);
    input = found.plan;
    return columnRef(found.field);
  };
  const replaced = mapExpressions(plan, replace);
  return input ? mapInputs(replaced, () => input) : replaced;
}

/** The plan with one of the origin columns among its own. */
function expose(
  plan: LogicalPlan,
  origin: number,
  context: RuleContext,
): { plan: LogicalPlan; field: Field } | undefined {
  if (plan.kind === 'scan') {
    if (!('withOrigins' in plan.source)) return undefined;
    const source = (plan.source as OriginSource).withOrigins();
    const position = source.schema.length - originFunctions.length + origin;
    const known = plan.columns.find((column) => column.position === position);
    const field = known?.field ?? { ...source.schema[position], id: context.newId(), qualifier: [] };
    return { plan: known ? plan : { ...plan, source, columns: [...plan.columns, { field, position }] }, field };
  }
  if (!['filter', 'project', 'sort', 'limit', 'window', 'unnest', 'join'].includes(plan.kind)) return undefined;
  const sides =
    plan.kind === 'join' && plan.type !== 'inner' ? (plan.type === 'full' ? [] : [plan.left]) : inputsOf(plan);
  const candidates = sides.map((side) => expose(side, origin, context));
  const [found, other] = candidates.filter((candidate) => candidate !== undefined);
  if (!found || other) return undefined;
  const { field } = found;
  const exposed = mapInputs(plan, (input) => (input === sides[candidates.indexOf(found)] ? found.plan : input));
  if (exposed.kind !== 'project' || exposed.columns.some((column) => column.field.id === field.id))
    return { plan: exposed, field };
  return { plan: { ...exposed, columns: [...exposed.columns, { field, expr: columnRef(field) }] }, field };
}
