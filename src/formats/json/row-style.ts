import { distinctNames } from '../../../codegen/values/converters.js';
import { type ColumnDefinition, isNumeric } from '../../types/sql-type.js';
import { type RowEncoder, rowEncoder } from '../text/encode-rows.js';
import { quotingOf } from '../text/put-strings.js';
import { jsonPrinter } from './print.js';

export interface JsonSetup {
  readonly format: 'json';
  readonly schema: readonly ColumnDefinition[];
  /** Each row then starts with a comma and a line break. */
  readonly isArray: boolean;
}

const quoting = /* @__PURE__ */ quotingOf(
  { quote: 34, isAlwaysQuoted: true, declinedLength: -1 },
  () => 0,
  (character) => JSON.stringify(character).slice(1, -1),
);

export function jsonEncoder({ schema, isArray }: JsonSetup): RowEncoder {
  const names = distinctNames(schema.map(({ name }) => name));
  const cells = schema.map(({ type }, column) => ({
    column,
    type,
    before: `${column > 0 ? ',' : isArray ? ',\n{' : '{'}${JSON.stringify(names[column])}:`,
    print: jsonPrinter(type),
    quoting,
    around: isNumeric(type) ? '' : '"',
  }));
  return rowEncoder({ cells, after: isArray ? '}' : '}\n', beforeEmpty: '' });
}
