// A parameter takes its type from the statement, so that one compiled query serves every value. Where that type was
// only a guess, or planning needs the value itself, the statement is bound again with what the value tells.

import { plainReader } from '../../codegen/values/plain.js';
import { ValuesNeeded } from '../plan/builder/binder.js';
import type { ParameterHint } from '../plan/builder/context.js';
import { fail, QueryError } from '../runtime/errors.js';
import type { Statement } from '../sql/statement.js';
import { typeOfPlain } from '../storage/infer-type.js';
import { INTERVAL, type SqlType } from '../types/sql-type.js';
import type { ParameterValues } from './execution.js';
import type { BoundStatement, Hints } from './template.js';

export interface Fitted {
  readonly bound: BoundStatement;
  readonly parameters: ParameterValues;
}

const NONE: Hints = new Map();

function givenValue(given: unknown, name: string): unknown {
  const key = Array.isArray(given) ? Number(name) - 1 : name;
  return typeof given === 'object' && given && Object.hasOwn(given, key) ? Reflect.get(given, key) : undefined;
}

const ownType = (value: unknown, name: string): SqlType => typeOfPlain(value, `Parameter $${name}`);

const isInterval = (type: SqlType): boolean =>
  type.kind === 'struct' && type.fields.every(({ name }) => ['months', 'days', 'nanoseconds'].includes(name));

/** Binds again for as long as planning asks for the values of more parameters. */
export function withNeededValues(
  bind: (firm: Hints) => BoundStatement,
  hintFor: (name: string) => ParameterHint,
  firm = NONE,
): BoundStatement {
  try {
    return bind(firm);
  } catch (error) {
    const names = ValuesNeeded.of(error)?.names.filter((name) => firm.get(name)?.holds !== 'value');
    if (!names?.length) throw error;
    return withNeededValues(bind, hintFor, new Map([...firm, ...names.map((name) => [name, hintFor(name)] as const)]));
  }
}

function valueHint(given: unknown, name: string): ParameterHint {
  const value = givenValue(given, name);
  if (value === undefined) fail('PLAN', `Parameter $${name} has no value`);
  const type = ownType(value, name);
  return { type, holds: 'value', value: plainReader(type, `Parameter $${name}`)(value) };
}

/** A Date that its parameter's type would take, but move to another zone or round. */
function typeForDate({ guesses }: Statement, name: string, type: SqlType, value: unknown): SqlType | undefined {
  if (!(value instanceof Date)) return undefined;
  const isRounded = type.kind === 'timestamp' && type.unit === 'second' && value.getTime() % 1000 !== 0;
  return isRounded || guesses?.instants.has(name) ? ownType(value, name) : undefined;
}

/** The type for a value that its parameter's type refuses, if the statement leaves room for another. */
function typeForRefused({ guesses }: Statement, name: string, type: SqlType, value: unknown): SqlType | undefined {
  try {
    plainReader(type, name, { exact: true })(value);
    return undefined;
  } catch {}
  const own = ownType(value, name);
  const isCast = guesses?.casts.has(name);
  if (!isCast && type.kind === 'timestamp' && type.unit === 'nanosecond' && !isInterval(own))
    return { ...type, unit: 'microsecond' };
  if (isCast) {
    const inner = own.kind === 'list' ? own.element : own;
    return inner.kind === 'string' || own.kind === 'timestamp' || type.kind === 'string' ? own : undefined;
  }
  if (!guesses?.calls.has(name)) return undefined;
  return isInterval(own) ? INTERVAL : typeof value === 'object' || type.kind === 'interval' ? own : undefined;
}

function retyped(statement: Statement, given: unknown, firm: Hints, choose: typeof typeForDate): Hints | undefined {
  let more: Map<string, ParameterHint> | undefined;
  for (const { name, type: present } of statement.parameters) {
    const type = firm.has(name) ? undefined : choose(statement, name, present, givenValue(given, name));
    if (type) more = (more ?? new Map(firm)).set(name, { type, holds: 'type' });
  }
  return more;
}

/** Dates and lists as what they are, for a statement that does not bind with the types that its calls guess. */
function objectTypes(given: unknown): Hints {
  const hints = new Map<string, ParameterHint>();
  for (const [key, value] of Object.entries(given ?? {})) {
    const name = Array.isArray(given) ? String(Number(key) + 1) : key;
    if (value instanceof Date || Array.isArray(value)) hints.set(name, { type: ownType(value, name), holds: 'type' });
  }
  return hints;
}

/** The statement that takes these values, and the values as it reads them. `bind` gets the hints that must hold. */
export function fitValues(given: unknown, bind: (firm: Hints) => BoundStatement, firm = NONE): Fitted {
  let bound: BoundStatement | undefined;
  try {
    bound = withNeededValues(bind, (name) => valueHint(given, name), firm);
    const instants = bound.mayRetypeDates && retyped(bound.statement, given, firm, typeForDate);
    return instants ? fitValues(given, bind, instants) : { bound, parameters: bound.readParameters(given) };
  } catch (error) {
    if (!(error instanceof QueryError) || error.code !== 'TYPE') throw error;
    const more = bound ? retyped(bound.statement, given, firm, typeForRefused) : firm === NONE && objectTypes(given);
    if (!more || more.size === 0) throw error;
    try {
      return fitValues(given, bind, more);
    } catch {
      throw error;
    }
  }
}
