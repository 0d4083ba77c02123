import { QueryError } from '../../runtime/errors.js';
import { commonType } from '../../types/coercion.js';
import { type ListType, listType, NULL, type SqlType, withoutDictionary } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import type { Argument, Resolution } from '../definition.js';
import type { Accepts } from '../signature.js';

/** An untyped NULL passes for a list. */
export function asList(type: SqlType): ListType | undefined {
  return type.kind === 'list' ? type : type.kind === 'null' ? listType(NULL) : undefined;
}

/** The type of a list that is made from these. It has no fixed size, and is large if one of them is. */
export function listMadeFrom(element: SqlType, sources: readonly SqlType[]): ListType {
  const isLarge = sources.some((type) => type.kind === 'list' && type.layout.startsWith('large'));
  return listType(element, isLarge ? 'large' : 'plain');
}

/** How many levels of list a type has. */
export function depthOf(type: SqlType): number {
  let depth = 0;
  for (let inner = type; inner.kind === 'list'; inner = inner.element) depth++;
  return depth;
}

export function innermost(type: SqlType): SqlType {
  return type.kind === 'list' ? innermost(type.element) : type;
}

/** The one type that all these values take, as `what` of a list or a map. The last struct sets the order of fields. */
export function sharedType(types: readonly SqlType[], what: string): SqlType {
  const shared = commonType([...types].reverse());
  if (shared) return shared;
  throw new QueryError('TYPE', `The ${what} have no common type: ${[...new Set(types.map(typeName))].join(', ')}`);
}

/** `list` and `element` arguments are cast so that they all have one element type. */
type Role = 'list' | 'element' | Accepts;

interface ListSignature {
  readonly args: readonly Role[];
  readonly optional?: readonly Role[];
  readonly returns: 'list' | 'element' | SqlType;
}

/** A `resolve` for a function of lists and their elements. */
export function listSignature({ args, optional = [], returns }: ListSignature) {
  const roles = [...args, ...optional];
  return (given: readonly Argument[]): Resolution | undefined => {
    if (given.length < args.length || given.length > roles.length || given.some(({ lambda }) => lambda)) return;
    const types = given.map(({ type }) => withoutDictionary(type));
    const lists = types.filter((_, index) => roles[index] === 'list').map(asList);
    if (!lists.every((list) => list !== undefined)) return;
    const element = commonType([
      ...lists.map((list) => list.element),
      ...types.filter((_, index) => roles[index] === 'element'),
    ]);
    if (!element) return;
    const byRole = { list: listMadeFrom(element, lists), element };
    const cast = types.map((type, index) => {
      const role = roles[index];
      return typeof role === 'string' ? byRole[role] : role(type);
    });
    if (!cast.every((type) => type !== undefined)) return;
    return { args: cast, returns: typeof returns === 'string' ? byRole[returns] : returns };
  };
}
