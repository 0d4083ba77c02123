import { Executable } from '../api/executable.js';
import { nodesOf, sourcesOf } from '../api/plan-rewrite.js';
import type { SessionState } from '../api/session-state.js';
import { registeredName } from '../api/to-sql.js';
import type { LogicalPlan } from '../plan/plan.js';
import { fail } from '../runtime/errors.js';
import { reliesOnOrder } from './split.js';
import { SparkWriter, type Surroundings } from './sql/spark-writer.js';
import { cast, columnOf, quoteName, refuse, Unsendable } from './sql/text.js';
import { sparkType } from './sql/types.js';

/** A query that stands by itself, over Spark tables that have the names and the columns of the session's. */
export function sparkSql(plan: LogicalPlan, session: SessionState): string {
  const surroundings: Surroundings = {
    table({ source, columns }, alias) {
      const name =
        registeredName(source, session) ?? refuse(`the table '${source.name}' has no name. Register it first`);
      const texts = columns.map(({ field: { type }, position }) => {
        const text = columnOf(alias, source.schema[position].name);
        if (type.kind !== 'timestamp') return text;
        return type.unit === 'nanosecond' ? refuse('Spark has no timestamps of nanoseconds') : cast(text, 'TIMESTAMP');
      });
      return { name: quoteName(...name), columns: texts };
    },
    constant: () => undefined,
    count: (expr) => (expr.kind === 'literal' ? expr.value : refuse('LIMIT and OFFSET need their values')),
  };
  try {
    const optimized = new Executable(session, plan).optimized(false);
    if (nodesOf(optimized).some(reliesOnOrder)) refuse('a step relies on the order of its input');
    const writer = new SparkWriter(
      surroundings,
      sourcesOf(plan).flatMap((source) => registeredName(source, session) ?? []),
    );
    return writer.write(
      optimized,
      ({ name, type }, text) => `${type.kind === 'decimal' ? cast(text, sparkType(type)) : text} AS ${quoteName(name)}`,
    );
  } catch (error) {
    if (!(error instanceof Unsendable)) throw error;
    return fail('NOT_IMPLEMENTED', `Spark's SQL cannot say this query exactly: ${error.message}`);
  }
}
