import { js } from '../../../codegen/code/code.js';
import { textCode } from '../../../codegen/values/cast.js';
import { scalar } from '../../functions/definition.js';
import { fail } from '../../runtime/errors.js';
import { canCast } from '../../types/coercion.js';
import { isNumeric, type SqlType } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import type { Expr } from '../expr.js';
import { comparison } from '../expr-tree.js';
import { castTo } from './casts.js';

const REFUSE = /* @__PURE__ */ scalar({
  name: 'refuse',
  summary: 'Fails with the message in its detail, and its argument.',
  parameters: ['value'],
  resolve: () => undefined,
  compile: (_, call) => js`${fail}("TYPE", ${call.detail as string} + ${textCode(call.args[0], call)})`,
});

/** Whether a cast may drop a fraction, a field or an integer's last digits. Rounding to declared places is expected. */
export function mayLose(from: SqlType, to: SqlType): boolean {
  if (from.kind === 'list' && to.kind === 'list') return mayLose(from.element, to.element);
  if (from.kind === 'map' && to.kind === 'map') return mayLose(from.key, to.key) || mayLose(from.value, to.value);
  if (from.kind === 'struct' && to.kind === 'struct') {
    const types = new Map(to.fields.map(({ name, type }) => [name, type]));
    const byName = from.fields.some(({ name }) => types.has(name));
    return from.fields.some(({ name, type }, position) => {
      const target = byName ? types.get(name) : to.fields[position]?.type;
      return !target || mayLose(type, target);
    });
  }
  if (!isNumeric(from)) return false;
  const isWhole = (type: SqlType): boolean => type.kind === 'int' || (type.kind === 'decimal' && type.scale <= 0);
  return to.kind === 'boolean' || (isWhole(from) ? to.kind === 'float' : isWhole(to));
}

/** A cast that fails for a value that does not come back from it unchanged. It repeats `value`. */
export function losslessCast(value: Expr, type: SqlType, column: string): Expr {
  const result = castTo(value, type);
  if (!mayLose(value.type, type) || !canCast(type, value.type)) return result;
  const when = comparison('same', castTo(result, value.type, true), value);
  const detail = `${column} has the type ${typeName(type)}, which cannot hold `;
  const otherwise: Expr = { kind: 'call', type, fn: REFUSE, args: [value], detail };
  return { kind: 'case', type, branches: [{ when, result }], otherwise };
}
