// MERGE, and the INSERT statements that look for conflicts.

import { bindPredicate } from '../plan/builder/bind-expr.js';
import { joinOn, marked, planEdit, planInsertNew, planUpsert, type Rule, type Target } from '../plan/builder/edits.js';
import { failAt, within } from '../plan/builder/place.js';
import { compare, isNull, not } from '../plan/builder/predicates.js';
import { requireColumn, type Scope, type ScopeField, scopeOver } from '../plan/builder/scope.js';
import type { Expr } from '../plan/expr.js';
import { columnRef, conjunction, FALSE, TRUE } from '../plan/expr-tree.js';
import type { Field, LogicalPlan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { fail } from '../runtime/errors.js';
import { aliasIn, ChangedTable, positionsByName, readColumns, targetPositions } from './bind-change.js';
import type { InsertContext, MergeActionContext, MergeContext, MergeRuleContext } from './generated/SqlParser.js';
import { placeOf, requireWord } from './lexemes.js';
import { planFactor } from './plan-from.js';
import { readExpr } from './precedence.js';
import { readExprs } from './read-primary.js';
import type { Reader } from './reader.js';
import type { Action } from './statement.js';

/** `rows` has all the table's columns, of which the statement gave those at `positions`. */
export function bindUpsert(
  context: InsertContext,
  changed: ChangedTable,
  rows: LogicalPlan,
  positions: readonly number[],
  reader: Reader,
  base: Scope,
): Action {
  const { binder } = base;
  const clause = context.onConflict();
  if (context.OVERWRITE() || (clause && context._resolution))
    fail('SYNTAX', 'An INSERT may have only one of OVERWRITE, OR REPLACE, OR IGNORE and ON CONFLICT');
  const ignores = context._resolution
    ? requireWord(context._resolution, 'REPLACE', 'IGNORE') === 'IGNORE'
    : clause?._nothing;
  const target = changed.scan(base);
  const named = readColumns(clause?.names() ?? null, reader);
  const keys = named
    ? [targetPositions(target.fields, named)]
    : (changed.table.constraints ?? []).map(({ columns }) => columns);
  if (keys.length === 0 || (keys.length > 1 && !ignores)) {
    const count = keys.length === 0 ? 'no PRIMARY KEY or UNIQUE constraint' : 'several keys';
    fail('PLAN', `'${changed.name.join('.')}' has ${count}, so name the key: ON CONFLICT (columns)`);
  }
  const returning = changed.returning(context.returning(), base);
  if (ignores) {
    const scans = keys.map((key, index) => [index === 0 ? target : changed.scan(base), key] as const);
    return changed.change('merge', planInsertNew(binder, scans, rows, returning));
  }
  const [key] = keys;
  const excluded = fieldsOf(rows).map((field): ScopeField => ({ ...field, qualifier: ['excluded'], merged: true }));
  const scope = scopeOver(base, [...target.fields, ...excluded], 'ON CONFLICT');
  const [assignments, condition] = [clause?.assignments(), clause?.expr()];
  const values = assignments
    ? changed.bindAssignments(assignments, target, scope)
    : new Map(positions.filter((at) => !key.includes(at)).map((at): [number, Expr] => [at, columnRef(excluded[at])]));
  const where = condition ? bindPredicate(readExpr(condition, reader), scope) : undefined;
  return changed.change('merge', planUpsert(binder, target, rows, { key, values, where }, returning));
}

/** Which of the two sides have a row. */
type Match = 'both' | 'source' | 'target';

function matchOf(context: MergeRuleContext): Match {
  if (context._matched) requireWord(context._matched, 'MATCHED');
  const side = context._side && requireWord(context._side, 'SOURCE', 'TARGET');
  if (side && !context.NOT()) failAt(placeOf(context), 'SYNTAX', `BY ${side} needs NOT MATCHED before it`);
  return !context.NOT() ? 'both' : side === 'SOURCE' ? 'target' : 'source';
}

interface Sides {
  readonly changed: ChangedTable;
  readonly target: Target;
  readonly source: readonly Field[];
}

/** `UPDATE SET *` and `INSERT *` take the source's columns by position, or else BY NAME. */
function copiedValues(
  context: MergeActionContext,
  { changed, target, source }: Sides,
  scope: Scope,
): Map<number, Expr> {
  const word = context.WORD();
  const fields = source.filter((field: ScopeField) => !field.merged);
  const byName = word && requireWord(word.symbol, 'NAME', 'POSITION') === 'NAME';
  if (!byName && fields.length !== target.fields.length)
    fail('PLAN', `The source has ${fields.length} columns, but the table has ${target.fields.length}`);
  const positions = byName ? positionsByName(target.fields, fields) : [...fields.keys()];
  return new Map(
    positions.map((position, index) => [position, changed.cast(columnRef(fields[index]), position, scope)]),
  );
}

function insertedValues(context: MergeActionContext, sides: Sides, reader: Reader, scope: Scope): Map<number, Expr> {
  const { changed, target } = sides;
  const [row, word] = [context.row(), context.WORD()];
  if (context.DEFAULT() && word) requireWord(word.symbol, 'VALUES');
  if (!row) return context.DEFAULT() ? new Map() : copiedValues(context, sides, scope);
  const named = readColumns(context.names(), reader);
  const positions = named ? targetPositions(target.fields, named) : [...target.fields.keys()];
  const nodes = readExprs(row.exprs(), reader);
  if (nodes.length !== positions.length)
    fail('PLAN', `INSERT has ${nodes.length} values, but needs ${positions.length}`);
  return new Map(positions.map((position, index) => [position, changed.bindValue(nodes[index], position, scope)]));
}

function bindAction(
  context: MergeActionContext,
  match: Match,
  sides: Sides,
  reader: Reader,
  scope: Scope,
): Omit<Rule, 'when'> {
  const { changed, target } = sides;
  if (context.DO_()) return {};
  if ((context.INSERT() !== null) !== (match === 'source')) {
    fail(
      'PLAN',
      match === 'source' ? 'A row that the table lacks can only be inserted' : 'INSERT needs WHEN NOT MATCHED',
    );
  }
  if (context.DELETE()) return { effect: 'DELETE' };
  if (context.INSERT()) {
    const given = insertedValues(context, sides, reader, scope);
    return {
      effect: 'INSERT',
      values: new Map(target.fields.map((_, at) => [at, given.get(at) ?? changed.defaultAt(at)])),
    };
  }
  const assignments = context.assignments();
  if (!assignments && match === 'target')
    fail('PLAN', 'There is no row of the source here, so UPDATE needs SET and values');
  return {
    effect: 'UPDATE',
    values: assignments ? changed.bindAssignments(assignments, target, scope) : copiedValues(context, sides, scope),
  };
}

export function bindMerge(context: MergeContext, reader: Reader, base: Scope): Action {
  const { binder } = base;
  const changed = new ChangedTable(context.objectName(), aliasIn(context.alias()), true, reader);
  const target = changed.scan(base);
  const rows = planFactor(context.tableFactor(), reader, base);
  const source = fieldsOf(rows);
  const using = (readColumns(context.names(), reader) ?? []).map((column) =>
    within(column.at, () => [requireColumn(target.fields, column), requireColumn(source, column)]),
  );
  const beside = source.map(
    (field): ScopeField => (using.some((pair) => pair[1] === field) ? { ...field, merged: true } : field),
  );
  const visible = { both: [...target.fields, ...beside], source, target: target.fields };
  const on = context.expr();
  const condition = on
    ? bindPredicate(readExpr(on, reader), scopeOver(base, visible.both, 'MERGE'))
    : conjunction(using.map(([own, other]) => compare(binder, '=', columnRef(own), columnRef(other))));

  const matches = context.mergeRule().map(matchOf);
  const [keepsSource, keepsTarget] = [matches.includes('source'), matches.includes('target')];
  const right = marked(binder, rows);
  const input = keepsTarget
    ? joinOn(keepsSource ? 'full' : 'left', target.rows, right, condition)
    : joinOn(keepsSource ? 'left' : 'inner', right, target.rows, condition);
  const lacksTarget = keepsSource ? isNull(columnRef(target.number)) : FALSE;
  const lacksSource = keepsTarget ? isNull(columnRef(fieldsOf(right)[source.length])) : FALSE;
  const tests = { both: conjunction([not(lacksTarget), not(lacksSource)]), source: lacksTarget, target: lacksSource };

  const rules = context.mergeRule().map((rule, index) =>
    within(placeOf(rule), (): Rule => {
      const [match, test] = [matches[index], rule.expr()];
      const scope = scopeOver(base, visible[match], 'MERGE');
      // A condition is evaluated only for the rows of its own kind.
      const branches = [{ when: tests[match], result: test ? bindPredicate(readExpr(test, reader), scope) : TRUE }];
      const when: Expr = { kind: 'case', type: TRUE.type, branches, otherwise: FALSE };
      return { when, ...bindAction(rule.mergeAction(), match, { changed, target, source }, reader, scope) };
    }),
  );
  return changed.change('merge', planEdit(binder, input, target, rules, changed.returning(context.returning(), base)));
}
