import { fail, QueryError } from '../../runtime/errors.js';
import { listType, mapType, NULL, type SqlType, UTF8, withoutDictionary } from '../../types/sql-type.js';
import type { ColumnId, Expr, Parameter } from '../expr.js';
import { MAX_PLAN_COLUMNS } from '../limits.js';
import { createField, type Field } from '../plan.js';
import type { BuildContext, ParameterDefinition, TypeGuesses } from './context.js';
import type { Dependency } from './dependencies.js';
import type { ExprNode } from './expr-node.js';

/** Until a plan becomes a subquery, a column of the enclosing query is a parameter whose name begins with this. */
export const OUTER_PREFIX = 'outer column ';

export const isOuterColumn = (expr: Expr): boolean => expr.kind === 'parameter' && expr.name.startsWith(OUTER_PREFIX);

/** The cause of an error that would not arise if these parameters were literals. */
export class ValuesNeeded {
  readonly names: readonly string[];
  /** False if binding with a made-up value would show: it would be passed to a user's code. */
  readonly takesStandIn: boolean;

  constructor(names: readonly string[], takesStandIn: boolean) {
    this.names = names;
    this.takesStandIn = takesStandIn;
  }

  static of(error: unknown): ValuesNeeded | undefined {
    return error instanceof QueryError && error.cause instanceof ValuesNeeded ? error.cause : undefined;
  }
}

const isShape = (type: SqlType): boolean =>
  type.kind === 'list'
    ? type.element.kind === 'null' || isShape(type.element)
    : type.kind === 'map' && type.key.kind === 'null';

/** What is not known of a type is text. */
function filled(type: SqlType): SqlType {
  if (type.kind === 'list') return listType(filled(type.element));
  if (type.kind === 'map') return mapType(filled(type.key), filled(type.value));
  return type.kind === 'null' ? UTF8 : type;
}

/** The state of one SQL statement or one DataFrame step while it is bound. Its ids begin where its input's end. */
export class Binder {
  readonly context: BuildContext;
  readonly parameterTypes: Map<string, SqlType>;
  /** Parameters that were met before their type was known. */
  readonly openParameters = new Set<string>();
  /** Those of them that are known to be lists or maps. */
  readonly shapes = new Map<string, SqlType>();
  guesses: TypeGuesses = { shapes: new Set(), calls: new Set(), casts: new Set(), instants: new Set() };
  /** Whether the plan holds a value that was computed from the time or by chance. */
  isMomentary = false;
  readonly usedParameters = new Set<string>();
  readonly dependencies: Dependency[] = [];
  /** A scalar subquery is named after its column. */
  readonly subqueryNames = new Map<ExprNode, string>();
  depth = 0;
  nextId: ColumnId;

  constructor(context: BuildContext, firstId: ColumnId, parameterTypes: Iterable<readonly [string, SqlType]>) {
    this.context = context;
    this.nextId = firstId;
    this.parameterTypes = new Map(parameterTypes);
  }

  /** Gives the first of `count` ids. */
  newId(count = 1): ColumnId {
    this.nextId += count;
    if (this.nextId > MAX_PLAN_COLUMNS)
      fail('LIMIT', `The steps of a query may have at most ${MAX_PLAN_COLUMNS} columns in all`);
    return this.nextId - count;
  }

  newField(name: string, type: SqlType, nullable: boolean): Field {
    return createField(this.newId(), name, type, nullable);
  }

  /** A parameter whose type is still open has the type Null. */
  parameter(name: string, declared?: SqlType): Expr {
    this.usedParameters.add(name);
    const hint = this.context.parameterHints?.get(name);
    const firm = hint && (hint.holds || hint.type.kind === 'float') ? hint.type : undefined;
    const type = this.parameterTypes.get(name) ?? declared ?? firm;
    if (hint?.holds === 'value') {
      this.parameterTypes.set(name, type as SqlType);
      return { kind: 'literal', type: hint.type, value: hint.value ?? null };
    }
    if (type) this.parameterTypes.set(name, withoutDictionary(type));
    if (type) return this.settle(name, type);
    this.openParameters.add(name);
    return { kind: 'parameter', type: NULL, name };
  }

  /** Gives a parameter a type, unless it has one. A mere shape leaves it open for a later use to fill. */
  settle(name: string, wanted: SqlType): Parameter {
    const type = this.parameterTypes.get(name) ?? withoutDictionary(wanted);
    (this.parameterTypes.has(name) || !isShape(type) ? this.parameterTypes : this.shapes).set(name, type);
    return { kind: 'parameter', type, name };
  }
}

/**
 * Runs `build`. A parameter may get its type only after its first use, as in `$1 IS NULL OR a = $1`,
 * so if any was open the work is done once more with all types known.
 */
export function bindTwice<T>(
  context: BuildContext,
  firstId: ColumnId,
  known: Iterable<readonly [string, SqlType]>,
  build: (binder: Binder) => T,
): { readonly result: T; readonly binder: Binder } {
  let binder = new Binder(context, firstId, known);
  for (;;) {
    try {
      const result = build(binder);
      if (binder.openParameters.size === 0) return { result, binder };
    } catch (error) {
      if (binder.openParameters.size === 0) throw error;
    }
    for (const name of binder.openParameters) {
      if (binder.parameterTypes.has(name)) continue;
      const hint = context.parameterHints?.get(name)?.type;
      if (binder.shapes.has(name)) binder.guesses.shapes.add(name);
      binder.parameterTypes.set(
        name,
        hint && hint.kind !== 'null' ? withoutDictionary(hint) : filled(binder.shapes.get(name) ?? NULL),
      );
    }
    const { guesses } = binder;
    binder = new Binder(context, firstId, binder.parameterTypes);
    binder.guesses = guesses;
  }
}

const isNumbered = (name: string): boolean => /^\d+$/.test(name);

/** Numbered parameters by number; named ones stay in the order given. */
export function listParameters(types: ReadonlyMap<string, SqlType>): ParameterDefinition[] {
  const parameters = [...types].map(([name, type]) => ({ name, type }));
  const numbered = parameters.filter(({ name }) => isNumbered(name));
  if (numbered.length === 0) return parameters;
  if (numbered.length < parameters.length) fail('PLAN', 'A query cannot have both numbered and named parameters');
  return numbered.sort((a, b) => Number(a.name) - Number(b.name));
}
