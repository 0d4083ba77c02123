import type { Binder } from '../plan/builder/binder.js';
import { failAt, within } from '../plan/builder/place.js';
import { copyPlan } from '../plan/builder/renumber.js';
import type { Scope } from '../plan/builder/scope.js';
import { branchOf, conform } from '../plan/builder/set-operation.js';
import { alias } from '../plan/builder/steps.js';
import type { Field, LogicalPlan, Reference } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { fail } from '../runtime/errors.js';
import type { CommonTableContext, WithClauseContext } from './generated/SqlParser.js';
import { placeOf, readName, readNames } from './lexemes.js';
import { planPrimary, planSetOperations } from './plan-query.js';
import type { CommonTable, Reader } from './reader.js';

function reference(binder: Binder, id: number, name: string, fields: readonly Field[]): Reference {
  return {
    kind: 'reference',
    id,
    name,
    columns: fields.map((field) => ({ field: { ...field, id: binder.newId() }, source: field.id })),
  };
}

const withTable = (reader: Reader, name: string, read: () => LogicalPlan, shared?: CommonTable['shared']): Reader => ({
  ...reader,
  commonTables: { name, read, shared, enclosing: reader.commonTables },
});

function countMentions({ mentions }: Reader, wanted: string, from: number, to: number): number {
  return mentions.filter(({ name, at }) => at >= from && at <= to && name.length === 1 && name[0] === wanted).length;
}

/** `seed UNION [ALL] step`, where the step reads the table itself. The seed settles the columns' types. */
function planRecursive(
  context: CommonTableContext,
  name: string,
  reader: Reader,
  scope: Scope,
): LogicalPlan | undefined {
  const query = context.query();
  const tail = query.queryTail();
  const operations = tail.setOperation();
  const last = operations.at(-1);
  if (!last?.setOperator().UNION() || countMentions(reader, name, placeOf(last), last.stop?.stop ?? 0) === 0)
    return undefined;
  if (tail.children.length > operations.length)
    fail('PLAN', 'A recursive query cannot have ORDER BY or LIMIT of its own');
  const { binder } = scope;
  const body = (inner: Reader): LogicalPlan => {
    const first = planSetOperations(
      planPrimary(query.queryPrimary(), inner, scope),
      operations.slice(0, -1),
      inner,
      scope,
    );
    const seed = alias(first, [name], readNames(context.names(), reader.context.settings));
    const id = binder.newId();
    const fields = fieldsOf(seed).map((field) => ({ ...field, id: binder.newId(), nullable: true }));
    const step = planPrimary(
      last.queryPrimary(),
      withTable(inner, name, () => reference(binder, id, name, fields)),
      scope,
    );
    if (fieldsOf(step).length !== fields.length) {
      fail(
        'PLAN',
        `The two parts of '${name}' must have as many columns, but have ${fields.length} and ${fieldsOf(step).length}`,
      );
    }
    const cast = conform(
      binder,
      step,
      fieldsOf(step),
      fields.map(({ type }) => type),
    );
    return {
      kind: 'recursive',
      id,
      name,
      fields,
      seed: branchOf(seed),
      step: branchOf(cast),
      distinct: !last.setOperator().ALL(),
    };
  };
  return planWith(query.withClause(), reader, scope, body);
}

function planDefinition(
  context: CommonTableContext,
  name: string,
  recursive: boolean,
  reader: Reader,
  scope: Scope,
): LogicalPlan {
  const plan = recursive ? planRecursive(context, name, reader, scope) : undefined;
  return (
    plan ??
    alias(reader.planQuery(context.query(), reader, scope), [name], readNames(context.names(), reader.context.settings))
  );
}

/** Tells whether `plan` reads a column of any enclosing query. */
function watchingCorrelation(scope: Scope, plan: (scope: Scope) => LogicalPlan): [LogicalPlan, correlated: boolean] {
  let correlated = false;
  const watched = (level: Scope | undefined): Scope | undefined =>
    level && {
      ...level,
      outer: watched(level.outer),
      onCorrelation: () => {
        correlated = true;
        level.onCorrelation?.();
      },
    };
  return [plan({ ...scope, outer: watched(scope.outer) }), correlated];
}

/** A table that is read once, or that depends on an enclosing row, stands where it is read. Others are computed once. */
export function planWith(
  context: WithClauseContext | null,
  outer: Reader,
  scope: Scope,
  body: (reader: Reader) => LogicalPlan,
): LogicalPlan {
  if (!context) return body(outer);
  const { binder } = scope;
  const recursive = context.RECURSIVE() !== null;
  if (recursive && outer.context.settings.recursiveQueries === false)
    failAt(placeOf(context), 'PLAN', 'Recursive queries are turned off');
  const end = context.parent?.stop?.stop ?? Number.POSITIVE_INFINITY;
  const shared: { id: number; name: string; definition: LogicalPlan }[] = [];
  const names = new Set<string>();
  let reader = outer;
  for (const table of context.commonTable()) {
    const name = readName(table.name(), reader.context.settings);
    if (names.has(name)) failAt(placeOf(table), 'PLAN', `WITH has two tables named '${name}'`);
    names.add(name);
    const [definition, correlated] = within(placeOf(table), () =>
      watchingCorrelation(scope, (watched) => planDefinition(table, name, recursive, reader, watched)),
    );
    if (correlated || countMentions(reader, name, table.stop?.stop ?? 0, end) < 2) {
      let reads = 0;
      reader = withTable(reader, name, () => (reads++ === 0 ? definition : copyPlan(binder, definition)));
    } else {
      const id = binder.newId();
      shared.push({ id, name, definition });
      reader = withTable(reader, name, () => reference(binder, id, name, fieldsOf(definition)), shared.at(-1));
    }
  }
  return shared.reduceRight((input: LogicalPlan, table) => ({ kind: 'with', ...table, input }), body(reader));
}
