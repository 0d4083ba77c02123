import type { Expr } from '../../plan/expr.js';
import { columnRef, comparison, conjunction, conjunctsOf, exprKey, literal } from '../../plan/expr-tree.js';
import { createField, type Join, type LogicalPlan } from '../../plan/plan.js';
import { columnIdsOf } from '../../plan/plan-tree.js';
import { linkReferences } from '../../plan/properties/definitions.js';
import { asKeyPair, type KeyPair, splitCondition } from '../../plan/properties/equalities.js';
import { estimateRows } from '../../plan/properties/estimates.js';
import { INT32 } from '../../types/sql-type.js';
import { sameType } from '../../types/type-name.js';
import { isPure } from '../expressions/junctions.js';
import { joined } from '../nodes.js';
import { rewriteUp } from '../rewrite.js';
import type { OptimizerRule, RuleContext } from '../rule.js';

/**
 *     Inner join: a = x OR a = y         Inner join: a = (x or y, by n) AND n = the first alternative that holds
 *       Scan l                     =>      Scan l
 *       Scan r                             Cross join of Scan r and Values n: 0, 1
 *
 * A side is repeated for each alternative, under that alternative's key, and the join then has a key to hash. A pair
 * of rows counts only for the first alternative that it meets, so it comes once. A side whose rows the join keeps or
 * marks is never repeated: it must have the same key in all alternatives.
 */
export const hashAlternatives: OptimizerRule = {
  name: 'hash_alternatives',
  needs: ['join'],
  rewrite(root, context) {
    linkReferences(root);
    return rewriteUp(root, (plan) => {
      if (plan.kind !== 'join' || plan.type === 'full' || splitCondition(plan).keys.length > 0) return plan;
      for (const conjunct of conjunctsOf(plan.condition)) {
        const hashed = conjunct.kind === 'or' && isPure(conjunct) && hash(plan, conjunct, conjunct.operands, context);
        if (hashed) return hashed;
      }
      return plan;
    });
  },
};

const numberOf = (index: number): Expr => literal(index, INT32);

function hash(join: Join, either: Expr, arms: readonly Expr[], context: RuleContext): Join | undefined {
  if (Math.min(estimateRows(join.left), estimateRows(join.right)) <= arms.length) return undefined;
  const pairs: KeyPair[] = [];
  for (const arm of arms) {
    const pair = conjunctsOf(arm)
      .map((conjunct) => asKeyPair(conjunct, columnIdsOf(join.left)))
      .find((found) => found?.operator === '=' && sameType(found.left.type, (pairs[0] ?? found).left.type));
    if (!pair) return undefined;
    pairs.push(pair);
  }
  const varies = (side: 'left' | 'right'): boolean => new Set(pairs.map((pair) => exprKey(pair[side]))).size > 1;
  if (varies('left') && join.type !== 'inner') return undefined;

  const numbers: Expr[] = [];
  const [left, right] = (['left', 'right'] as const).map((side) => {
    const keys = pairs.map((pair) => pair[side]);
    if (!varies(side)) return { plan: join[side], key: keys[0] };
    const field = createField(context.newId(), 'alternative', INT32, false);
    const number = columnRef(field);
    numbers.push(number);
    const values: LogicalPlan = { kind: 'values', fields: [field], rows: keys.map((_, index) => [numberOf(index)]) };
    const branches = keys.slice(1).map((result, at) => ({ when: comparison('=', number, numberOf(at + 1)), result }));
    const key: Expr = { kind: 'case', type: keys[0].type, branches, otherwise: keys[0] };
    return { plan: joined('inner', join[side], values, []), key };
  });
  if (numbers.length === 0) return undefined;
  const branches = arms.map((when, index) => ({ when, result: numberOf(index) }));
  const first: Expr = { kind: 'case', type: INT32, branches, otherwise: numberOf(-1) };
  const condition = conjunction([
    comparison('=', left.key, right.key),
    ...numbers.slice(1).map((number) => comparison('=', numbers[0], number)),
    ...conjunctsOf(join.condition).map((part) => (part === either ? comparison('=', numbers[0], first) : part)),
  ]);
  return { ...join, left: left.plan, right: right.plan, condition };
}
