import { type Code, js } from '../../../codegen/code/code.js';
import type { Computed } from '../../../codegen/values/operand.js';
import { fail, QueryError } from '../../runtime/errors.js';
import { unitName } from '../../runtime/temporal/parse-interval.js';
import type { Value } from '../../runtime/value.js';
import type { SqlType } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import type { Call } from '../definition.js';

/** The unit that a literal names, in or out of quotes. Undefined if the argument is not a literal. */
export function literalUnit(constant: Value | undefined): string | undefined {
  return typeof constant === 'string' ? unitName(constant.replace(/^(['"])(.*)\1$/, '$2')) : undefined;
}

function refusal(name: string, type: SqlType, units: readonly string[]): string {
  return `${name} of ${typeName(type)} takes one of ${units.join(', ')}, not `;
}

export function checkUnit(name: string, unit: string | undefined, type: SqlType, units: readonly string[]): void {
  if (unit !== undefined && !units.includes(unit))
    throw new QueryError('PLAN', `${refusal(name, type, units)}'${unit}'`);
}

/** Compiles a call whose first argument names a unit: for that unit if it is a literal, or else for each of `units`. */
export function compileByUnit(
  name: string,
  call: Call,
  units: readonly string[],
  compile: (unit: string) => Computed,
): Computed {
  const [{ code, constant }, { type }] = call.args;
  const known = literalUnit(constant);
  if (known !== undefined && units.includes(known)) return compile(known);
  const given = call.freshName('unit');
  const choice = units.reduceRight(
    (otherwise: Code, unit) => js`${given} === ${unit} ? ${compile(unit).code} : ${otherwise}`,
    js`${fail}('EXECUTION', ${refusal(name, type, units)} + "'" + ${code} + "'")`,
  );
  return { code: js`((${given}) => ${choice})(${unitName}(${code}))` };
}
