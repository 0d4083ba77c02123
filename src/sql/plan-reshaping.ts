// PIVOT, UNPIVOT, samples, WITH ORDINALITY, SUMMARIZE and DESCRIBE.

import type { ExprNode } from '../plan/builder/expr-node.js';
import { fewValues, type PivotKey, pivot, valueNodes, valuesOfKey } from '../plan/builder/pivot.js';
import { failAt, within } from '../plan/builder/place.js';
import { sample } from '../plan/builder/sample.js';
import type { Scope } from '../plan/builder/scope.js';
import { distinct } from '../plan/builder/steps.js';
import { describe, summarize } from '../plan/builder/summarize.js';
import { unpivot } from '../plan/builder/unpivot.js';
import type { LogicalPlan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { outerReferencesOf } from '../plan/properties/outer-references.js';
import { fail } from '../runtime/errors.js';
import type * as tree from './generated/SqlParser.js';
import { firstToken, numberNode, placeOf, readName, readNames, requireWord, stringNode, textOf } from './lexemes.js';
import { planFactor, planSubject } from './plan-from.js';
import { readExpr } from './precedence.js';
import { readItems } from './read-items.js';
import { readExprs } from './read-primary.js';
import type { Reader } from './reader.js';
import type { Token } from './tokens.js';

/** Runs a part of the statement on its own, within the common tables that are in sight. */
function findValues(part: LogicalPlan, at: number, reader: Reader): ExprNode[] {
  let plan = part;
  for (let table = reader.commonTables; table; table = table.enclosing) {
    if (table.shared) plan = { kind: 'with', ...table.shared, input: plan };
  }
  const { findValues: find } = reader.context;
  if (!find) fail('PLAN', 'There are no rows here in which PIVOT could find its values. List them with IN.');
  if (outerReferencesOf(plan).size > 0)
    fail('PLAN', 'PIVOT cannot find its values in rows that depend on an enclosing query. List them with IN.');
  return valueNodes(plan, find(plan, at));
}

/** Among a pivot's values, a bare name is a string. */
function asValue(node: ExprNode): ExprNode {
  if (node.kind === 'alias') return { ...node, operand: asValue(node.operand) };
  if (node.kind === 'tuple') return { ...node, items: node.items.map(asValue) };
  return node.kind === 'column' && node.path.length === 1 ? stringNode(node.path[0], node.at) : node;
}

function readKey(
  input: LogicalPlan,
  expr: tree.ExprContext,
  listed: tree.PivotValuesContext | null,
  reader: Reader,
  scope: Scope,
): PivotKey {
  const [key, at] = [readExpr(expr, reader), placeOf(expr)];
  return within(at, () => {
    if (!listed) return { key, values: findValues(valuesOfKey(scope, input, key), at, reader), found: true };
    const query = listed.bareQuery();
    if (!query) {
      const spelled = {
        ...reader,
        context: { ...reader.context, settings: { ...reader.context.settings, foldNames: false } },
      };
      const folded = readItems(listed.selectItems(), reader);
      const values = readItems(listed.selectItems(), spelled).map((node, index) => {
        const other = folded[index];
        return asValue(node.kind === 'alias' && other.kind === 'alias' ? { ...node, name: other.name } : node);
      });
      return { key, values };
    }
    const plan = reader.planQuery(query, reader, scope);
    if (fieldsOf(plan).length !== 1) fail('PLAN', 'The query that gives the values of PIVOT must have one column');
    return { key, values: findValues(fewValues(scope, distinct(plan)), at, reader) };
  });
}

const readGroups = (context: tree.ExprsContext | null, reader: Reader): ExprNode[] | undefined =>
  context ? readExprs(context, reader) : undefined;

export function planPivot(context: tree.PivotContext, reader: Reader, scope: Scope): LogicalPlan {
  const input = planFactor(context.tableFactor(), reader, scope);
  const keys = context.pivotKey().map((key) => readKey(input, key.expr(), key.pivotValues(), reader, scope));
  const [results, groupBy] = [readItems(context.selectItems(), reader), readGroups(context.exprs(), reader)];
  return within(placeOf(context), () => pivot(scope, input, { keys, results, groupBy }));
}

export function planUnpivot(context: tree.UnpivotContext, reader: Reader, scope: Scope): LogicalPlan {
  const { settings } = reader.context;
  const input = planFactor(context.tableFactor(), reader, scope);
  for (const [index, word] of context.WORD().entries())
    requireWord(word.symbol, ...(index === 0 ? ['NAME'] : ['VALUE', 'VALUES']));
  const [name = 'name', ...others] = context.name().map((part) => readName(part, settings));
  const values = readNames(context.names(), settings) ?? (others.length > 0 ? others : ['value']);
  const on = readItems(context.selectItems(), reader);
  return within(placeOf(context), () => unpivot(scope, input, { on, name, values }));
}

/** The standard's forms, which follow a table. */
export function planReshaping(
  input: LogicalPlan,
  context: tree.ReshapingContext,
  reader: Reader,
  scope: Scope,
): LogicalPlan {
  const { settings } = reader.context;
  const items = readItems(context.selectItems(), reader);
  if (context.PIVOTED_()) {
    const lists = context.pivotValues();
    const keys = context.expr().map((expr, index) => readKey(input, expr, lists[index], reader, scope));
    return pivot(scope, input, { keys, results: items, groupBy: readGroups(context.exprs(), reader) });
  }
  const treatment = context._treatment;
  if (treatment) requireWord(treatment, 'INCLUDE', 'EXCLUDE');
  const names = context.name().map((name) => readName(name, settings));
  const [name, values] = [names[names.length - 1], readNames(context.names(), settings) ?? [names[0]]];
  return unpivot(scope, input, { on: items, name, values, includeNulls: treatment?.text?.toUpperCase() === 'INCLUDE' });
}

function readAmount(token: Token): ExprNode {
  const [text, at] = [textOf(token), token.start];
  return /^[$?]/.test(text) ? { kind: 'parameter', name: text.slice(1), at } : numberNode(text, at, {});
}

export function planSample(input: LogicalPlan, context: tree.SampleContext, scope: Scope): LogicalPlan {
  const size = context.sampleSize() as tree.SampleSizeContext;
  const sign = size.OPERATOR();
  if (sign) requireWord(sign.symbol, '%', 'PERCENT', 'ROWS');
  if (context._method) requireWord(context._method, 'RESERVOIR', 'BERNOULLI', 'SYSTEM');
  const method = context._method?.text?.toUpperCase();
  const isShare = sign !== null || size.PERCENT_() !== null;
  if (!isShare && method && method !== 'RESERVOIR')
    failAt(
      placeOf(size),
      'PLAN',
      `A ${method} sample needs a percentage. Write ${firstToken(size).text} PERCENT, or use RESERVOIR for rows.`,
    );
  const unit = !isShare ? 'rows' : method === 'RESERVOIR' ? 'exactPercent' : 'percent';
  const seed = context._seed ? readAmount(context._seed) : undefined;
  return within(placeOf(context), () => sample(scope, input, { unit, size: readAmount(firstToken(size)), seed }));
}

export function planOverview(context: tree.OverviewContext, reader: Reader, scope: Scope): LogicalPlan {
  const input = planSubject(context.subject(), reader, scope);
  return within(placeOf(context), () => (context.SUMMARIZE_() ? summarize : describe)(scope, input));
}
