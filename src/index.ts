export type { CallExpr, FrameEdge, WindowOptions } from './api/call-expr.js';
export type { Cluster } from './api/cluster.js';
export { DataFrame, type GroupedDataFrame } from './api/data-frame.js';
export type { WriteOptions } from './api/data-frame-actions.js';
export type { PlainRow } from './api/execution.js';
export { type ColumnLike, Expr, type Operand, type SortExpr, type SortLike } from './api/expr.js';
export * from './api/expr-constructors.js';
export type { FileContext, FileFormat, FileWriter, InputFile, OutputFile } from './api/extensions/file-format.js';
export type { OptimizerRule } from './api/extensions/optimizer-rule.js';
export type { Udtf } from './api/extensions/table-function.js';
export type { ProviderFilter, ProviderRequest, TableData, TableProvider } from './api/extensions/table-provider.js';
export type { Udaf, Udf, Udwf, UdwfPartition } from './api/extensions/user-functions.js';
export type { FileSource, ReadOptions } from './api/file-tables.js';
export { formatBatches } from './api/format-batches.js';
export type {
  ArrowReadOptions,
  ArrowWriteOptions,
  AvroReadOptions,
  AvroWriteOptions,
  CsvReadOptions,
  CsvWriteOptions,
  JsonReadOptions,
  JsonWriteOptions,
  ParquetReadOptions,
  ParquetWriteOptions,
} from './api/format-options.js';
export type { LiteralValue } from './api/literal.js';
export type { ActionOptions, RowOptions, SessionOptions } from './api/options.js';
export { type JoinType, LogicalPlanBuilder } from './api/plan-builder.js';
export {
  type AnyParameters,
  type ParameterDescription,
  type ParameterInput,
  type PreparedOptions,
  PreparedQuery,
  type PrepareOptions,
} from './api/prepared-query.js';
export type { AsOfOptions, PivotOptions, SampleOptions, UnpivotOptions } from './api/reshaping.js';
export { type QueryOptions, SessionContext } from './api/session-context.js';
export type { SessionState } from './api/session-state.js';
export type { TableOptions, UpsertOptions } from './api/session-tables.js';
export { type SqlFragment, type SqlText, sql } from './api/sql-template.js';
export type { ExplainOptions } from './api/statements/explain.js';
export type { SqlOptions } from './api/statements/permissions.js';
export type { FormatOptions } from './api/text-table.js';
export type { ToSqlOptions } from './api/to-sql.js';
export type { SchemaLike, TypeLike } from './api/type-like.js';
export type { LogicalPlan } from './plan/plan.js';
export { formatPlan } from './plan/print/format-plan.js';
export { type ErrorCode, QueryError } from './runtime/errors.js';
