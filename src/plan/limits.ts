/** Characters in one SQL text. */
export const MAX_SQL_LENGTH = 64 * 1024 * 1024;

/** Brackets, subqueries and CASE expressions within one another. */
export const MAX_NESTING = 128;

/** Operators within one another, as in `a + b + c`. A chain of ANDs or ORs counts as one. */
export const MAX_EXPRESSION_DEPTH = 1000;

/** Columns in one table or result. */
export const MAX_COLUMNS = 16_384;

/** Tables in one FROM clause. */
export const MAX_JOINED_TABLES = 512;

/** Columns that one PIVOT makes. */
export const MAX_PIVOT_COLUMNS = 10_000;

/** Uses of a select list's aliases in that list, or in WHERE, counting those within the aliases that are used. */
export const MAX_ALIAS_USES = 20_000;

export const MAX_GROUPING_SETS = 4096;

/** Columns in all the steps of one plan together. Views that each read the last one twice reach it. */
export const MAX_PLAN_COLUMNS = 4_000_000;

/** Steps on top of one another: the calls in a chain on a DataFrame, or views and subqueries that read each other. */
export const MAX_PLAN_DEPTH = 1250;
