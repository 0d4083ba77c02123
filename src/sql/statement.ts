import type { BuildContext, BuildSettings, ParameterDefinition, TypeGuesses } from '../plan/builder/context.js';
import type { Edit } from '../plan/builder/edits.js';
import type { Expr, Literal } from '../plan/expr.js';
import type { LogicalPlan } from '../plan/plan.js';
import type { TableSource } from '../plan/table-source.js';
import type { Value } from '../runtime/value.js';
import type { ColumnDefinition, SqlType } from '../types/sql-type.js';

/** One to three parts, as written but with unquoted ones in lower case: `['t']`, `['catalog', 'schema', 't']`. */
export type ObjectName = readonly string[];

/** A table that a statement mentions. It may also turn out to be a common table expression. */
export interface TableMention {
  readonly name: ObjectName;
  /** Written in quotes, as the path of a file is. */
  readonly quoted: boolean;
}

export interface Constraint {
  readonly kind: 'primaryKey' | 'unique';
  /** Positions in the schema. */
  readonly columns: readonly number[];
}

export interface TableEntry {
  /** What qualifies its columns, if not the name that it was found by. */
  readonly qualifier?: ObjectName;
  readonly kind: 'table';
  readonly source: TableSource;
  /** By position, as CREATE TABLE gave them. */
  readonly defaults?: readonly (Expr | undefined)[];
  readonly constraints?: readonly Constraint[];
}

export type CatalogEntry = TableEntry | { readonly kind: 'view'; readonly plan: LogicalPlan };

/** Is given constant arguments. */
export type TableFunction = (args: readonly Literal[]) => CatalogEntry;

export interface PlanningSettings extends BuildSettings {
  /** `enable_ident_normalization`, true by default: unquoted names fold to lower case. */
  readonly foldNames?: boolean;
  /** `keepCase`: names do not fold, but an unquoted one still finds a name that differs only in case. */
  readonly keepCase?: boolean;
  /** `parse_float_as_decimal`, false by default. */
  readonly floatsAsDecimals?: boolean;
  /** `map_string_types_to_utf8view`, true by default. */
  readonly stringsAsViews?: boolean;
  /** `support_varchar_with_length`, true by default. */
  readonly varcharLength?: boolean;
  /** `dialect`. In those of MySQL, BigQuery, Databricks and Hive, a value in double quotes is a string. */
  readonly dialect?: string;
  /** `enable_recursive_ctes`, true by default. */
  readonly recursiveQueries?: boolean;
}

/** The files of a call of `read_csv` or its like, and the parameters that its arguments hold. */
export interface OpenedReader {
  readonly entry: TableEntry;
  readonly parameters: ReadonlyMap<string, SqlType>;
}

export type AddedClauses = typeof import('./added-clauses.js');
export type Commands = typeof import('./bind-command.js');

/** What binding needs from the session. Every call is synchronous: open the files that a statement mentions first. */
export interface PlanningContext extends BuildContext {
  readonly settings: PlanningSettings;
  findTable(mention: TableMention): CatalogEntry | undefined;
  /** For suggestions, and for an unquoted name that differs from a table's only in case. */
  tableNames(): readonly string[];
  findTableFunction(name: string): TableFunction | undefined;
  /** By the offset of one of the statement's `readerCalls`. */
  findReader?(at: number): OpenedReader | undefined;
  /** Needed for a statement that `hasAddedClauses`. */
  readonly addedClauses?: AddedClauses;
  /** Needed for a statement that `isCommand`. */
  readonly commands?: Commands;
  /** Gives the one column of the query by which the PIVOT at this offset finds its values. */
  findValues?(plan: LogicalPlan, at: number): readonly Value[];
}

/** Keys are in lower case and stand as written: `format.` is neither added nor removed. */
export type Options = readonly (readonly [key: string, value: string])[];

interface Creation {
  readonly name: ObjectName;
  readonly orReplace: boolean;
  readonly ifNotExists: boolean;
}

