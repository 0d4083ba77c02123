// The arguments of read_csv and its like. They are evaluated before the statement is bound, since binding cannot wait for files.

import { bindExpr } from '../plan/builder/bind-expr.js';
import { bindTwice } from '../plan/builder/binder.js';
import { constantOf } from '../plan/builder/casts.js';
import type { ExprNode, LiteralNode } from '../plan/builder/expr-node.js';
import { failAt, within } from '../plan/builder/place.js';
import { rootScope, scopeOver } from '../plan/builder/scope.js';
import type { Literal } from '../plan/expr.js';
import type { ArgumentContext, TableFactorContext, TableNameContext } from './generated/SqlParser.js';
import type { ParsedStatement } from './index.js';
import { placeOf } from './lexemes.js';
import { showingPlaces } from './location.js';
import { planQuery, planTail } from './plan-query.js';
import { readArgument } from './read-call.js';
import type { Reader } from './reader.js';
import type { PlanningContext } from './statement.js';

export interface ReaderArguments {
  readonly source: Literal;
  readonly options: readonly (readonly [name: string, value: Literal])[];
}

type ParameterValue = (name: string) => Pick<LiteralNode, 'value' | 'type'>;

/** DuckDB writes `name = value`, which the grammar takes for a comparison. */
function nameAndValue(context: ArgumentContext, reader: Reader): { name?: string; value: ExprNode } {
  const argument = readArgument(context, reader);
  const { name, value } = argument;
  if (name !== undefined || value.kind !== 'binary' || value.operator !== '=') return argument;
  return value.left.kind === 'column' ? { name: value.left.path.join('.'), value: value.right } : argument;
}

function withValues<Part>(part: Part, valueNamed: ParameterValue): Part {
  if (Array.isArray(part)) return part.map((item) => withValues(item, valueNamed)) as Part;
  const node = part as ExprNode | undefined;
  if (typeof part !== 'object' || !node || node.kind === 'literal') return part;
  if (node.kind === 'parameter') return within(node.at, () => ({ kind: 'literal', ...valueNamed(node.name) }) as Part);
  if (node.kind === 'column' || node.kind === 'subquery' || node.kind === 'exists')
    failAt(node.at, 'PLAN', 'The arguments of a reader must be constants or parameters. Text stands in single quotes');
  return Object.fromEntries(Object.entries(node).map(([key, inner]) => [key, withValues(inner, valueNamed)])) as Part;
}

export function readerArguments(
  { script }: ParsedStatement,
  call: TableNameContext,
  context: PlanningContext,
  valueNamed: ParameterValue,
): ReaderArguments {
  const reader = { context, mentions: [], planQuery, planTail };
  const evaluate = (node: ExprNode): Literal =>
    bindTwice(context, 0, new Map(), (binder) =>
      within(node.at, () =>
        constantOf(binder, bindExpr(withValues(node, valueNamed), scopeOver(rootScope(binder), [], 'FROM'))),
      ),
    ).result;
  return showingPlaces(script, () => {
    const given = (call.parent as TableFactorContext).arguments()?.argument() ?? [];
    const [first, ...rest] = given.map((argument) => nameAndValue(argument, reader));
    if (!first || first.name !== undefined)
      failAt(placeOf(call), 'PLAN', `The first argument of ${call.getText()} must be a path or a list of paths`);
    const unnamed = "Options need names, as in delimiter => ';'. Several paths go in a list: ['a.csv', 'b.csv']";
    return {
      source: evaluate(first.value),
      options: rest.map(({ name, value }) => [name ?? failAt(value.at, 'PLAN', unnamed), evaluate(value)]),
    };
  });
}
