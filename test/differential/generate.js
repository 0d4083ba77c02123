import { BulkQueries } from './bulk-queries.js';
import { Choices } from './choices.js';
import { isNested } from './column-types.js';
import { parameterized, spell } from './dialects.js';
import { Queries } from './queries.js';

/**
 * Makes a query over the dataset from a list of numbers. `flat` leaves out subqueries in expressions. `bulkShare` is
 * the percentage of bulk queries for a small dataset; the others get nothing else. `favours` asks for a sort of them.
 */
export function generateQuery(numbers, dataset, { flat = false, favours, bulkShare = 15 } = {}) {
  const choices = new Choices(numbers);
  const isBulk = dataset.scale !== 'small' || choices.chance(bulkShare);
  const queries = isBulk ? new BulkQueries(choices, dataset) : new Queries(choices, dataset);
  const query = queries.top(isBulk ? favours : flat || choices.chance(bulkShare) ? 0 : 2);
  const columns = query.columns.flatMap(({ name, kind }) => (isNested(kind) ? [] : { kind, sql: `whole.${name}` }));
  const predicate = queries.expressions.predicate({ columns, outer: [], nesting: flat || isBulk ? 0 : 1 }, 1);
  const { list } = queries.expressions.literals;
  return {
    sql: spell(query.sql, list),
    duckdbSql: queries.misleadsDuckdb ? undefined : spell(query.sql, list, 'duckdb'),
    kinds: query.columns.map(({ kind }) => kind),
    isOrdered: query.isOrdered ?? false,
    asArrow: choices.chance(40),
    numbersRead: choices.numbersRead,
    predicate: spell(predicate, list),
    parameterized: parameterized(query.sql, list),
    frame: query.frame && ((context) => query.frame({ context, spell: (text) => spell(text, list) })),
  };
}
