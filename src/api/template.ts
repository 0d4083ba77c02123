import { parametersReader } from '../../codegen/values/plain.js';
import { ValuesNeeded } from '../plan/builder/binder.js';
import type { ParameterHint } from '../plan/builder/context.js';
import { dataKey } from '../plan/expr-tree.js';
import { QueryError, toQueryError } from '../runtime/errors.js';
import type { Statement } from '../sql/statement.js';
import { typeOfPlain } from '../storage/infer-type.js';
import { INT64, LARGE_UTF8, listType, TIMESTAMP, UTF8 } from '../types/sql-type.js';
import { sameType, typeName } from '../types/type-name.js';
import { Executable } from './executable.js';
import type { ParameterValues } from './execution.js';
import { withNeededValues } from './parameter-values.js';
import { isSuperseded } from './relink.js';
import type { SessionState } from './session-state.js';

/** The types of the values that are at hand, by parameter name. */
export type Hints = ReadonlyMap<string, ParameterHint>;

/** NULL gives no hint. */
export function hintsOf(given: unknown): Hints | undefined {
  if (typeof given !== 'object' || given === null) return undefined;
  const hints = new Map<string, ParameterHint>();
  for (const [key, value] of Object.entries(given)) {
    const name = Array.isArray(given) ? String(Number(key) + 1) : key;
    const type = typeOfPlain(value, `Parameter $${name}`);
    if (type.kind !== 'null') hints.set(name, { type });
  }
  return hints;
}

export interface Binding {
  readonly statement: Statement;
  /** Whether the names in it still find what they found. */
  isCurrent(): boolean;
  /** Present if its columns came from rows: whether their tables still have those rows. */
  readonly hasSameRows?: () => boolean;
  /** False if it read something, such as a file's schema, that may change without the session's knowing. */
  readonly isRepeatable: boolean;
}

const MOST_VARIANTS = 32;

const MOST_TRIED = 8;
const STAND_IN_TYPES = [undefined, INT64, listType(INT64), listType(listType(INT64))];
const STAND_IN_VALUES: readonly ParameterHint[] = [
  { type: UTF8, holds: 'value', value: 'UTC' },
  { type: INT64, holds: 'value', value: 1 },
];

/** An error that other values than those tried might not give. */
class Undecided extends QueryError {
  constructor({ code, message, line, column }: QueryError) {
    super(code, message);
    if (line !== undefined) Object.assign(this, { line, column });
  }
}

function keyOf(hints: Hints | undefined): string {
  let key = '';
  if (!hints) return key;
  for (const [name, { type, holds, value }] of hints) key += `${name} ${typeName(type)} ${holds} ${dataKey(value)};`;
  return key;
}

/** A bound statement, with what it takes to run it again. */
export class BoundStatement {
  readonly statement: Statement;
  /** Present if the statement has a plan. */
  readonly executable: Executable | undefined;
  readonly readParameters: (given: unknown) => ParameterValues;
  readonly binding: Binding;
  /** Whether a Date among the values may call for another type. */
  readonly mayRetypeDates: boolean;

  constructor(session: SessionState, binding: Binding) {
    const { statement } = binding;
    this.binding = binding;
    this.statement = statement;
    this.executable = 'plan' in statement && statement.plan ? new Executable(session, statement.plan) : undefined;
    this.readParameters = parametersReader(statement.parameters);
    this.mayRetypeDates = statement.parameters.some(
      ({ name, type }) =>
        statement.guesses?.instants.has(name) || (type.kind === 'timestamp' && type.unit === 'second'),
    );
  }
}

/** A statement that is bound when needed: once for each combination of hints, and again after a change that it would see. */
export class Template {
  readonly #session: SessionState;
  readonly bind: (hints?: Hints) => Binding;
  readonly #hinted = new Map<string, BoundStatement>();
  /** The failures that values may mend, which each run would otherwise meet anew. */
  readonly #refusals = new Map<string, QueryError>();
  readonly #names: readonly string[];
  #plain: BoundStatement | undefined;
  #open: readonly string[] | undefined;
  #version: number;
  #configurationVersion: number;

  constructor(session: SessionState, bind: (hints?: Hints) => Binding, parameterNames: readonly string[] = []) {
    this.#session = session;
    this.#names = parameterNames;
    this.bind = bind;
    this.#version = session.version;
    this.#configurationVersion = session.configurationVersion;
  }

  get hasParameters(): boolean {
    return this.#names.length > 0;
  }

