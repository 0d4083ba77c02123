import { bindTwice, listParameters } from '../plan/builder/binder.js';
import { within } from '../plan/builder/place.js';
import { extentOf } from '../plan/builder/renumber.js';
import { rootScope } from '../plan/builder/scope.js';
import { MAX_PLAN_DEPTH } from '../plan/limits.js';
import { fail } from '../runtime/errors.js';
import type { SqlType } from '../types/sql-type.js';
import { ExplainContext, PrepareContext, QueryContext, type StatementContext } from './generated/SqlParser.js';
import { placeOf } from './lexemes.js';
import type { Reader } from './reader.js';
import type { Action, Commands, Statement } from './statement.js';

export function isCommand({ children: [node] }: StatementContext): boolean {
  return !(node instanceof QueryContext) || !!node.queryPrimary().simpleQuery()?.select()?._into;
}

export function bindStatementTree(
  context: StatementContext,
  text: string,
  reader: Reader,
  declared: readonly (readonly [string, SqlType])[] = [],
): Statement {
  const [node] = context.children;
  const commands = reader.context.commands as Commands;
  if (node instanceof ExplainContext) return commands.bindExplain(node, text, reader);
  if (node instanceof PrepareContext) return commands.bindPrepare(node, text, reader);
  return within(placeOf(context), () => {
    const { result, binder } = bindTwice(
      reader.context,
      0,
      declared,
      (inner): Action =>
        isCommand(context)
          ? commands.bindCommand(context, text, reader, rootScope(inner))
          : { kind: 'query', plan: reader.planQuery(node as QueryContext, reader, rootScope(inner)) },
    );
    // A short text cannot be too deep, and is spared the walk.
    if (text.length > 4 * MAX_PLAN_DEPTH && 'plan' in result && result.plan) extentOf(result.plan);
    const parameters = listParameters(binder.parameterTypes);
    const { size: used } = binder.usedParameters;
    if (declared.length > 0 && (used !== declared.length || used !== parameters.length)) {
      fail(
        'PLAN',
        `PREPARE gives the types of $1 to $${declared.length}, which must be just the parameters that are used`,
      );
    }
    return { ...result, parameters, guesses: binder.guesses, isMomentary: binder.isMomentary };
  });
}
