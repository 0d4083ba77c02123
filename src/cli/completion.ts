import type { SessionState } from '../api/session-state.js';
import { columnsOfRelation, namedFunctions } from '../storage/catalog/information-schema.js';

const KEYWORDS = `ANALYZE AND AS ASC BETWEEN BY CASE CAST CODE COLUMNS COPY CREATE CROSS DEALLOCATE DELETE DESC DESCRIBE
  DISTINCT DROP ELSE END EXCEPT EXECUTE EXISTS EXPLAIN EXTERNAL FILTER FROM FULL FUNCTIONS GROUP HAVING ILIKE IN INSERT
  INTERSECT INTERVAL INTO IS JOIN LATERAL LEFT LIKE LIMIT LOCATION NOT NULL OFFSET ON OPTIONS OR ORDER OVER PARTITION
  PREPARE QUALIFY RECURSIVE REPLACE RIGHT SCHEMA SELECT SET SHOW STORED TABLE TABLES THEN UNION UPDATE USING VALUES
  VERBOSE VIEW WHEN WHERE WITH`.split(/\s+/);

const AFTER_TABLE_WORD = /(\b(from|join|into|table|view|update|describe)|^\s*\\d)\s+$/i;

/** A name as SQL must spell it to find exactly that name. */
export const spellName = (name: string): string =>
  /^[a-z_][a-z0-9_]*$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`;

/** What the word at the end of a line may be, in the form that `readline` wants. */
export function complete(session: SessionState, line: string): [candidates: string[], word: string] {
  const isInQuotes = line.split('"').length % 2 === 0;
  const word = isInQuotes ? line.slice(line.lastIndexOf('"')) : (/[\p{L}\p{N}_]*$/u.exec(line)?.[0] ?? '');
  const wantsTable = AFTER_TABLE_WORD.test(line.slice(0, line.length - word.length));
  if (word === '' && !wantsTable) return [[], word];

  const relations = [...session.catalog.relations()];
  const names = relations.map(([name]) => spellName(name[2]));
  if (!wantsTable) {
    for (const [, relation] of relations)
      for (const { name } of columnsOfRelation(relation)) names.push(spellName(name));
    for (const [name] of namedFunctions(session.functions)) names.push(name);
    for (const keyword of KEYWORDS) names.push(word === word.toLowerCase() ? keyword.toLowerCase() : keyword);
  }
  return [[...new Set(names)].filter((name) => name.startsWith(word)).sort(), word];
}
