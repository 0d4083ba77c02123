import { type Code, js } from '../../../codegen/code/code.js';
import { textCode } from '../../../codegen/values/cast.js';
import type { Site } from '../../../codegen/values/operand.js';
import { rangeOfType } from '../../../codegen/values/range.js';
import { type SqlType, withoutDictionary } from '../../types/sql-type.js';

/** A function that prints a value that is not NULL. */
export function formatterCode(type: SqlType, site: Site): Code {
  const code = site.freshName('value');
  const text = textCode({ type: withoutDictionary(type), code, range: rangeOfType(type) }, site);
  return site.hoist('format', js`((${code}) => ${text})`);
}
