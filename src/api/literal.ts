import { plainReader } from '../../codegen/values/plain.js';
import type { LiteralNode } from '../plan/builder/expr-node.js';
import { isDate, isMap, isSet } from '../runtime/data/brands.js';
import { typeOfPlain } from '../storage/infer-type.js';
import { INT64, UTF8 } from '../types/sql-type.js';
import { rejectArgument } from './arguments.js';

/** A Date is a timestamp, an array a list, and an object a struct. */
export type LiteralValue =
  | null
  | boolean
  | number
  | bigint
  | string
  | Date
  | Uint8Array
  | readonly LiteralValue[]
  | ReadonlyMap<LiteralValue, LiteralValue>
  | { readonly [field: string]: LiteralValue };

/** @internal */
export function literalNode(value: LiteralValue): LiteralNode {
  if (typeof value === 'string') return { kind: 'literal', type: UTF8, value };
  if (Number.isSafeInteger(value)) return { kind: 'literal', type: INT64, value: (value as number) + 0 };
  if (value === undefined || !isData(value)) rejectArgument('An operand', 'an expression or a value', value);
  const type = typeOfPlain(value, 'A literal');
  return { kind: 'literal', type, value: plainReader(type, 'A literal')(value) };
}

/** An expression or a DataFrame, alone or inside a list, would otherwise pass for a struct. */
function isData(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null || depth > 64) return typeof value !== 'function';
  if (isDate(value) || isMap(value) || isSet(value) || ArrayBuffer.isView(value)) return true;
  const prototype = Object.getPrototypeOf(value);
  const isPlain = Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null;
  return isPlain && Object.values(value).every((part) => isData(part, depth + 1));
}
