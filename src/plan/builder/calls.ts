import type { Argument, FunctionDefinition, Resolution, ScalarFunction } from '../../functions/definition.js';
import { ifFunction, tryFunction } from '../../functions/scalar/everyday.js';
import { fail } from '../../runtime/errors.js';
import { NULL, type SqlType, UTF8 } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import type { Expr, Lambda } from '../expr.js';
import { literal, operandsOf } from '../expr-tree.js';
import type { Binder } from './binder.js';
import { castTo, coerce, constantOf, isOpenParameter, unify } from './casts.js';
import { expand, tolerant } from './expansions.js';
import { insteadOfFunction } from './foreign-names.js';
import { callReachingFar, isInstant } from './instants.js';
import { simplifyJson } from './json.js';
import { attemptResolve, isFixed, soughtConstants } from './needed-values.js';
import { isNullable } from './nullability.js';
import { isNull } from './predicates.js';
import { fieldById, type Scope } from './scope.js';
import { suggestion } from './suggestion.js';

/** A lambda is bound only once its function has said what its parameters are. */
export type CallArgument = Expr | ((parameters: readonly SqlType[]) => Lambda);

/** Looks only a little way in, so that a long chain of operators is not walked again at each link. */
function isConstant(expr: Expr, orParameter = false, depth = 3): boolean {
  return (
    expr.kind === 'literal' ||
    (orParameter && expr.kind === 'parameter') ||
    (depth > 0 &&
      (expr.kind === 'call' || expr.kind === 'cast') &&
      operandsOf(expr).every((operand) => isConstant(operand, orParameter, depth - 1)))
  );
}

export function failUnknownFunction(scope: Scope, name: string): never {
  const names = scope.binder.context.functions.all().flatMap((fn) => [fn.name, ...(fn.aliases ?? [])]);
  const ours = insteadOfFunction(name);
  // Among hundreds of names, something is always within a few steps.
  const advice = ours
    ? ` Write ${ours}.`
    : suggestion(name, [...names, 'DISTINCT'], name.length < 3 ? 0 : name.length < 8 ? 1 : 2);
  return fail('PLAN', `No function named '${name}'.${advice}`);
}

function failMismatch(fn: FunctionDefinition, args: readonly Argument[]): never {
  const types = args.map(({ type, lambda }) => (lambda ? 'a lambda' : typeName(type)));
  if (fn.kind === 'scalar' && fn.operator) {
    return fail('TYPE', `Cannot apply ${fn.name === 'negate' ? '-' : fn.name} to ${types.join(' and ')}`);
  }
  const given = types.length > 0 ? `(${types.join(', ')})` : 'no arguments';
  return fail('TYPE', `The function ${fn.name}(${fn.parameters.join(', ')}) cannot be called with ${given}`);
}

/** Parameters that have nothing but each other to take a type from take that of their values. */
function hinted({ binder }: Scope, args: readonly CallArgument[]): readonly CallArgument[] {
  const hints = binder.context.parameterHints;
  if (!hints || !args.every((arg) => typeof arg !== 'function' && isOpenParameter(arg))) return args;
  return (args as Expr[]).map((arg) =>
    coerce(binder, arg, (arg.kind === 'parameter' && hints.get(arg.name)?.type) || NULL),
  );
}

/** A function's signature only guesses a parameter's type. One for a point in time is checked by another such argument. */
function noteGuesses({ guesses }: Binder, given: readonly CallArgument[], { args }: Resolution): void {
  const exprs = given.filter((arg) => typeof arg !== 'function');
  const isAlone = !exprs.some(({ type }) => isInstant(type));
  given.forEach((arg, index) => {
    if (typeof arg === 'function' || arg.kind !== 'parameter' || !isOpenParameter(arg)) return;
    guesses.calls.add(arg.name);
    if (isAlone && args[index] && isInstant(args[index])) guesses.instants.add(arg.name);
  });
}

/** Checks the arguments of any kind of function, and casts them to the types that it asks for. */
export function resolveCall(
  scope: Scope,
  fn: FunctionDefinition,
  given: readonly CallArgument[],
): { readonly args: readonly Expr[]; readonly resolution: Resolution } {
  const bound = [...hinted(scope, given)];
  const described = bound.map((arg, index): Argument => {
    if (typeof arg !== 'function') {
      const nullable = isNullable(arg, scope.fields);
      const name = arg.kind === 'column' ? fieldById(scope.fields, arg.id)?.name : isConstant(arg) ? 'lit' : undefined;
      const fixed = isConstant(arg, true) && isFixed(arg);
      return { type: arg.type, nullable, name, fixed, ...(arg.kind === 'literal' && { constant: arg.value }) };
    }
    const lambda = (parameters: readonly SqlType[]): SqlType => {
      const result = arg(parameters);
      bound[index] = result;
      return result.type;
    };
    return { type: NULL, nullable: false, lambda };
  });
  const { binder } = scope;
  const resolution = attemptResolve(binder, fn, described);
  if (!resolution || resolution instanceof Error) {
    const sought = binder.usedParameters.size > 0 ? soughtConstants(binder, fn, described) : [];
    if (sought.length === 0) throw resolution ?? failMismatch(fn, described);
    const known = (arg: CallArgument, index: number): CallArgument =>
      sought.includes(index) ? constantOf(binder, arg as Expr, `Argument ${index + 1} of ${fn.name}`) : arg;
    return resolveCall(scope, fn, bound.map(known));
  }
  noteGuesses(binder, given, resolution);
  const args = bound.map((arg, index) => {
    if (typeof arg === 'function') return failMismatch(fn, described);
    const type = resolution.args[index] ?? arg.type;
    if (arg.kind !== 'lambda') return coerce(scope.binder, arg, type);
    return { ...arg, type, body: coerce(scope.binder, arg.body, type) };
  });
  return callReachingFar(scope.binder, fn.name, args, resolution);
}

export const detailOf = ({ detail }: Resolution): { detail?: unknown } => (detail === undefined ? {} : { detail });

export function callScalar(scope: Scope, fn: ScalarFunction, given: readonly CallArgument[]): Expr {
  const { args, resolution } = resolveCall(scope, fn, given);
  const { becomes, returns: type } = resolution;
  if (typeof becomes === 'object') {
    return 'literal' in becomes ? literal(becomes.literal, type) : castTo(expand(scope, becomes, args), type);
  }
  if (becomes) return coerce(scope.binder, args[0], type, becomes === 'tryCast');
  // These evaluate their arguments only as needed, which a call cannot.
  if (fn.name === 'coalesce' || fn.name === 'nvl') {
    return { kind: 'coalesce', type, operands: args.map((arg) => castTo(arg, type)) };
  }
  if (fn.name === 'nvl2') {
    const [otherwise, result] = unify(scope.binder, args.slice(1), 'The results of nvl2');
    return { kind: 'case', type: result.type, branches: [{ when: isNull(args[0]), result }], otherwise };
  }
  if (fn === ifFunction)
    return { kind: 'case', type, branches: [{ when: args[0], result: args[1] }], otherwise: args[2] };
  if (fn === tryFunction) return tolerant(args[0]);
  return simplifyJson({ kind: 'call', type, fn, args, ...detailOf(resolution) });
}

/** Calls a scalar function or an operator by its name. */
export function call(scope: Scope, name: string, args: readonly CallArgument[]): Expr {
  const fn = scope.binder.context.functions.find('scalar', name) ?? failUnknownFunction(scope, name);
  return callScalar(scope, fn, args);
}

export const getField = (scope: Scope, operand: Expr, name: string): Expr =>
  call(scope, 'get_field', [operand, literal(name, UTF8)]);
