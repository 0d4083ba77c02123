import type { AggregateExpr, ColumnId, Expr } from '../../plan/expr.js';
import { columnRef, columnsOf, conjunctsOf, literal } from '../../plan/expr-tree.js';
import type { Aggregate, Branch, LogicalPlan, Named } from '../../plan/plan.js';
import { expressionsOf, fieldsOf, mapInputs } from '../../plan/plan-tree.js';
import type { Value } from '../../runtime/value.js';
import { BOOLEAN } from '../../types/sql-type.js';
import { named, passed, refTo } from '../nodes.js';
import { type Decomposition, decompose, mergeOf } from '../partial-aggregates.js';
import type { OptimizerRule, RuleContext } from '../rule.js';
import { asSuppliedTotals, type SuppliedTotals } from '../supplied-totals.js';

/** Each set is a pipeline to compile. With more, the finest groups are repeated for each set instead. */
const MOST_SEPARATE_SETS = 16;

/**
 *     Aggregate: sum(x); by a or NULL, b or NULL, set       With ab = Aggregate: sum(x); by a, b
 *       Cross join                                     =>     With a = Aggregate: sum(sum); by a, of ab
 *         Scan t                                                Union of ab, a, and Aggregate: sum(sum), of a
 *         Values: the sets of ROLLUP (a, b)
 *
 * The rows are aggregated once, and each grouping set is merged from the smallest one that has all its keys. A group
 * of a set is a union of groups of a finer set, so this holds for aggregates that can be merged. A merge without keys
 * gives its row of NULLs for no input, so the join that would supply that row can go.
 */
export const rollUpGroups: OptimizerRule = {
  name: 'roll_up_groups',
  needs: ['aggregate'],
  adds: ['with', 'union'],
  rewrite(root, context) {
    const visit = (plan: LogicalPlan): LogicalPlan => {
      const supplied = plan.kind === 'project' && asSuppliedTotals(plan);
      if (supplied && givesTotals(supplied, context)) {
        const input = rolledUp(mapInputs(supplied.groups, visit) as Aggregate, context, true);
        return { kind: 'project', input: input as LogicalPlan, columns: supplied.columns };
      }
      const rewritten = mapInputs(plan, visit);
      return (rewritten.kind === 'aggregate' && rolledUp(rewritten, context)) || rewritten;
    };
    return visit(root);
  },
};

/** With `hasTotals`, the sets without keys give a row even for no input: one of NULLs, but for the set's number. */
function rolledUp(plan: Aggregate, context: RuleContext, hasTotals = false): LogicalPlan | undefined {
  const grouping = asGroupingSets(plan);
  const parts = grouping && decompose(plan.aggregates, context);
  if (!grouping || !parts) return undefined;
  return grouping.numbers.length > MOST_SEPARATE_SETS
    ? repeatGroups(plan, grouping, parts, context)
    : cascade(plan, grouping, parts, context, hasTotals);
}

/** Whether the supplied rows are those of just the sets without keys, and those would be merged from others. */
function givesTotals({ groups, totals }: SuppliedTotals, context: RuleContext): boolean {
  const grouping = asGroupingSets(groups);
  if (!grouping || grouping.numbers.length > MOST_SEPARATE_SETS) return false;
  const keyless = grouping.numbers.filter((number) => !grouping.keys.some(({ sets }) => sets.includes(number)));
  const numbering = groups.keys.filter((_, position) => !grouping.keys[position].expr);
  return (
    numbering.length === 1 &&
    numbering[0].field.id === totals.id &&
    keyless.length < grouping.numbers.length &&
    keyless.length === totals.numbers.length &&
    keyless.every((number) => totals.numbers.includes(number)) &&
    decompose(groups.aggregates, context) !== undefined
  );
}

interface GroupingSets {
  readonly input: LogicalPlan;
  readonly numbers: readonly Value[];
  /** For each key of the aggregate: its value, and the sets that have it. The set's own number has no `expr`. */
  readonly keys: readonly { readonly expr?: Expr; readonly sets: readonly Value[] }[];
}

function asGroupingSets(plan: Aggregate): GroupingSets | undefined {
  const join = plan.input;
  if (join.kind !== 'join' || join.type !== 'inner' || conjunctsOf(join.condition).length > 0) return undefined;
  if (join.right.kind !== 'values' || join.right.fields.length !== 1) return undefined;
  const [{ id, type }] = join.right.fields;
  const numbers = join.right.rows.map(([cell]) => (cell.kind === 'literal' ? cell.value : null));
  if (type.kind !== 'int' || numbers.length < 2 || new Set([...numbers, null]).size <= numbers.length) return undefined;
  const keys = plan.keys.map(({ expr }) => {
    if (expr.kind === 'column' && expr.id === id) return { sets: [] };
    const isBlanked = expr.kind === 'case' && expr.branches.length === 1 && isNullLiteral(expr.otherwise);
    const sets = isBlanked && testedValues(expr.branches[0].when, id);
    if (!sets || !numbers.some((number) => sets.includes(number))) return { expr, sets: numbers };
    return { expr: expr.branches[0].result, sets };
  });
  const others = [...keys.flatMap(({ expr }) => expr ?? []), ...expressionsOf({ ...plan, keys: [] })];
  if (keys.every(({ expr }) => expr) || others.some((expr) => columnsOf(expr).has(id))) return undefined;
  return { input: join.left, numbers, keys };
}

const isNullLiteral = (expr: Expr): boolean => expr.kind === 'literal' && expr.value === null;

