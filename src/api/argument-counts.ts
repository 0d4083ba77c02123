// JavaScript drops surplus arguments, so `col('a').eq(1, 2)` would give a wrong answer without a word.

import { QueryError } from '../runtime/errors.js';
import { surplusOf } from './arguments.js';
import { CallExpr } from './call-expr.js';
import { DataFrame } from './data-frame.js';
import { DataFrameActions } from './data-frame-actions.js';
import { Expr } from './expr.js';
import { CaseExpr } from './expr-constructors.js';
import { LogicalPlanBuilder } from './plan-builder.js';
import { PreparedQuery } from './prepared-query.js';
import { SessionTables } from './session-tables.js';

/** At each position, the methods that take at most that many arguments. Those that take any number are left out. */
type Counts = readonly string[];

const CONTEXT: Counts = [
  'state close',
  'parseSqlExpr executeLogicalPlan registerUdf registerUdaf registerUdwf registerUdtf deregisterUdf ' +
    'registerFileFormat addOptimizerRule removeOptimizerRule',
  'exec sqlWithOptions prepare',
  'sql query',
];

const TABLES: Counts = [
  'tableNames catalogNames readEmpty',
  'deregisterTable table tableExist readBatch readBatches',
  'append registerBatch registerTableProvider readTable read readCsv readJson readParquet readArrow readAvro',
  'upsert registerTable registerListingTable registerCsv registerJson registerParquet registerArrow registerAvro',
];

const FRAME: Counts = [
  'describe intoView',
  'parseSqlExpr pivot unpivot sample alias crossJoin withParamValues cache',
  'joinAsOf withColumn withColumnRenamed unnestColumnsWithOptions limit explain',
  'distinctOn',
  '',
  'join',
];

const ACTIONS: Counts = [
  'schema logicalPlan intoUnoptimizedPlan intoOptimizedPlan intoParts',
  'toSql collect executeStream toArrow toArray rows toText show showLimit count compile',
  'toBytes toStream write writeCsv writeJson writeParquet writeArrow writeAvro writeTable',
];

const BUILDER: Counts = [
  'build schema',
  'alias crossJoin',
  'limit intersect except unnestColumns',
  'distinctOn',
  '',
  '',
  'join',
];

const EXPR: Counts = [
  'not neg isNull isNotNull isTrue isNotTrue isFalse isNotFalse asc desc',
  'eq notEq lt ltEq gt gtEq isDistinctFrom isNotDistinctFrom add sub mul div mod bitwiseAnd bitwiseOr bitwiseXor ' +
    'shiftLeft shiftRight like notLike ilike notIlike cast tryCast field index alias',
  'between notBetween range sort',
];

function limit(owner: object, counts: Counts): void {
  const methods = owner as Record<string, (...args: unknown[]) => unknown>;
  for (const [most, names] of counts.entries()) {
    for (const name of names.match(/\w+/g) ?? []) {
      const method = methods[name];
      const isAsync = method.constructor.name === 'AsyncFunction';
      methods[name] = {
        [name](this: unknown, ...args: unknown[]) {
          const surplus = args.length > most ? surplusOf(name, args, most) : undefined;
          if (!surplus) return method.apply(this, args);
          if (isAsync) return Promise.reject(new QueryError('PLAN', surplus));
          throw new QueryError('PLAN', surplus);
        },
      }[name];
    }
  }
}

/** Makes each public method refuse the arguments that it has no use for. It takes SessionContext's prototype. */
export function limitArgumentCounts(context: object): void {
  limit(context, CONTEXT);
  limit(SessionTables.prototype, TABLES);
  limit(DataFrame.prototype, FRAME);
  limit(DataFrameActions.prototype, ACTIONS);
  limit(PreparedQuery.prototype, ['', '', 'run runArrow collect toArray executeStream']);
  limit(LogicalPlanBuilder, ['', 'empty values', 'from scan']);
  limit(LogicalPlanBuilder.prototype, BUILDER);
  limit(Expr.prototype, EXPR);
  limit(CallExpr.prototype, ['distinct ignoreNulls', 'over']);
  limit(CaseExpr.prototype, ['end', 'otherwise', 'when']);
}