interface TableShape {
  readonly columns: readonly ColumnDefinition[];
  /** By position: an expression of the column's type, without columns. */
  readonly defaults: readonly (Expr | undefined)[];
  readonly constraints: readonly Constraint[];
}

/** Also SELECT INTO. `plan` gives `columns`, in order and with their types. */
export interface CreateTable extends Creation, TableShape {
  readonly kind: 'createTable';
  readonly plan?: LogicalPlan;
}

/** `columns` is empty if they are to be inferred. Partition columns that were given with types are among them. */
export interface CreateExternalTable extends Creation, TableShape {
  readonly kind: 'createExternalTable';
  /** In lower case. */
  readonly format: string;
  readonly locations: readonly string[];
  readonly partitionBy: readonly string[];
  /** The columns that WITH ORDER names, which must exist. The order itself is not relied on. */
  readonly orderedBy: readonly string[];
  readonly unbounded: boolean;
  readonly options: Options;
}

export interface CreateView extends Creation {
  readonly kind: 'createView';
  readonly plan: LogicalPlan;
  /** The statement's text. */
  readonly definition: string;
}

interface Change {
  readonly name: ObjectName;
  readonly table: TableEntry;
  readonly plan: LogicalPlan;
  /** With RETURNING: so many of the plan's columns, at its end, are the statement's result. */
  readonly returned?: number;
}

export type Action =
  | { readonly kind: 'query'; readonly plan: LogicalPlan }
  | {
      readonly kind: 'explain';
      readonly mode: 'plan' | 'analyze' | 'code';
      readonly verbose: boolean;
      readonly format?: string;
      readonly statement: Statement;
    }
  | CreateTable
  | CreateExternalTable
  | CreateView
  | { readonly kind: 'createSchema' | 'createDatabase'; readonly name: ObjectName; readonly ifNotExists: boolean }
  | {
      readonly kind: 'drop';
      readonly object: 'table' | 'view' | 'schema' | 'database' | 'function';
      readonly name: ObjectName;
      readonly ifExists: boolean;
      readonly cascade: boolean;
    }
  | { readonly kind: 'truncate'; readonly name: ObjectName; readonly table: TableEntry }
  /** `plan` gives the rows to add: all the table's columns, in order and with their types. NOT NULL is not checked. */
  | (Change & { readonly kind: 'insert'; readonly overwrite: boolean })
  /** An INSERT that looks for conflicts is a `merge` too. */
  | (Change & Edit & { readonly kind: 'update' | 'delete' | 'merge' })
  | {
      readonly kind: 'copy';
      readonly plan: LogicalPlan;
      readonly path: string;
      /** In lower case, if STORED AS names one. */
      readonly format?: string;
      readonly partitionBy: readonly string[];
      readonly options: Options;
    }
  | { readonly kind: 'prepare'; readonly name: string; readonly statement: Statement }
  /** `args` have no columns, and are not yet cast to the parameters' types. */
  | { readonly kind: 'execute'; readonly name: string; readonly args: readonly Expr[] }
  | { readonly kind: 'deallocate'; readonly name: string }
  /** A setting's name is in lower case, with dots. `TIME ZONE` comes as `timezone`. */
  | { readonly kind: 'set'; readonly name: string; readonly value: string }
  | { readonly kind: 'reset'; readonly name: string }
  /** `name` is `all` for SHOW ALL. */
  | { readonly kind: 'showSetting'; readonly name: string; readonly verbose: boolean }
  | { readonly kind: 'showTables' }
  | { readonly kind: 'showFunctions'; readonly pattern?: string }
  | { readonly kind: 'showColumns'; readonly name: ObjectName; readonly full: boolean }
  | { readonly kind: 'showCreate'; readonly name: ObjectName }
  | { readonly kind: 'describe'; readonly columns: readonly ColumnDefinition[] };

/** A bound statement. Its parameters are in order: by number, or as they first appear. */
export type Statement = Action & {
  readonly parameters: readonly ParameterDefinition[];
  readonly guesses?: TypeGuesses;
  /** Whether it holds a value that was computed from the time or by chance, and so serves one run only. */
  readonly isMomentary?: boolean;
};
