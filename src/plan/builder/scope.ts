import { fail } from '../../runtime/errors.js';
import type { ColumnId, ColumnRef, Expr } from '../expr.js';
import type { Field } from '../plan.js';
import type { Binder } from './binder.js';
import type { Repetition } from './column-choice.js';
import type { ColumnNode } from './expr-node.js';
import type { Extraction } from './extraction.js';
import type { Aliases } from './reused-aliases.js';
import { nearestName, suggestion } from './suggestion.js';

/** A column that USING merged with another is reached only through its table's name, and `*` leaves it out. */
export interface ScopeField extends Field {
  readonly merged?: true;
}

/** What the names in an expression can mean, and what may stand in it. */
export interface Scope {
  readonly binder: Binder;
  readonly fields: readonly ScopeField[];
  /** Where the expression stands, for errors: `WHERE`. */
  readonly clause: string;
  readonly outer?: Scope;
  /** Called when a subquery reads one of `fields`. */
  readonly onCorrelation?: () => void;
  readonly lambdaParameters?: readonly (readonly [name: string, column: ColumnRef])[];
  /** The select list's expression of this name. `column` is what the name means in the input, if anything. */
  readonly findAlias?: (node: ColumnNode, column: () => Field | undefined, inCall: boolean) => Expr | undefined;
  /** The aliases of the select list that a name may mean if no column has it. */
  readonly aliases?: Aliases;
  /** Present where `COLUMNS(...)` may stand. */
  readonly repetition?: Repetition;
  /** Inside the arguments of an aggregate or a window function. */
  readonly inCall?: boolean;
  /** In a DataFrame's select list, an aggregate that the input already holds is not computed again. */
  readonly reusesResults?: boolean;
  /** Takes the calls that are operators of their own, of the kinds in `allows`. */
  readonly extraction?: Extraction;
  readonly allows?: readonly ('aggregate' | 'window' | 'unnest')[];
}

export function scopeOver(base: Scope, fields: readonly Field[], clause: string): Scope {
  return { binder: base.binder, outer: base.outer, fields, clause };
}

/** The scope in which the clauses of a subquery begin. */
export const innerScope = (outer: Scope): Scope => ({ binder: outer.binder, outer, fields: [], clause: outer.clause });

export const rootScope = (binder: Binder): Scope => ({ binder, fields: [], clause: 'this place' });

export const fullName = ({ qualifier, name }: Field): string =>
  qualifier.length === 0 ? name : `${qualifier.join('.')}.${name}`;

const SEARCHED_IN_TURN = 24;
/** A map takes about as long to make as this many searches. */
const MOST_SEARCHES = 16;

/** Finds fields by a key: by a search while they are few, and through a map that is kept beside them otherwise. */
function lookupBy<K>(keyOf: (field: Field) => K): (fields: readonly ScopeField[], key: K) => readonly ScopeField[] {
  const indexes = new WeakMap<readonly Field[], Map<K, Field[]> | number>();
  return (fields, key) => {
    let index = fields.length > SEARCHED_IN_TURN ? (indexes.get(fields) ?? 0) : undefined;
    if (typeof index === 'number' && index < MOST_SEARCHES) indexes.set(fields, index + 1);
    else if (typeof index === 'number') {
      index = new Map();
      for (const field of fields) {
        const same = index.get(keyOf(field));
        if (same) same.push(field);
        else index.set(keyOf(field), [field]);
      }
      indexes.set(fields, index);
    }
    return index instanceof Map ? (index.get(key) ?? []) : fields.filter((field) => keyOf(field) === key);
  };
}

const named = lookupBy((field) => field.name);
const namedInAnyCase = lookupBy((field) => field.name.toLowerCase());
const numbered = lookupBy((field) => field.id);

export const fieldById = (fields: readonly Field[], id: ColumnId): Field | undefined => numbered(fields, id)[0];

/** Finds fields by id, and needs no search while they are asked for in their own order. */
export function fieldFinder(fields: readonly Field[]): (id: ColumnId) => Field | undefined {
  let next = 0;
  return (id) => (fields[next]?.id === id ? fields[next++] : fieldById(fields, id));
}

