import { type Code, join, js } from '../../../codegen/code/code.js';
import type { Site } from '../../../codegen/values/operand.js';
import { plainReaderCode, toPlainCode } from '../../../codegen/values/plain.js';
import {
  type AggregateFunction,
  type Argument,
  aggregate,
  type Resolution,
  type ScalarFunction,
  scalar,
  type WindowFunction,
  windowFunction,
} from '../../functions/definition.js';
import { userCodeError, userWindowValues } from '../../runtime/user-code.js';
import { canCast } from '../../types/coercion.js';
import { isNumeric, type SqlType } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import { rejectArgument, requireFunction, requireObject, requireText } from '../arguments.js';
import { checkRunOptions } from '../options.js';
import { type TypeLike, toSqlType } from '../type-like.js';
import type { Forms, PlainArguments } from './plain-types.js';

type Types = readonly TypeLike[];

/** Values come and go as in row objects, and `int64` and `decimal` choose their form as they do there. */
export interface UserFunction<Args extends Types = Types, Chosen extends Forms = Forms> {
  readonly name: string;
  readonly args: Args;
  readonly returns: TypeLike;
  readonly int64?: Chosen['int64'];
  readonly decimal?: Chosen['decimal'];
  /** By default a row with a NULL argument is not passed to the function. `'pass'` passes it, with `null`. */
  readonly nulls?: Chosen['nulls'];
}

export interface Udf<Args extends Types = Types, Chosen extends Forms = Forms> extends UserFunction<Args, Chosen> {
  /**
   * `immutable` calls on constants are made once, while planning. `stable` calls may be shared by rows with the same
   * arguments; it is the default for a function with arguments. `volatile` calls are made for each row.
   */
  readonly volatility?: 'immutable' | 'stable' | 'volatile';
  fn(...args: PlainArguments<Args, Chosen>): unknown;
}

export interface Udaf<State = unknown, Args extends Types = Types, Chosen extends Forms = Forms>
  extends UserFunction<Args, Chosen> {
  /** The state of a group without rows. */
  start(): State;
  /** Takes in one row and gives the new state, which may be the same object. */
  update(state: State, ...args: PlainArguments<Args, Chosen>): State;
  /** Takes in the state of later rows and gives the new state. It must neither change `other` nor keep a part of it. */
  merge(state: State, other: State): State;
  /** The result. It must leave the state usable. By default the state is the result. */
  finish?(state: State): unknown;
}

/** One partition of a window, with its rows in order. */
export interface UdwfPartition {
  readonly length: number;
  /** By argument, then by row. */
  readonly args: readonly (readonly unknown[])[];
  /** Rows that ORDER BY cannot tell apart have the same number here. */
  readonly peerGroups: readonly number[];
  /** Each row's frame is from its start up to, but without, its end. */
  readonly frameStarts: readonly number[];
  readonly frameEnds: readonly number[];
}

export interface Udwf extends Omit<UserFunction, 'nulls'> {
  /** Gives one value for each row. */
  evaluate(partition: UdwfPartition): ArrayLike<unknown>;
}

/** Numbers widen, and text is read as a date or a time. Anything that loses more takes a CAST. */
function isCoercible(from: SqlType, to: SqlType): boolean {
  if (from.kind === 'null' || from.kind === to.kind) return canCast(from, to);
  if (isNumeric(from)) return to.kind === 'float' || to.kind === 'decimal';
  if (from.kind === 'string') return ['date', 'time', 'timestamp', 'interval', 'binary'].includes(to.kind);
  return from.kind === 'date' && to.kind === 'timestamp';
}

/** @internal What the definitions of all kinds of users' functions share. */
export class UserSignature {
  readonly name: string;
  readonly types: readonly SqlType[];
  readonly passesNulls: boolean;
  readonly #returns: SqlType;
  readonly #forms: object;

