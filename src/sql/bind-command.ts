// Binds every statement but a query. It is loaded when the first one comes, and handed in through the context.

import { bindExpr } from '../plan/builder/bind-expr.js';
import { failAt } from '../plan/builder/place.js';
import { hasSubquery } from '../plan/builder/renumber.js';
import { requireColumn, type Scope, scopeOver } from '../plan/builder/scope.js';
import type { LogicalPlan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { fail } from '../runtime/errors.js';
import { bindDelete, bindInsert, bindUpdate, requireTable } from './bind-change.js';
import { bindCreate, tableFromPlan } from './bind-definition.js';
import { bindDrop, bindReset, bindSet, bindShow } from './bind-session.js';
import { bindStatementTree } from './bind-statement.js';
import { readCopyOptions, readFileClauses } from './file-clauses.js';
import * as tree from './generated/SqlParser.js';
import { firstToken, isQuoted, placeOf, readName, readObjectName, textOf, unquote } from './lexemes.js';
import { planSubject, planTable } from './plan-from.js';
import { readExprs } from './read-primary.js';
import { readType } from './read-type.js';
import { addedClauses, type Reader } from './reader.js';
import type { Action, Statement } from './statement.js';

function bindSelectInto(context: tree.QueryContext, reader: Reader, scope: Scope): Action {
  const block = context.queryPrimary().simpleQuery()?.select() as tree.SelectContext;
  const name = readObjectName(block._into as tree.ObjectNameContext, reader.context.settings);
  return tableFromPlan(
    { name, orReplace: false, ifNotExists: false },
    reader.planQuery(context, { ...reader, selectInto: block }, scope),
  );
}

function bindCopy(context: tree.CopyContext, reader: Reader, scope: Scope): Action {
  const table = context.objectName();
  const plan: LogicalPlan = table
    ? planTable(
        { name: readObjectName(table, reader.context.settings), quoted: isQuoted(firstToken(table)) },
        reader,
        scope,
      )
    : reader.planQuery(context.query() as tree.QueryContext, reader, scope);
  const misplaced = context.fileClause().find((clause) => clause.LOCATION() || clause.ORDER());
  if (misplaced) failAt(placeOf(misplaced), 'SYNTAX', 'COPY takes only STORED AS, PARTITIONED BY and OPTIONS');
  const listed = context.copyOptions();
  const { format, options, ...clauses } = listed
    ? readCopyOptions(listed, reader)
    : readFileClauses(context.fileClause(), reader);
  const partitionBy = clauses.partitionBy.map(
    (name) => requireColumn(fieldsOf(plan), { kind: 'column', path: [name], folded: true }).name,
  );
  return {
    kind: 'copy',
    plan,
    path: unquote(context._path as NonNullable<typeof context._path>),
    format,
    partitionBy,
    options,
  };
}

function bindExecute(context: tree.ExecuteContext, reader: Reader, scope: Scope): Action {
  const args = readExprs(context.exprs(), reader).map((node) => bindExpr(node, scopeOver(scope, [], 'EXECUTE')));
  if (args.some(hasSubquery) || scope.binder.parameterTypes.size > 0)
    fail('PLAN', 'The arguments of EXECUTE must be constants');
  return { kind: 'execute', name: readName(context.name(), reader.context.settings), args };
}

function bindDescribe(context: tree.DescribeContext, reader: Reader, scope: Scope): Action {
  const plan = planSubject(context.subject(), reader, scope);
  return { kind: 'describe', columns: fieldsOf(plan).map(({ name, type, nullable }) => ({ name, type, nullable })) };
}

export function bindCommand(context: tree.StatementContext, text: string, reader: Reader, scope: Scope): Action {
  const [node] = context.children;
  const { settings } = reader.context;
  if (node instanceof tree.QueryContext) return bindSelectInto(node, reader, scope);
  if (node instanceof tree.InsertContext) return bindInsert(node, reader, scope);
  if (node instanceof tree.UpdateContext) return bindUpdate(node, reader, scope);
  if (node instanceof tree.DeleteRowsContext) return bindDelete(node, reader, scope);
  if (node instanceof tree.MergeContext) return addedClauses(reader, placeOf(node)).bindMerge(node, reader, scope);
  if (node instanceof tree.CreateContext)
    return bindCreate(node, text.slice(placeOf(node), (node.stop?.stop ?? 0) + 1), reader, scope);
  if (node instanceof tree.DropContext) return bindDrop(node, settings);
  if (node instanceof tree.TruncateContext) return { kind: 'truncate', ...requireTable(node.objectName(), reader) };
  if (node instanceof tree.CopyContext) return bindCopy(node, reader, scope);
  if (node instanceof tree.ExecuteContext) return bindExecute(node, reader, scope);
  if (node instanceof tree.DeallocateContext) return { kind: 'deallocate', name: readName(node.name(), settings) };
  if (node instanceof tree.SetSettingContext) return bindSet(node);
  if (node instanceof tree.ResetSettingContext) return bindReset(node);
  if (node instanceof tree.ShowContext) return bindShow(node, settings);
  if (node instanceof tree.OverviewContext)
    return { kind: 'query', plan: addedClauses(reader, placeOf(node)).planOverview(node, reader, scope) };
  return bindDescribe(node as tree.DescribeContext, reader, scope);
}

export function bindExplain(context: tree.ExplainContext, text: string, reader: Reader): Statement {
  const explain = {
    mode: 'plan' as 'plan' | 'analyze' | 'code',
    verbose: false,
    format: undefined as string | undefined,
  };
  const tokens = context._words.filter(({ type }) => type !== tree.SqlParser.COMMA);
  for (let index = 0; index < tokens.length; index++) {
    const word = textOf(tokens[index]).toLowerCase();
    const value = tokens[index + 1] && unquote(tokens[index + 1]).toLowerCase();
    const isSwitched = ['true', 'false', 'on', 'off'].includes(value);
    const isOn = value !== 'false' && value !== 'off';
    if (word === 'format' && value) explain.format = value;
    else if (word === 'verbose') explain.verbose = isOn;
    else if (word === 'analyze' || word === 'code') explain.mode = isOn ? word : explain.mode;
    else
      failAt(
        tokens[index].start,
        'SYNTAX',
        `Expected ANALYZE, VERBOSE, CODE, FORMAT or a statement, but found '${tokens[index].text}'`,
      );
    if (word === 'format' || isSwitched) index++;
  }
  if (context.statement().explain()) failAt(placeOf(context.statement()), 'PLAN', 'EXPLAIN cannot be explained');
  const statement = bindStatementTree(context.statement(), text, reader);
  return { kind: 'explain', ...explain, statement, parameters: statement.parameters, guesses: statement.guesses };
}

export function bindPrepare(context: tree.PrepareContext, text: string, reader: Reader): Statement {
  const { settings } = reader.context;
  const declared = context.type_().map((type, index) => [String(index + 1), readType(type, settings)] as const);
  const statement = bindStatementTree(context.statement(), text, reader, declared);
  return { kind: 'prepare', name: readName(context.name(), settings), statement, parameters: [] };
}
