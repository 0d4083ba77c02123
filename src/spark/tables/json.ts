import type { SqlType } from '../../types/sql-type.js';
import { columnOf, fieldText } from '../sql/text.js';
import { sparkType } from '../sql/types.js';
import type { Reading, ReadingRequest } from './file-table.js';
import { inspectText, parsedValue, requireOptions } from './text-values.js';

const OPTIONS = { mode: 'FAILFAST', allowSingleQuotes: 'false', encoding: 'UTF-8' };

/** Whether Spark reads JSON's own values as this type, and fails for any other value. */
function isNative(type: SqlType): boolean {
  if (type.kind === 'list') return isNative(type.element);
  if (type.kind === 'struct') return type.fields.length > 0 && type.fields.every((field) => isNative(field.type));
  if (type.kind === 'int') return type.signed && type.bits >= 32;
  return type.kind === 'string' || type.kind === 'boolean' || (type.kind === 'float' && type.bits === 64);
}

/** One object on each line. */
export async function jsonReading(request: ReadingRequest): Promise<Reading> {
  requireOptions(request, ['newlineDelimited', 'ignoreUnknownKeys']);
  for (const file of request.files) await inspectText(request, file, async () => {});
  return {
    format: 'json',
    options: OPTIONS,
    fields: request.stored.map(({ name, type }) => fieldText(name, isNative(type) ? sparkType(type) : 'STRING')),
    isInspected: true,
    column(column, alias) {
      const { name, type } = column;
      const text = columnOf(alias, name);
      return isNative(type) ? text : parsedValue(text, column, []);
    },
  };
}