function testedValues(test: Expr, id: ColumnId): readonly Value[] | undefined {
  const isTested = (expr: Expr): boolean => expr.kind === 'column' && expr.id === id;
  if (test.kind === 'inList') return isTested(test.operand) ? test.values : undefined;
  const isEquality = test.kind === 'comparison' && test.operator === '=' && isTested(test.left);
  return isEquality && test.right.kind === 'literal' ? [test.right.value] : undefined;
}

/** Groups by some of the keys, which are known by their positions. */
interface Level {
  readonly id: number;
  readonly keys: ReadonlyMap<number, Named<Expr>>;
  readonly plan: Aggregate;
}

function levelOf(
  input: LogicalPlan,
  keys: Level['keys'],
  aggregates: readonly Named<AggregateExpr>[],
  context: RuleContext,
  hasTotals = false,
): Level {
  // Grouping by a constant gives no row for no input, as the aggregate that is replaced does.
  const by = keys.size > 0 || hasTotals ? [...keys.values()] : [named(context.newId(), 'all', literal(true, BOOLEAN))];
  return { id: context.newId(), keys, plan: { kind: 'aggregate', input, keys: by, aggregates } };
}

function finestLevel(plan: Aggregate, grouping: GroupingSets, parts: Decomposition, context: RuleContext): Level {
  const keys = grouping.keys.flatMap(({ expr }, position) =>
    expr ? [[position, named(context.newId(), plan.keys[position].field.name, expr)] as const] : [],
  );
  return levelOf(grouping.input, new Map(keys), parts.partials, context);
}

/** A reference to a level, with the columns that it gives for the level's keys and aggregates. */
function read({ id, keys, plan }: Level, context: RuleContext) {
  const renew = <E>({ field, expr }: Named<E>): Named<E> => ({ field: { ...field, id: context.newId() }, expr });
  const [newKeys, states] = [new Map([...keys].map(([at, key]) => [at, renew(key)])), plan.aggregates.map(renew)];
  const sources = [...keys.values(), ...plan.aggregates];
  const columns = [...newKeys.values(), ...states].map(({ field }, at) => ({ field, source: sources[at].field.id }));
  return { input: { kind: 'reference', id, name: 'groups', columns } as LogicalPlan, keys: newKeys, states };
}

function cascade(
  plan: Aggregate,
  grouping: GroupingSets,
  parts: Decomposition,
  context: RuleContext,
  hasTotals: boolean,
): LogicalPlan {
  const levels = [finestLevel(plan, grouping, parts, context)];
  const sets = grouping.numbers.map((number) => ({
    number,
    positions: grouping.keys.flatMap(({ sets }, position) => (sets.includes(number) ? [position] : [])),
  }));
  const merged = new Set<Level>();
  const levelFor = (positions: readonly number[]): Level => {
    const finer = levels.filter(({ keys }) => positions.every((position) => keys.has(position))).at(-1) as Level;
    if (finer.keys.size === positions.length) return finer;
    merged.add(finer);
    const { input, keys, states } = read(finer, context);
    const kept = [...keys].filter(([position]) => positions.includes(position));
    const by = new Map(kept.map(([position, key]) => [position, named(context.newId(), key.field.name, refTo(key))]));
    const merges = states.map((state) => mergeOf(state, context));
    levels.push(levelOf(input, by, merges, context, hasTotals));
    return levels[levels.length - 1];
  };
  const placed = sets
    .sort((a, b) => b.positions.length - a.positions.length)
    .map(({ number, positions }) => ({ number, level: levelFor(positions) }));
  const isShared = (level: Level): boolean =>
    merged.has(level) || placed.filter((set) => set.level === level).length > 1;
  const branches = placed.map(({ number, level }): Branch => {
    const { input, keys, states } = isShared(level)
      ? read(level, context)
      : { input: level.plan, keys: level.keys, states: level.plan.aggregates };
    const values = plan.keys.map(({ field }, position) => {
      const key = keys.get(position);
      return { field, expr: key ? refTo(key) : literal(grouping.keys[position].expr ? null : number, field.type) };
    });
    const columns = [...values, ...parts.finish(states.map(refTo))].map(({ field, expr }) =>
      named(context.newId(), field.name, expr),
    );
    return { plan: { kind: 'project', input, columns }, columns: columns.map(({ field }) => field.id) };
  });
  // A key may have the id of the column that it groups by, and a union's fields must be new.
  const given = fieldsOf(plan).map((field) => (hasTotals ? { ...field, nullable: true } : field));
  const fields = given.map((field) => ({ ...field, id: context.newId() }));
  const columns = given.map((field, index) => ({ field, expr: columnRef(fields[index]) }));
  return levels
    .filter(isShared)
    .reduceRight<LogicalPlan>(
      (input, { id, plan: definition }) => ({ kind: 'with', id, name: 'groups', definition, input }),
      { kind: 'project', input: { kind: 'union', fields, branches }, columns },
    );
}

function repeatGroups(
  plan: Aggregate,
  grouping: GroupingSets,
  parts: Decomposition,
  context: RuleContext,
): LogicalPlan {
  const finest = finestLevel(plan, grouping, parts, context);
  const keys = plan.keys.map(({ field, expr }, position): Named<Expr> => {
    const key = finest.keys.get(position);
    if (!key) return { field, expr };
    if (expr === key.expr || expr.kind !== 'case') return { field, expr: refTo(key) };
    return { field, expr: { ...expr, branches: [{ when: expr.branches[0].when, result: refTo(key) }] } };
  });
  const aggregates = parts.partials.map((partial) => mergeOf(partial, context));
  return {
    kind: 'project',
    input: { kind: 'aggregate', input: { ...plan.input, left: finest.plan } as LogicalPlan, keys, aggregates },
    columns: [...keys.map(({ field }) => passed(field)), ...parts.finish(aggregates.map(refTo))],
  };
}