/** `t` matches `schema.t`, and the reverse. */
export function hasQualifier({ qualifier }: Field, wanted: readonly string[], anyCase = false): boolean {
  const shared = Math.min(qualifier.length, wanted.length);
  for (let back = 1; back <= shared; back++) {
    const [own, other] = [qualifier[qualifier.length - back], wanted[wanted.length - back]];
    if (anyCase ? own.toLowerCase() !== other.toLowerCase() : own !== other) return false;
  }
  return shared > 0;
}

export interface Match {
  readonly field: Field;
  /** The rest of the path: fields of a struct. */
  readonly members: readonly string[];
}

const LONGEST_QUALIFIER = 3;

/** Takes as many parts of the path for a qualifier as it can. */
function matchPath(fields: readonly Field[], path: readonly string[], anyCase: boolean): Match | undefined {
  for (let split = Math.min(path.length - 1, LONGEST_QUALIFIER); split >= 0; split--) {
    const qualifier = path.slice(0, split);
    const candidates = anyCase ? namedInAnyCase(fields, path[split].toLowerCase()) : named(fields, path[split]);
    let found = candidates.filter((field) => (split === 0 ? !field.merged : hasQualifier(field, qualifier, anyCase)));
    if (found.length > 1 && split === 0 && !anyCase) {
      const unqualified = found.filter((field) => field.qualifier.length === 0);
      if (unqualified.length === 1) found = unqualified;
    }
    if (found.length > 1) {
      fail('PLAN', `The column name '${path.join('.')}' is ambiguous: it may be ${found.map(fullName).join(' or ')}`);
    }
    const members = path.slice(split + 1);
    if (found.length === 1 && (members.length === 0 || ['struct', 'map'].includes(found[0].type.kind))) {
      return { field: found[0], members };
    }
  }
  return undefined;
}

function matchNode(fields: readonly Field[], node: ColumnNode, anyCase: boolean): Match | undefined {
  const match = matchPath(fields, node.path, anyCase);
  return match || !node.dotted ? match : matchPath(fields, node.path.join('.').split('.'), anyCase);
}

/** Searches one list of columns. */
export function matchColumn(fields: readonly Field[], node: ColumnNode): Match | undefined {
  return matchNode(fields, node, false) ?? (node.folded ? matchNode(fields, node, true) : undefined);
}

/** Searches a scope and those around it. A name that differs in case is the last resort. */
export function resolveColumn(scope: Scope, node: ColumnNode): Match | undefined {
  for (const anyCase of node.folded ? [false, true] : [false]) {
    for (let level: Scope | undefined = scope; level; level = level.outer) {
      const match = matchNode(level.fields, node, anyCase);
      if (!match) continue;
      if (level !== scope) level.onCorrelation?.();
      return match;
    }
  }
  return undefined;
}

const LISTED_COLUMNS = 20;

export function failUnknownColumn(fields: readonly Field[], { path }: ColumnNode): never {
  const name = path.join('.');
  const candidates = path.length > 1 ? fields.map(fullName) : fields.map((field) => field.name);
  const listed = [...fields.slice(0, LISTED_COLUMNS).map(fullName), ...(fields.length > LISTED_COLUMNS ? ['...'] : [])];
  // `SELECT DISTINT a` is a column with an alias.
  const keyword = nearestName(name, ['DISTINCT'], 2) && ' Did you mean DISTINCT?';
  const advice =
    suggestion(name, candidates, keyword ? 2 : undefined) ||
    keyword ||
    (fields.length > 0 ? ` The columns are ${listed.join(', ')}.` : '');
  return fail('PLAN', `No column named '${name}'.${advice}`);
}

/** The whole column that a name means. */
export function requireColumn(fields: readonly Field[], node: ColumnNode): Field {
  const match = matchColumn(fields, node);
  return match?.members.length === 0 ? match.field : failUnknownColumn(fields, node);
}
