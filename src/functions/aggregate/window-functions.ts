import { type Code, js } from '../../../codegen/code/code.js';
import { bucketOfRow } from '../../runtime/aggregate/partition.js';
import { QueryError } from '../../runtime/errors.js';
import { commonType } from '../../types/coercion.js';
import { FLOAT64, type SqlType, UINT64 } from '../../types/sql-type.js';
import { type FunctionDefinition, type WindowFunction, windowFunction } from '../definition.js';
import { anything, integer, signature } from '../signature.js';
import type { RowPosition } from './window-code.js';

/** An example that gives the function's value in the last of the rows 10, 20, 20 and 30. */
function inLastRow(call: string, result: string): WindowFunction['example'] {
  return {
    sql: `SELECT ${call} OVER (ORDER BY x) FROM (VALUES (10), (20), (20), (30)) AS t(x) ORDER BY x DESC LIMIT 1`,
    result,
  };
}

function ranking(
  name: string,
  summary: string,
  result: string,
  returns: SqlType,
  value: (position: RowPosition) => Code,
): WindowFunction {
  return windowFunction({
    name,
    summary,
    example: inLastRow(`${name}()`, result),
    parameters: [],
    neverNull: true,
    resolve: signature({ args: [], returns }),
    spark: name,
    compile: () => ({
      kind: 'position',
      value: (position) => ({ code: value(position), range: { min: 1, max: position.maxRows } }),
    }),
  });
}

const sizeOf = ({ partition }: RowPosition): Code => js`(${partition.end} - ${partition.start})`;

const ntile = windowFunction({
  name: 'ntile',
  summary:
    'The number of the bucket, from 1, when the partition is cut into that many. Earlier buckets take the spare rows.',
  example: inLastRow('ntile(2)', '2'),
  spark: (call) => call.isCount(0, 1) && call.over('ntile', 'int($1)'),
  parameters: ['expression'],
  neverNull: true,
  resolve: signature({ args: [(type) => (type.kind === 'int' ? type : undefined)], returns: UINT64 }),
  compile: () => ({
    kind: 'position',
    value: (position) => ({
      code: js`${bucketOfRow}(${position.row} - ${position.partition.start}, ${sizeOf(position)}, ${position.argument(0)})`,
      range: { min: 1, max: position.maxRows },
    }),
  }),
});

function shifting(name: 'lag' | 'lead', result: string): WindowFunction {
  const sign = name === 'lag' ? -1 : 1;
  return windowFunction({
    name,
    summary: `The value \`offset\` rows ${name === 'lag' ? 'before' : 'after'} this one in the partition, or the default if there is no such row.`,
    example: inLastRow(`${name}(x, 1, 0)`, result),
    parameters: ['expr', 'offset?', 'default?'],
    spark: (call) =>
      call.isCount(1, 1) && call.over(name, ['$1', 'int($2)', '$3'].slice(0, call.types.length).join(', ')),
    resolve(args) {
      const given = signature({ args: [anything], optional: [integer, anything], returns: ([type]) => type })(args);
      if (!given || args.length < 3) return given;
      const [value, offset, fallback] = given.args;
      const returns = value.kind === 'null' ? commonType([value, fallback]) : value;
      return returns && { args: [returns, offset, returns], returns };
    },
    compile: ({ args }) => ({
      kind: 'pick',
      fallback: args.length === 3 ? 2 : undefined,
      row({ row, partition, argument, rowWithin }) {
        const behind = { start: partition.start, end: row };
        const ahead = { start: js`(${row} + 1)`, end: partition.end };
        const offset = args.length === 1 ? 1 : args[1].constant;
        if (typeof offset === 'number') {
          return offset === 0
            ? row
            : sign * offset < 0
              ? rowWithin(behind, sign * offset)
              : rowWithin(ahead, sign * offset - 1);
        }
        const steps = js`(${sign} * Number(${argument(1)}))`;
        const other = js`${steps} < 0 ? ${rowWithin(behind, steps)} : ${rowWithin(ahead, js`(${steps} - 1)`)}`;
        return js`(${argument(1)} === null ? -1 : ${steps} === 0 ? ${row} : ${other})`;
      },
    }),
  });
}

function frameEnd(end: 'first' | 'last', result: string): WindowFunction {
  return windowFunction({
    name: `${end}_value`,
    summary: `The value in the ${end} row of the frame.`,
    example: inLastRow(`${end}_value(x)`, result),
    parameters: ['expression'],
    resolve: signature({ args: [anything], returns: ([type]) => type }),
    spark: `${end}_value`,
    compile: () => ({
      kind: 'pick',
      row: ({ frame, rowWithin }) => rowWithin(frame(), end === 'first' ? 0 : -1),
    }),
  });
}

const nthValue = windowFunction({
  name: 'nth_value',
  summary: 'The value in the nth row of the frame, counting from 1, or from its end if n is negative.',
  example: inLastRow('nth_value(x, 2)', '20'),
  spark: (call) => call.isCount(1, 1) && call.over('nth_value', '$1, int($2)'),
  parameters: ['expression', 'n'],
  resolve(args) {
    if (args[1]?.constant === -(2n ** 63n)) throw new QueryError('PLAN', 'The position of nth_value is out of range');
    return signature({ args: [anything, integer], returns: ([type]) => type })(args);
  },
  compile: () => ({
    kind: 'pick',
    row({ frame, argument, rowWithin }) {
      const place = argument(1);
      return js`(${place} ? ${rowWithin(frame(), js`(Number(${place}) - (${place} > 0 ? 1 : 0))`)} : -1)`;
    },
  }),
});

const [rowNumber, rank, denseRank] = [
  ranking(
    'row_number',
    'The number of the row in its partition, from 1.',
    '4',
    UINT64,
    ({ row, partition }) => js`(${row} - ${partition.start} + 1)`,
  ),
  ranking(
    'rank',
    'The number of the first row that ties with this one.',
    '4',
    UINT64,
    ({ peers, partition }) => js`(${peers().start} - ${partition.start} + 1)`,
  ),
  ranking('dense_rank', 'The rank without gaps after ties.', '3', UINT64, ({ peerGroup }) => js`(${peerGroup()} + 1)`),
];

/** The ranks, which depend on no later row, and whether rows that tie count as one. */
export const RANKS: ReadonlyMap<FunctionDefinition, 'dense' | 'sparse'> = new Map([
  [rowNumber, 'sparse'],
  [rank, 'sparse'],
  [denseRank, 'dense'],
]);

export const windowFunctions: readonly WindowFunction[] = [
  rowNumber,
  rank,
  denseRank,
  ranking(
    'percent_rank',
    'The share of the other rows of the partition that rank before this one.',
    '1.0',
    FLOAT64,
    (position) =>
      js`((${position.peers().start} - ${position.partition.start}) / Math.max(${sizeOf(position)} - 1, 1))`,
  ),
  ranking(
    'cume_dist',
    'The share of the rows of the partition that rank before this one or tie with it.',
    '1.0',
    FLOAT64,
    (position) => js`((${position.peers().end} - ${position.partition.start}) / ${sizeOf(position)})`,
  ),
  ntile,
  shifting('lag', '20'),
  shifting('lead', '0'),
  frameEnd('first', '10'),
  frameEnd('last', '30'),
  nthValue,
];
