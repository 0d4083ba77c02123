import type { ColumnId } from '../expr.js';

/** SQL text, a line at a time, so that it can be indented without looking into its literals. */
export type Lines = readonly string[];

/** The text that stands for a column. */
export type Namer = (id: ColumnId) => string;

export interface OrderKey {
  readonly text: string;
  /** Such as ` DESC NULLS LAST`. */
  readonly direction: string;
}

/**
 * One SELECT while it is being written. A node joins its input's block where SQL would evaluate its clause last, and
 * otherwise makes that block a derived table. Every column of FROM is named through an alias that the query has once,
 * so no name can be captured by another table, an output column or an enclosing query.
 */
export interface Block {
  /** The definitions of WITH. */
  readonly tables: readonly Lines[];
  readonly from: Lines;
  /** Text over FROM, for each column that the block can give. */
  readonly columns: ReadonlyMap<ColumnId, string>;
  /** How many derived tables lie within one another in FROM. */
  readonly depth: number;
  readonly isJoined?: boolean;
  /** What follows the word SELECT, for the reader's planner. */
  readonly hint?: string;
  /** Some column is more than a name, so it must not be written twice or in another clause. */
  readonly computes?: boolean;
  readonly where?: string;
  readonly groupBy?: readonly string[];
  readonly orderBy?: readonly OrderKey[];
  readonly limit?: string;
}

export const bracketed = (before: string, lines: Lines, after = ''): Lines => [
  `${before}(`,
  ...lines.map((line) => `  ${line}`),
  `)${after}`,
];

export const prefixed = (before: string, [first, ...rest]: Lines): Lines => [before + first, ...rest];
export const suffixed = (lines: Lines, after: string): Lines => lines.with(-1, lines[lines.length - 1] + after);
export const inline = (lines: Lines): string => `(${lines.map((line) => line.trimStart()).join(' ')})`;
export const orderText = (keys: readonly OrderKey[]): string =>
  keys.map(({ text, direction }) => text + direction).join(', ');

export function render(block: Block, items: readonly string[], withWord: string): Lines {
  const { tables, hint, from, where, groupBy, orderBy, limit } = block;
  return [
    ...tables.flatMap((table, index) =>
      suffixed(prefixed(index === 0 ? `${withWord} ` : '', table), index < tables.length - 1 ? ',' : ''),
    ),
    `SELECT ${hint ? `/*+ ${hint} */ ` : ''}${items.join(', ')}`,
    ...(from.length > 0 ? prefixed('FROM ', from) : []),
    ...(where ? [`WHERE ${where}`] : []),
    ...(groupBy?.length ? [`GROUP BY ${groupBy.join(', ')}`] : []),
    ...(orderBy?.length ? [`ORDER BY ${orderText(orderBy)}`] : []),
    ...(limit ? [limit] : []),
  ];
}