  constructor(given: UserFunction) {
    const {
      name,
      args,
      returns,
      nulls = 'skip',
      int64 = 'number',
      decimal = 'number',
    } = requireObject('A function', given);
    this.name = requireText('The name of a function', name);
    this.types = (Array.isArray(args) ? args : rejectArgument('args', 'an array of types', args)).map(toSqlType);
    this.#returns = toSqlType(returns);
    if (nulls !== 'skip' && nulls !== 'pass') rejectArgument('nulls', "'skip' or 'pass'", nulls);
    this.passesNulls = nulls === 'pass';
    this.#forms = { int64, decimal };
    checkRunOptions(this.#forms, ['int64', 'decimal']);
  }

  get definition() {
    const { name, types } = this;
    const resolve = (args: readonly Argument[]): Resolution | undefined =>
      args.length === types.length &&
      args.every(({ type, lambda }, index) => !lambda && isCoercible(type, types[index]))
        ? { args: types, returns: this.#returns }
        : undefined;
    return { name, summary: 'A registered function.', parameters: types.map(typeName), resolve };
  }

  /** Source for the plain form of argument `index`, which may be `null`. */
  plainArgument(site: Site, index: number, value: Code): Code {
    const plain = toPlainCode(
      this.types[index],
      value,
      site.hoist('forms', js`${this.#forms}`),
      `argument ${index + 1} of ${this.name}`,
    );
    return plain === value ? value : js`(${value} === null ? null : ${plain})`;
  }

  resultReader(site: Site): Code {
    return site.hoist('readResult', plainReaderCode(this.#returns, `The result of ${this.name}`));
  }

  /** A small function, which V8 inlines, that gives `body` and blames this function for whatever is thrown. */
  guarded(site: Site, parameterCount: number, body: (parameters: Code[]) => Code): Code {
    const parameters = Array.from({ length: parameterCount }, () => site.freshName('argument'));
    const error = site.freshName('error');
    const failure = js`${userCodeError}(${`The function '${this.name}'`}, ${error})`;
    const source = js`(${join(parameters)}) => { try { return ${body(parameters)}; } catch (${error}) { throw ${failure}; } }`;
    return site.hoist(`call_${this.name}`, source);
  }

  plainArguments(site: Site, values: readonly Code[]): Code[] {
    return values.map((value, index) => this.plainArgument(site, index, value));
  }
}

/** @internal */
export function defineUdf(udf: Udf): ScalarFunction {
  const signature = new UserSignature(udf);
  const { volatility = signature.types.length > 0 ? 'stable' : 'volatile' } = udf;
  const fn = requireFunction('fn', udf.fn);
  if (!['immutable', 'stable', 'volatile'].includes(volatility)) {
    rejectArgument('volatility', "'immutable', 'stable' or 'volatile'", volatility);
  }
  return scalar({
    ...signature.definition,
    nulls: signature.passesNulls ? 'handled' : 'partial',
    volatility,
    compile(args, call) {
      const [external, read] = [call.external(signature.name, fn), signature.resultReader(call)];
      const invoke = (values: Code[]) => js`${read}(${external}(${join(signature.plainArguments(call, values))}))`;
      return js`${signature.guarded(call, args.length, invoke)}(${join(args)})`;
    },
  });
}

/** @internal */
export function defineUdaf<State>(udaf: Udaf<State>): AggregateFunction {
  const signature = new UserSignature(udaf);
  for (const part of ['start', 'update', 'merge'] as const) requireFunction(part, udaf[part]);
  if (udaf.finish !== undefined) requireFunction('finish', udaf.finish);
  return aggregate({
    ...signature.definition,
    nulls: signature.passesNulls ? 'handled' : 'skipped',
    ordered: true,
    compile(call) {
      const [parts, read] = [call.external(signature.name, udaf), signature.resultReader(call)];
      const start = signature.guarded(call, 0, () => js`${parts}.start()`);
      const update = signature.guarded(
        call,
        signature.types.length + 1,
        ([state, ...values]) => js`${parts}.update(${join([state, ...signature.plainArguments(call, values)])})`,
      );
      const merge = signature.guarded(call, 2, (states) => js`${parts}.merge(${join(states)})`);
      const finish = signature.guarded(call, 1, ([state]) =>
        udaf.finish ? js`${read}(${parts}.finish(${state}))` : js`${read}(${state})`,
      );
      return {
        accumulators: [
          {
            key: `registered ${signature.name}`,
            slots: [{ name: 'state', kind: 'any', start: js`${start}()` }],
            update: ([state], args) => js`${state} = ${update}(${join([state, ...args])});`,
            merge: ([state], [other]) => js`${state} = ${merge}(${state}, ${other});`,
          },
        ],
        finish: ([[state]]) => ({ code: js`${finish}(${state})`, isNull: 'value' }),
      };
    },
  });
}

/** @internal */
export function defineUdwf(udwf: Udwf): WindowFunction {
  const signature = new UserSignature(udwf);
  const evaluate = requireFunction('evaluate', udwf.evaluate);
  return windowFunction({
    ...signature.definition,
    compile(call) {
      const [external, read] = [call.external(signature.name, evaluate), signature.resultReader(call)];
      const value = call.freshName('value');
      const writers = signature.types.map(
        (_, index) => js`(${value}) => ${signature.plainArgument(call, index, value)}`,
      );
      const invoke = ([partition]: Code[]) => js`${userWindowValues}(${partition}, ${external}, ${writers}, ${read})`;
      return { kind: 'partition', evaluate: signature.guarded(call, 1, invoke) };
    },
  });
}
