import { bindExpr } from '../plan/builder/bind-expr.js';
import { isOuterColumn } from '../plan/builder/binder.js';
import { constantOf, isMomentary } from '../plan/builder/casts.js';
import type { ExprNode } from '../plan/builder/expr-node.js';
import { type JoinKind, join } from '../plan/builder/join.js';
import { requireValues } from '../plan/builder/needed-values.js';
import { failAt, within } from '../plan/builder/place.js';
import { adopt, hasSubquery } from '../plan/builder/renumber.js';
import { innerScope, type Scope, scopeOver } from '../plan/builder/scope.js';
import { select } from '../plan/builder/select.js';
import { alias, oneRow, scan } from '../plan/builder/steps.js';
import { suggestion } from '../plan/builder/suggestion.js';
import { columnsOf, someExpr } from '../plan/expr-tree.js';
import { MAX_JOINED_TABLES } from '../plan/limits.js';
import type { LogicalPlan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { fail } from '../runtime/errors.js';
import { TIMESTAMP } from '../types/sql-type.js';
import type {
  AliasContext,
  JoinContext,
  QueryContext,
  RelationContext,
  RelationsContext,
  SubjectContext,
  TableFactorContext,
  TableNameContext,
} from './generated/SqlParser.js';
import {
  columnNode,
  firstToken,
  isQuoted,
  matchesAnyCase,
  placeOf,
  type ReadingSettings,
  readName,
  readNames,
  readObjectName,
  unquote,
} from './lexemes.js';
import { readExpr } from './precedence.js';
import { readArgument } from './read-call.js';
import { addedClauses, type Reader } from './reader.js';
import type { CatalogEntry, ObjectName, PlanningContext, TableMention } from './statement.js';

export function readMention(context: TableNameContext, settings: ReadingSettings): TableMention {
  const path = context.objectName();
  const name = path ? readObjectName(path, settings) : [unquote(firstToken(context))];
  return { name, quoted: name.length === 1 && isQuoted(firstToken(context)) };
}

export function requireEntry(mention: TableMention, context: PlanningContext): CatalogEntry {
  const found = context.findTable(mention);
  if (found) return found;
  const { name, quoted } = mention;
  const last = name[name.length - 1];
  const known = context.tableNames();
  const similar =
    quoted || !matchesAnyCase(context.settings)
      ? []
      : known.filter((table) => table.toLowerCase() === last.toLowerCase());
  const other =
    similar.length === 1 ? context.findTable({ name: [...name.slice(0, -1), similar[0]], quoted }) : undefined;
  return (
    other ??
    fail(
      'PLAN',
      `No table named '${name.join('.')}'.${suggestion(
        last,
        known.filter((table) => table !== last),
      )}`,
    )
  );
}

function planEntry(entry: CatalogEntry, qualifier: ObjectName, { binder }: Scope): LogicalPlan {
  if (entry.kind === 'view') return alias(adopt(binder, entry.plan), qualifier);
  const plan = scan(binder, entry.source, entry.qualifier ?? qualifier);
  for (const { kind, columns } of entry.constraints ?? []) {
    const fields = columns.map((position) => plan.columns[position].field);
    if (kind === 'unique' && fields.some(({ nullable }) => nullable)) continue;
    binder.dependencies.push({
      key: fields.map(({ id }) => id),
      dependents: plan.columns.map(({ field }) => field.id),
    });
  }
  return plan;
}

export function planTable(mention: TableMention, reader: Reader, scope: Scope): LogicalPlan {
  const { name } = mention;
  for (let table = name.length === 1 ? reader.commonTables : undefined; table; table = table.enclosing) {
    if (table.name === name[0]) return table.read();
  }
  return planEntry(requireEntry(mention, reader.context), name, scope);
}

function planTableFunction(name: string, args: readonly ExprNode[], reader: Reader, scope: Scope): LogicalPlan {
  const unnest = (arg: ExprNode): ExprNode => ({ kind: 'call', name: 'unnest', args: [arg], at: arg.at });
  if (name === 'unnest') {
    if (args.length === 0) fail('PLAN', 'unnest needs an argument');
    return select(scope, oneRow(), { items: args.map(unnest) });
  }
  const tableFunction = reader.context.findTableFunction(name) ?? fail('PLAN', `No table function named '${name}'`);
  const bound = args.map((arg) => bindExpr(arg, scopeOver(scope, [], 'the arguments of a table function')));
  // A series is also a function that gives a list, whose arguments need not be constants.
  const isSeries = name === 'range' || name === 'generate_series';
  const varies = bound.some(
    (arg) => columnsOf(arg).size > 0 || hasSubquery(arg) || someExpr(arg, ({ kind }) => kind === 'parameter'),
  );
  if (isSeries && (varies || bound.some(isMomentary))) {
    // As a table of constants, a series of dates has timestamps.
    const points = args.map((operand, index): ExprNode => {
      return !varies && bound[index].type.kind === 'date' ? { kind: 'cast', operand, type: TIMESTAMP } : operand;
    });
    const list: ExprNode = { kind: 'call', name, args: points };
    return alias(select(scope, oneRow(), { items: [unnest(list)] }), [`${name}()`], ['value']);
  }
  if (bound.some((arg) => columnsOf(arg).size > 0 || hasSubquery(arg) || someExpr(arg, isOuterColumn)))
    fail('PLAN', `The arguments of ${name} must be constants`);
  requireValues(bound, `An argument of ${name}`, false);
  const call = { name, args: bound.map((arg) => constantOf(scope.binder, arg)) };
  const plan = planEntry(tableFunction(call.args), [`${name}()`], scope);
  return plan.kind === 'scan' ? { ...plan, call } : plan;
}

/** A table, or the call of a table function. */
function planNamed(
  table: TableNameContext,
  context: TableFactorContext | SubjectContext,
  reader: Reader,
  scope: Scope,
): LogicalPlan {
  const mention = readMention(table, reader.context.settings);
  if (!context.LP()) return planTable(mention, reader, scope);
  const opened = reader.context.findReader?.(placeOf(table));
  if (opened) {
    for (const [name, type] of opened.parameters) scope.binder.parameter(name, type);
    return planEntry(opened.entry, [`${mention.name.join('.').toLowerCase()}()`], scope);
  }
  const args = (context.arguments()?.argument() ?? []).map((argument) => readArgument(argument, reader));
  if (args.some(({ name }) => name !== undefined)) fail('PLAN', 'The arguments of a table function cannot have names');
  return planTableFunction(
    mention.name.join('.'),
    args.map(({ value }) => value),
    reader,
    scope,
  );
}

/** What DESCRIBE or SUMMARIZE is about. */
export function planSubject(context: SubjectContext, reader: Reader, scope: Scope): LogicalPlan {
  const table = context.tableName();
  if (!table) return reader.planQuery(context.query() as QueryContext, reader, scope);
  return within(placeOf(table), () => planNamed(table, context, reader, scope));
}

function planUnaliased(context: TableFactorContext, reader: Reader, scope: Scope): LogicalPlan {
  const [table, overview] = [context.tableName(), context.overview()];
  if (table) {
    const plan = planNamed(table, context, reader, scope);
    return context.WITH_ORDINALITY_() ? addedClauses(reader, placeOf(context)).withOrdinality(scope, plan) : plan;
  }
  if (overview) return addedClauses(reader, placeOf(context)).planOverview(overview, reader, scope);
  const query = context.bareQuery();
  if (query) return reader.planQuery(query, reader, scope);
  const first = (inner: Scope): LogicalPlan => planRelation(context.relation() as RelationContext, reader, inner);
  const tail = context.queryTail();
  return tail?.children.length ? reader.planTail(first, tail, reader, scope) : first(scope);
}

function planAlias(
  plan: LogicalPlan,
  given: AliasContext | null,
  { context }: Reader,
  hasOrdinality = false,
): LogicalPlan {
  const name = given?.name() ?? given?.bareName();
  if (!given || !name) return plan;
  const names = readNames(given.names(), context.settings);
  if (hasOrdinality && names?.length === fieldsOf(plan).length - 1) names.push('ordinality');
  return alias(plan, [readName(name, context.settings)], names);
}

export function planFactor(context: TableFactorContext, reader: Reader, scope: Scope): LogicalPlan {
  return within(placeOf(context), () => {
    const unaliased = planUnaliased(context, reader, scope);
    let plan = planAlias(unaliased, context.alias(), reader, context.WITH_ORDINALITY_() !== null);
    const sample = context.sample();
    if (sample) plan = addedClauses(reader, placeOf(sample)).planSample(plan, sample, scope);
    for (const clause of context.reshaping()) {
      const { planReshaping } = addedClauses(reader, placeOf(clause));
      plan = within(placeOf(clause), () =>
        planAlias(planReshaping(plan, clause, reader, scope), clause.alias(), reader),
      );
    }
    return plan;
  });
}

/** A table function may read the tables before it, LATERAL or not. */
function mayBeLateral(factor: TableFactorContext): boolean {
  const relation = factor.relation();
  return Boolean(factor.LATERAL() || (factor.tableName() && factor.LP()) || (relation && holdsLateral(relation)));
}

const holdsLateral = (relation: RelationContext): boolean =>
  [relation, ...relation.join()].some((part) => mayBeLateral(part.tableFactor()));

function planRightSide(left: LogicalPlan, seesLeft: boolean, scope: Scope, plan: (scope: Scope) => LogicalPlan) {
  let lateral = false;
  const onCorrelation = (): void => {
    lateral = true;
  };
  const right = plan(seesLeft ? innerScope({ ...scopeOver(scope, fieldsOf(left), 'FROM'), onCorrelation }) : scope);
  return { right, lateral };
}

function joinKind(context: JoinContext): JoinKind {
  const side = context._side?.text?.toLowerCase() as 'left' | 'right' | 'full' | undefined;
  const filter = context.SEMI() ? 'Semi' : context.ANTI() ? 'Anti' : undefined;
  if (!filter) return side ?? (context.OUTER() ? fail('SYNTAX', 'OUTER needs LEFT, RIGHT or FULL before it') : 'inner');
  return side === 'full' ? fail('SYNTAX', 'A semi or an anti join cannot be FULL') : `${side ?? 'left'}${filter}`;
}

export function planJoin(left: LogicalPlan, context: JoinContext, reader: Reader, scope: Scope): LogicalPlan {
  const factor = context.tableFactor();
  const { right, lateral } = planRightSide(left, mayBeLateral(factor), scope, (inner) =>
    planFactor(factor, reader, inner),
  );
  const [condition, names] = [context.expr(), context.names()];
  const natural = context.NATURAL() !== null;
  return within(placeOf(context), () => {
    const asOf = context.ASOF_() ? '>=' : undefined;
    if ((natural || context.CROSS()) && (condition || names))
      fail('SYNTAX', 'A NATURAL or CROSS join takes neither ON nor USING');
    if ((context._side || asOf) && !natural && !condition && !names) fail('SYNTAX', 'This join needs ON or USING');
    const on = condition ? [readExpr(condition, reader)] : [];
    const using = names?.name().map((name) => columnNode([firstToken(name)], reader.context.settings));
    return join(scope, left, right, joinKind(context), { on, using, natural, lateral, asOf });
  });
}

function planRelation(context: RelationContext, reader: Reader, scope: Scope): LogicalPlan {
  const first = planFactor(context.tableFactor(), reader, scope);
  return context.join().reduce((left, next) => planJoin(left, next, reader, scope), first);
}

export function planRelations(context: RelationsContext, reader: Reader, scope: Scope): LogicalPlan {
  const [first, ...others] = context.relation();
  if ([first, ...others].reduce((count, relation) => count + relation.children.length, 0) > MAX_JOINED_TABLES) {
    failAt(placeOf(context), 'LIMIT', `A FROM clause may have at most ${MAX_JOINED_TABLES} tables`);
  }
  return others.reduce(
    (left, relation) => {
      const seesLeft = holdsLateral(relation);
      const { right, lateral } = planRightSide(left, seesLeft, scope, (inner) => planRelation(relation, reader, inner));
      return within(placeOf(relation), () => join(scope, left, right, 'inner', { lateral }));
    },
    planRelation(first, reader, scope),
  );
}
