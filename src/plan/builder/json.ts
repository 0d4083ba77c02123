// JSON has no type of its own: it is text. What matters of a type is known here from where a value comes from.

import { canReadJsonAs, fromJson, type JsonCast, type JsonParts, toJson } from '../../functions/json/convert.js';
import { hasWildcard, jsonExtract, jsonSearches } from '../../functions/json/search.js';
import { canCast } from '../../types/coercion.js';
import { isNested, type SqlType, UTF8 } from '../../types/sql-type.js';
import type { Expr, FunctionCall } from '../expr.js';
import { dataKey, literal } from '../expr-tree.js';

const isJson = (expr: Expr): expr is FunctionCall =>
  expr.kind === 'call' && expr.type.kind === 'string' && (expr.fn === jsonExtract || expr.fn === toJson);

/** A cast of text that reads it as JSON, if this is one. */
export function castJson(operand: Expr, type: SqlType, lenient = false): Expr | undefined {
  if (operand.type.kind !== 'string' || type.kind === 'string' || !canReadJsonAs(type)) return undefined;
  if (!isNested(type) && !isJson(operand)) return undefined;
  const detail: JsonCast = { type, lenient, wraps: !isJson(operand) && canCast(operand.type, type) };
  return { kind: 'call', type, fn: fromJson, args: [operand], detail };
}

function jsonPartsOf(expr: Expr): JsonParts {
  if (expr.kind !== 'call') return false;
  if (expr.fn === jsonExtract || expr.fn === toJson) return isJson(expr) || [true];
  const parts = expr.args.map(jsonPartsOf);
  if (expr.fn.name === 'named_struct') return parts.filter((_, index) => index % 2 === 1);
  if (expr.fn.name === 'struct') return parts;
  return expr.fn.name === 'make_array' && new Set(parts.map(dataKey)).size === 1 && [parts[0]];
}

/** A literal key, index or path as it would go on after `$`. */
function stepsOf(path: Expr | undefined): string | undefined {
  if (path === undefined) return '';
  if (path.kind !== 'literal' || path.value === null) return undefined;
  if (typeof path.value !== 'string') return `[${path.value}]`;
  if (/^[$]|^$/.test(path.value)) return path.value.slice(1);
  return path.value[0] === '/' ? undefined : `."${path.value.replace(/["\\]/g, '\\$&')}"`;
}

/** Makes `j -> 'a' ->> 0` one search for `$."a"[0]`, and does not quote what is JSON already. */
export function simplifyJson(call: FunctionCall): Expr {
  const [inner, path] = call.args;
  if (call.fn === toJson) return isJson(inner) ? inner : { ...call, detail: jsonPartsOf(inner) };
  if (!inner || !isJson(inner)) return call;
  if (inner.fn !== jsonExtract || !jsonSearches.includes(call.fn) || call.fn.parameters.length < 2) return call;
  const [first, second] = [stepsOf(inner.args[1]), stepsOf(path)];
  // Where the first path finds nothing, a wildcard after it must give NULL and not an empty list.
  if (first === undefined || second === undefined || hasWildcard(`$${second}`)) return call;
  return { ...call, args: [inner.args[0], literal(`$${first}${second}`, UTF8)] };
}
