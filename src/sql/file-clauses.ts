import { failAt } from '../plan/builder/place.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import type { FileClauseContext, OptionContext } from './generated/SqlParser.js';
import { firstToken, placeOf, readEscapedString, readName, textOf, unquote } from './lexemes.js';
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

function readOption(context: OptionContext): Options[number] {
  const key = context.objectName()?.name().map(firstToken) ?? [firstToken(context)];
  const value = context._value as NonNullable<OptionContext['_value']>;
  const text = /^e'/i.test(textOf(value)) ? String(readEscapedString(value).value) : unquote(value);
  return [key.map(unquote).join('.').toLowerCase(), `${context.MINUS().length > 0 ? '-' : ''}${text}`];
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