  bound(hints?: Hints): BoundStatement {
    if (this.#version !== this.#session.version) this.#revalidate();
    const key = keyOf(hints);
    const known = key === '' ? this.#plain : this.#hinted.get(key);
    if (known && !known.statement.isMomentary && known.binding.hasSameRows?.() !== false) return known;
    const refusal = this.#refusals.get(key);
    if (refusal) throw refusal;
    try {
      const bound = new BoundStatement(this.#session, this.bind(key === '' ? undefined : hints));
      if (this.#hinted.size === MOST_VARIANTS) this.#hinted.clear();
      if (key === '') this.#plain = bound;
      else this.#hinted.set(key, bound);
      return bound;
    } catch (error) {
      if (this.#refusals.size === MOST_VARIANTS) this.#refusals.clear();
      if (this.#dependsOnValues(error)) this.#refusals.set(key, error);
      throw error;
    }
  }

  /**
   * The statement for values of these types. Only a parameter that its context gives no type, and that is therefore
   * text by default, follows its value: the others keep their types, so that nothing is compiled again for them.
   * A statement that does not bind without values takes the types of them all.
   */
  boundFor<Given>(given: Given, hintsFrom: (given: Given) => Hints | undefined, firm?: Hints): BoundStatement {
    let plain: BoundStatement;
    try {
      plain = this.bound();
    } catch (error) {
      if (!this.#dependsOnValues(error)) throw error;
      return this.#withStandInTypes(new Map([...(hintsFrom(given) ?? []), ...(firm ?? [])]));
    }
    this.#open ??= [...this.#findOpenParameters(plain.statement), ...(plain.statement.guesses?.shapes ?? [])];
    if (this.#open.length === 0) return firm?.size ? this.bound(firm) : plain;
    const open = this.#open;
    const hints = [...(hintsFrom(given) ?? [])].filter(
      ([name, { type }]) => open.includes(name) && !sameType(type, UTF8),
    );
    return this.bound(new Map([...hints, ...(firm ?? [])]));
  }

  /**
   * The statement as far as it is known without values, for checking and describing it, but never for running it.
   * Undefined if only real values can tell whether it is valid.
   */
  provisional(): BoundStatement | undefined {
    const needs: QueryError[] = [];
    const bind = (firm: Hints): BoundStatement => {
      try {
        return this.#withStandInTypes(firm);
      } catch (error) {
        const needed = ValuesNeeded.of(error);
        if (needed) needs.push(error as QueryError);
        throw needed?.takesStandIn === false ? new Undecided(error as QueryError) : error;
      }
    };
    for (const standIn of STAND_IN_VALUES) {
      try {
        return withNeededValues(bind, () => standIn);
      } catch (thrown) {
        if (thrown instanceof Undecided) return undefined;
        const error = toQueryError(thrown);
        const isAtStandIn = needs.some(({ line, column }) => line === error.line && column === error.column);
        if (needs.length === 0 || (error.code === 'PLAN' && !isAtStandIn)) throw error;
      }
    }
    return undefined;
  }

  /** Where text will not do for a parameter without a hint, other types are tried. NULL fits them all. */
  #withStandInTypes(hints: Hints): BoundStatement {
    const unknown = this.#names.filter((name) => !hints.has(name));
    const errors: QueryError[] = [];
    for (const type of unknown.length > 0 ? STAND_IN_TYPES : [undefined]) {
      try {
        return this.bound(type ? new Map([...unknown.map((name) => [name, { type }] as const), ...hints]) : hints);
      } catch (error) {
        if (!(error instanceof QueryError) || error.code !== 'TYPE') throw error;
        errors.push(error);
      }
    }
    // `$1 + INTERVAL '1 day'` is guessed to be an interval, whatever the hint.
    for (const name of unknown.slice(0, MOST_TRIED)) {
      try {
        return this.bound(new Map([...hints, [name, { type: TIMESTAMP, holds: 'type' }]]));
      } catch {}
    }
    const [first, ...others] = errors;
    throw others.length === 0 || others.some(({ message }) => message === first.message) ? first : new Undecided(first);
  }

  #dependsOnValues(error: unknown): error is QueryError {
    return this.#names.length > 0 && error instanceof QueryError && (error.code === 'TYPE' || !!ValuesNeeded.of(error));
  }

  #findOpenParameters({ parameters }: Statement): string[] {
    const texts = parameters.filter(({ type }) => sameType(type, UTF8)).map(({ name }) => name);
    if (texts.length === 0) return texts;
    const probed = this.bind(new Map(texts.map((name) => [name, { type: LARGE_UTF8 }]))).statement.parameters;
    return probed
      .filter(({ name, type }) => texts.includes(name) && sameType(type, LARGE_UTF8))
      .map(({ name }) => name);
  }

  /** One for the statement within this one. */
  within(inner: (statement: Statement) => Statement): Template {
    const bind = (hints?: Hints): Binding => {
      const binding = this.bind(hints);
      return { ...binding, statement: inner(binding.statement) };
    };
    return new Template(this.#session, bind, this.#names);
  }

  forgetIfStale(): void {
    this.#plain?.executable?.forgetIfStale();
    for (const { executable } of this.#hinted.values()) executable?.forgetIfStale();
  }

  #revalidate(): void {
    const { catalog, version, configurationVersion } = this.#session;
    const holds = ({ binding, executable }: BoundStatement): boolean =>
      configurationVersion === this.#configurationVersion &&
      binding.isCurrent() &&
      !executable?.sources.some((source) => isSuperseded(source, catalog));
    if (this.#plain && !holds(this.#plain)) this.#plain = this.#open = undefined;
    for (const [key, bound] of this.#hinted) if (!holds(bound)) this.#hinted.delete(key);
    this.#refusals.clear();
    this.#version = version;
    this.#configurationVersion = configurationVersion;
  }
}
