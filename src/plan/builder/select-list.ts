import { fail } from '../../runtime/errors.js';
import { typeName } from '../../types/type-name.js';
import type { Expr } from '../expr.js';
import { columnRef } from '../expr-tree.js';
import type { Field } from '../plan.js';
import { bindExpr } from './bind-expr.js';
import { getField } from './calls.js';
import { forEachColumn, nameAfterColumn } from './column-choice.js';
import type { ColumnNode, ExprNode, WildcardNode } from './expr-node.js';
import { nameOf } from './naming.js';
import { failAt, within } from './place.js';
import { type Output, outputOf, requireFewColumns } from './projection.js';
import {
  failUnknownColumn,
  fieldById,
  fieldFinder,
  hasQualifier,
  resolveColumn,
  type Scope,
  type ScopeField,
} from './scope.js';
import { suggestion } from './suggestion.js';
import { bindUnnestItem, isUnnest } from './unnest.js';

export interface SelectItem extends Output {
  readonly at?: number;
  readonly aliased?: boolean;
}

/** ILIKE without an escape, by the usual greedy match that goes back only to the last `%`. */
function matchesPattern(text: string, pattern: string): boolean {
  const [letters, wanted] = [[...text.toLowerCase()], [...pattern.toLowerCase()]];
  let [at, next, star, mark] = [0, 0, -1, 0];
  while (at < letters.length) {
    if (wanted[next] === '%') [star, mark] = [next++, at];
    else if (wanted[next] === '_' || wanted[next] === letters[at]) [at, next] = [at + 1, next + 1];
    else if (star < 0) return false;
    else [at, next] = [++mark, star + 1];
  }
  return wanted.slice(next).every((letter) => letter === '%');
}

/** `struct.*` stands for these as if they were columns. */
type Starred = ScopeField & { readonly expr?: Expr };

function membersOf(node: ExprNode, scope: Scope): Starred[] {
  const struct = bindExpr(node, scope);
  if (struct.type.kind !== 'struct')
    fail('TYPE', `Only a table or a struct may stand before .*, not ${typeName(struct.type)}`);
  return struct.type.fields.map(({ name, type }) => ({
    ...scope.binder.newField(name, type, true),
    expr: getField(scope, struct, name),
  }));
}

function fieldsUnder({ qualifier, struct }: WildcardNode, scope: Scope): readonly Starred[] {
  if (struct) return membersOf(struct, scope);
  if (!qualifier) return scope.fields.filter((field) => !field.merged);
  for (const anyCase of [false, true]) {
    const fields = scope.fields.filter((field) => hasQualifier(field, qualifier, anyCase));
    if (fields.length > 0) return fields;
  }
  const column: ColumnNode = { kind: 'column', path: qualifier, folded: true };
  if (resolveColumn(scope, column)) return membersOf(column, scope);
  const tables = scope.fields.map((field) => field.qualifier.join('.'));
  return fail('PLAN', `No table named '${qualifier.join('.')}' in FROM.${suggestion(qualifier.join('.'), tables)}`);
}

export function expandWildcard(node: WildcardNode, scope: Scope): Output[] {
  const fields = fieldsUnder(node, scope);
  const choose = <T>(choices: readonly T[] = [], columnOf: (choice: T) => ColumnNode): Map<Field, T> => {
    const chosen = new Map<Field, T>();
    for (const choice of choices) {
      const column = columnOf(choice);
      const [name, qualifier] = [column.path[column.path.length - 1], column.path.slice(0, -1)];
      const owned = qualifier.length > 0 ? fields.filter((field) => hasQualifier(field, qualifier)) : fields;
      let found = owned.filter((field) => field.name === name);
      if (found.length === 0 && column.folded)
        found = owned.filter((field) => field.name.toLowerCase() === name.toLowerCase());
      if (found.length === 0) failUnknownColumn(fields, column);
      if (chosen.has(found[0])) fail('PLAN', `The column '${name}' is named twice after *`);
      for (const field of found) chosen.set(field, choice);
    }
    return chosen;
  };
  const excluded = choose(node.exclude, (column) => column);
  const replaced = choose(node.replace, ({ name }) => ({ kind: 'column', path: [name], folded: true }));
  const renamed = choose(node.rename, ({ column }) => column);
  return fields
    .filter((field) => !excluded.has(field) && (node.pattern === undefined || matchesPattern(field.name, node.pattern)))
    .map((field) => {
      const [replacement, name] = [replaced.get(field), renamed.get(field)?.name];
      if (!replacement && name === undefined && !field.expr) return outputOf(field);
      return {
        expr: replacement ? bindExpr(replacement, scope) : (field.expr ?? columnRef(field)),
        name: name ?? field.name,
        qualifier: [],
      };
    });
}

/** The column that an expression merely names, if it does. */
function namedField(node: ExprNode, scope: Scope): Field | undefined {
  if (node.kind === 'field') return fieldById(scope.fields, node.id);
  const match = node.kind === 'column' ? resolveColumn(scope, node) : undefined;
  return match?.members.length === 0 ? match.field : undefined;
}

export function bindItem(node: ExprNode, scope: Scope): SelectItem {
  const expr = bindExpr(node, scope);
  const { at } = node;
  if (node.kind === 'alias') return { expr, name: node.name, qualifier: node.qualifier ?? [], at, aliased: true };
  const field = namedField(node, scope);
  return { expr, name: field?.name ?? nameOf(node, scope), qualifier: field?.qualifier ?? [], at };
}

function bindItems(node: ExprNode, scope: Scope): SelectItem[] {
  const { at } = node;
  const [operand, alias] = node.kind === 'alias' ? [node.operand, node.name] : [node];
  const placed = (bind: () => Output[]): SelectItem[] => within(at, bind).map((item) => ({ ...item, at }));
  if (node.kind === 'wildcard') return placed(() => expandWildcard(node, scope));
  return forEachColumn(scope, (inner) => {
    const items = isUnnest(operand) ? placed(() => bindUnnestItem(operand, alias, inner)) : [bindItem(node, inner)];
    const column = inner.repetition?.current;
    if (!column || items.length > 1) return items;
    const qualifier = node.kind === 'columns' ? column.qualifier : [];
    return [{ ...items[0], name: nameAfterColumn(column, alias), qualifier }];
  }).flat();
}

export function bindSelectList(nodes: readonly ExprNode[], scope: Scope): SelectItem[] {
  const items: SelectItem[] = [];
  const find = fieldFinder(scope.fields);
  for (const [position, node] of nodes.entries()) {
    const passed = node.kind === 'field' && find(node.id);
    const inner = scope.aliases ? { ...scope, aliases: { ...scope.aliases, before: position } } : scope;
    if (passed) items.push(outputOf(passed));
    else for (const item of bindItems(node, inner)) items.push(item);
    requireFewColumns(items.length);
  }
  const emptied = items.length === 0 && scope.fields.length > 0 && nodes.find(({ kind }) => kind === 'wildcard');
  return emptied ? failAt(emptied.at, 'PLAN', 'No column is left in the select list') : items;
}
