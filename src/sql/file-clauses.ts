import { failAt } from '../plan/builder/place.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import type { CopyOptionsContext, FileClauseContext, OptionContext } from './generated/SqlParser.js';
import { firstToken, placeOf, readEscapedString, readName, readNames, textOf, unquote } from './lexemes.js';
import { readSortItem } from './read-call.js';
import { readType } from './read-type.js';
import type { Reader } from './reader.js';
import type { Options } from './statement.js';

/** The clauses of COPY and CREATE EXTERNAL TABLE, which may come in any order. */
export interface FileClauses {
  format?: string;
  locations: string[];
  partitionBy: string[];
  /** Those that were given with a type. */
  partitionColumns: ColumnDefinition[];
  orderedBy: string[];
  options: Options;
}

const valueText = (value: NonNullable<OptionContext['_value']>): string =>
  /^e'/i.test(textOf(value)) ? String(readEscapedString(value).value) : unquote(value);

function readOption(context: OptionContext): Options[number] {
  const key = context.objectName()?.name().map(firstToken) ?? [firstToken(context)];
  const text = valueText(context._value as NonNullable<OptionContext['_value']>);
  return [key.map(unquote).join('.').toLowerCase(), `${context.MINUS().length > 0 ? '-' : ''}${text}`];
}

/** DuckDB's form: `(FORMAT parquet, PARTITION_BY (day), OVERWRITE)`. An option without a value is true. */
export function readCopyOptions(
  context: CopyOptionsContext,
  { context: { settings } }: Reader,
): Pick<FileClauses, 'format' | 'partitionBy' | 'options'> {
  const options: Options[number][] = [];
  const seen = new Set<string>();
  let [format, partitionBy]: [string | undefined, string[]] = [undefined, []];
  for (const option of context.copyOption()) {
    const key = unquote(firstToken(option)).toLowerCase();
    const [names, value] = [readNames(option.names(), settings), option._value ? valueText(option._value) : 'true'];
    if (seen.has(key)) failAt(placeOf(option), 'SYNTAX', `${key.toUpperCase()} is given twice`);
    seen.add(key);
    if (/^partition_?by$/.test(key)) partitionBy = names ?? [value];
    else if (names) failAt(placeOf(option), 'SYNTAX', `The option ${key} takes no list`);
    else if (key === 'format') format = value.toLowerCase();
    else if (key === 'append' && value.toLowerCase() === 'true') options.push(['overwrite', 'false']);
    else options.push([key, value]);
  }
  return { format, partitionBy, options };
}

export function readFileClauses(clauses: readonly FileClauseContext[], reader: Reader): FileClauses {
  const { settings } = reader.context;
  const result: FileClauses = { locations: [], partitionBy: [], partitionColumns: [], orderedBy: [], options: [] };
  const seen = new Set<number>();
  for (const clause of clauses) {
    const keyword = firstToken(clause);
    if (seen.has(keyword.type) && !clause.ORDER())
      failAt(keyword.start, 'SYNTAX', `${textOf(keyword).toUpperCase()} is given twice`);
    seen.add(keyword.type);
    if (clause._format) result.format = unquote(clause._format).toLowerCase();
    if (clause.LOCATION()) result.locations = clause.STRING().map(({ symbol }) => unquote(symbol));
    for (const column of clause.partitionColumn()) {
      const [name, type] = [readName(column.name(), settings), column.type()];
      result.partitionBy.push(name);
      if (type) result.partitionColumns.push({ name, type: readType(type, settings), nullable: true });
    }
    if (result.partitionColumns.length > 0 && result.partitionColumns.length < result.partitionBy.length) {
      failAt(placeOf(clause), 'SYNTAX', 'Either all the columns in PARTITIONED BY have types, or none');
    }
    for (const item of clause.sortItem()) {
      const { expr } = readSortItem(item, reader);
      if (expr.kind === 'column') result.orderedBy.push(expr.path[0]);
    }
    if (clause.OPTIONS()) result.options = clause.option().map(readOption);
  }
  return result;
}
