// Other ways to say VALUES and LIMIT, for when their expressions need a row to be evaluated on.

import { BUILT_IN } from '../../functions/registry.js';
import type { Expr, SortKey } from '../../plan/expr.js';
import { comparison, literal } from '../../plan/expr-tree.js';
import type { Limit, LogicalPlan, Values } from '../../plan/plan.js';
import { fail } from '../../runtime/errors.js';
import { INT64, UINT64 } from '../../types/sql-type.js';
import { disjunction, filtered, isNull, named, ONE_ROW, ranking, refTo } from '../nodes.js';
import type { RuleContext } from '../rule.js';

export function valuesAsUnion({ fields, rows }: Values, context: RuleContext): LogicalPlan {
  const branches = rows.map((row) => {
    const columns = row.map((expr, index) => named(context.newId(), fields[index].name, expr));
    const plan: LogicalPlan = { kind: 'project', input: { ...ONE_ROW }, columns };
    return { plan, columns: columns.map(({ field }) => field.id) };
  });
  return { kind: 'union', fields, branches };
}

/** The rows are numbered in the order of the sort below, and filtered by that number. */
export function limitByRowNumber(limit: Limit, context: RuleContext): LogicalPlan {
  const { input, skip, fetch } = limit;
  if (input.kind === 'project') {
    return { ...input, input: limitByRowNumber({ ...limit, input: input.input }, context) };
  }
  for (const count of [skip, fetch]) {
    if (count?.kind === 'literal' && Number(count.value) < 0)
      fail('EXECUTION', 'LIMIT and OFFSET must not be negative');
  }
  const sort = input.kind === 'sort' && !input.fetch ? input : undefined;
  const orderBy: readonly SortKey[] = sort?.keys ?? [];
  const number = named(context.newId(), 'row_number', ranking('row_number'));
  const numbered: LogicalPlan = {
    kind: 'window',
    input: sort?.input ?? input,
    partitionBy: [],
    orderBy,
    functions: [number],
  };
  const kept = filtered(numbered, bounds(refTo(number), skip, fetch));
  return sort ? { ...sort, input: kept } : kept;
}

function bounds(number: Expr, skip: Expr | undefined, fetch: Expr | undefined): Expr[] {
  const known = (count: Expr | undefined): number | null | undefined => {
    if (count && count.kind !== 'literal') return undefined;
    return (count?.value ?? null) === null ? null : Math.min(Number(count?.value), 2 ** 51);
  };
  const [skipped, fetched] = [known(skip), known(fetch)];
  if (skipped !== undefined && fetched !== undefined) {
    const after = skipped ? [comparison('>', number, literal(skipped, UINT64))] : [];
    return fetched === null ? after : [...after, comparison('<=', number, literal((skipped ?? 0) + fetched, UINT64))];
  }
  const zero = literal(0, INT64);
  const args: Expr[] = [
    { kind: 'cast', type: INT64, operand: number, lenient: true },
    { kind: 'coalesce', type: INT64, operands: skip ? [skip, zero] : [zero, zero] },
  ];
  const fn = BUILT_IN.find('scalar', '-') ?? fail('INTERNAL', 'Subtraction is not registered');
  const { detail } =
    fn.resolve(
      args.map(({ type }) => ({ type, nullable: true })),
      { timeZone: null },
    ) ?? {};
  const place: Expr = { kind: 'call', type: INT64, fn, args, detail };
  const after = comparison('>', place, zero);
  return fetch ? [after, disjunction([isNull(fetch), comparison('<=', place, fetch)])] : [after];
}
