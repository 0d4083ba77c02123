import { parametersReader } from '../../codegen/values/plain.js';
import type { TableSource } from '../plan/table-source.js';
import type { Statement } from '../sql/statement.js';
import { typeOfPlain } from '../storage/infer-type.js';
import { LARGE_UTF8, type SqlType, UTF8 } from '../types/sql-type.js';
import { sameType, typeName } from '../types/type-name.js';
import { Executable } from './executable.js';
import type { ParameterValues } from './execution.js';
import { isSuperseded } from './relink.js';
import type { SessionState } from './session-state.js';

/** The types of the values that are at hand, by parameter name. */
export type Hints = ReadonlyMap<string, SqlType>;

/** NULL gives no hint. */
export function hintsOf(given: unknown): Hints | undefined {
  if (typeof given !== 'object' || given === null) return undefined;
  const hints = new Map<string, SqlType>();
  for (const [key, value] of Object.entries(given)) {
    const name = Array.isArray(given) ? String(Number(key) + 1) : key;
    const type = typeOfPlain(value, `Parameter $${name}`);
    if (type.kind !== 'null') hints.set(name, type);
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

const MOST_VARIANTS = 8;

/** A bound statement, with what it takes to run it again. */
export class BoundStatement {
  readonly statement: Statement;
  /** Present if the statement has a plan. */
  readonly executable: Executable | undefined;
  readonly readParameters: (given: unknown) => ParameterValues;
  readonly binding: Binding;

  constructor(session: SessionState, binding: Binding) {
    const { statement } = binding;
    this.binding = binding;
    this.statement = statement;
    this.executable = 'plan' in statement && statement.plan ? new Executable(session, statement.plan) : undefined;
    this.readParameters = parametersReader(statement.parameters);
  }
}

/** A statement that is bound when needed: once for each combination of hints, and again after a change that it would see. */
export class Template {
  readonly #session: SessionState;
  readonly bind: (hints?: Hints) => Binding;
  readonly #hinted = new Map<string, BoundStatement>();
  #plain: BoundStatement | undefined;
  #open: readonly string[] | undefined;
  #version: number;
  #configurationVersion: number;

  constructor(session: SessionState, bind: (hints?: Hints) => Binding) {
    this.#session = session;
    this.bind = bind;
    this.#version = session.version;
    this.#configurationVersion = session.configurationVersion;
  }

  bound(hints?: Hints): BoundStatement {
    if (this.#version !== this.#session.version) this.#revalidate();
    if (hints === undefined || hints.size === 0) {
      if (this.#plain?.binding.hasSameRows?.() === false) this.#plain = undefined;
      this.#plain ??= new BoundStatement(this.#session, this.bind());
      return this.#plain;
    }
    let key = '';
    for (const [name, type] of hints) key += `${name} ${typeName(type)};`;
    let bound = this.#hinted.get(key);
    if (!bound || bound.binding.hasSameRows?.() === false) {
      bound = new BoundStatement(this.#session, this.bind(hints));
      if (this.#hinted.size === MOST_VARIANTS) this.#hinted.clear();
      this.#hinted.set(key, bound);
    }
    return bound;
  }

  /**
   * The statement for values of these types. Only a parameter that its context gives no type, and that is therefore
   * text by default, follows its value: the others keep their types, so that nothing is compiled again for them.
   */
  boundFor<Given>(given: Given, hintsFrom: (given: Given) => Hints | undefined): BoundStatement {
    const plain = this.bound();
    this.#open ??= this.#findOpenParameters(plain.statement);
    if (this.#open.length === 0) return plain;
    const open = this.#open;
    const hints = [...(hintsFrom(given) ?? [])].filter(([name, type]) => open.includes(name) && !sameType(type, UTF8));
    return this.bound(new Map(hints));
  }

  #findOpenParameters({ parameters }: Statement): string[] {
    const texts = parameters.filter(({ type }) => sameType(type, UTF8)).map(({ name }) => name);
    if (texts.length === 0) return texts;
    const probed = this.bind(new Map(texts.map((name) => [name, LARGE_UTF8]))).statement.parameters;
    return probed
      .filter(({ name, type }) => texts.includes(name) && sameType(type, LARGE_UTF8))
      .map(({ name }) => name);
  }

  forget(source: TableSource): void {
    this.#plain?.executable?.forget(source);
    for (const { executable } of this.#hinted.values()) executable?.forget(source);
  }

  #revalidate(): void {
    const { catalog, version, configurationVersion } = this.#session;
    const holds = ({ binding, executable }: BoundStatement): boolean =>
      configurationVersion === this.#configurationVersion &&
      binding.isCurrent() &&
      !executable?.sources.some((source) => isSuperseded(source, catalog));
    if (this.#plain && !holds(this.#plain)) this.#plain = this.#open = undefined;
    for (const [key, bound] of this.#hinted) if (!holds(bound)) this.#hinted.delete(key);
    this.#version = version;
    this.#configurationVersion = configurationVersion;
  }
}
