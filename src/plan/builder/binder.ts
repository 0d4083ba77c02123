import { fail } from '../../runtime/errors.js';
import { NULL, type SqlType, UTF8, withoutDictionary } from '../../types/sql-type.js';
import type { ColumnId, Parameter } from '../expr.js';
import { MAX_PLAN_COLUMNS } from '../limits.js';
import { createField, type Field } from '../plan.js';
import type { BuildContext, ParameterDefinition } from './context.js';
import type { Dependency } from './dependencies.js';
import type { ExprNode } from './expr-node.js';

/** The state of one SQL statement or one DataFrame step while it is bound. Its ids begin where its input's end. */
export class Binder {
  readonly context: BuildContext;
  readonly parameterTypes: Map<string, SqlType>;
  /** Parameters that were met before their type was known. */
  readonly openParameters = new Set<string>();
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
  parameter(name: string, declared?: SqlType): Parameter {
    this.usedParameters.add(name);
    const hint = this.context.parameterHints?.get(name);
    const type = this.parameterTypes.get(name) ?? declared ?? (hint?.kind === 'float' ? hint : undefined);
    if (type) return this.settle(name, type);
    this.openParameters.add(name);
    return { kind: 'parameter', type: NULL, name };
  }

  /** Gives a parameter a type, unless it has one. */
  settle(name: string, wanted: SqlType): Parameter {
    const type = this.parameterTypes.get(name) ?? withoutDictionary(wanted);
    this.parameterTypes.set(name, type);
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
      const hint = context.parameterHints?.get(name);
      binder.settle(name, hint && hint.kind !== 'null' ? hint : UTF8);
    }
    binder = new Binder(context, firstId, binder.parameterTypes);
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
