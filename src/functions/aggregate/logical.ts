import { type Code, join, js } from '../../../codegen/code/code.js';
import { fromHalves, highHalf, lowHalf } from '../../runtime/aggregate/bits.js';
import { BOOLEAN, type IntType } from '../../types/sql-type.js';
import {
  type Accumulator,
  type AggregateCall,
  type AggregateCode,
  type AggregateFunction,
  aggregate,
} from '../definition.js';
import { signature, truth } from '../signature.js';
import { rowCounter } from './basic.js';

const OPERATORS = { and: js`&=`, or: js`|=`, xor: js`^=` };
type Operation = keyof typeof OPERATORS;

/** Folds one operator over each 32-bit word that `words` makes of a value. */
function foldWords(
  operation: Operation,
  { neverEmpty }: AggregateCall,
  words: readonly ((value: Code) => Code)[],
  read: (state: readonly Code[]) => Code,
): AggregateCode {
  const fold = (state: readonly Code[], values: readonly Code[]): Code =>
    join(
      state.map((word, index) => js`${word} ${OPERATORS[operation]} ${values[index]};`),
      js`\n`,
    );
  const accumulator: Accumulator = {
    key: `bitwise ${operation}`,
    slots: words.map(() => ({ name: 'bits', kind: 'int32', start: js`${operation === 'and' ? -1 : 0}` })),
    update: (state, [value]) =>
      fold(
        state,
        words.map((word) => word(value)),
      ),
    merge: fold,
  };
  return {
    accumulators: neverEmpty ? [accumulator] : [accumulator, rowCounter],
    finish: ([state, rows]) => ({ code: read(state), isNull: rows && js`(${rows[0]} === 0)` }),
  };
}

function bitwise(operation: Operation, result: string): AggregateFunction {
  return aggregate({
    name: `bit_${operation}`,
    summary: `The bitwise ${operation.toUpperCase()} of integers.`,
    example: { sql: `SELECT bit_${operation}(x) FROM (VALUES (6), (3)) AS t(x)`, result },
    parameters: ['expression'],
    ignoresDuplicates: operation !== 'xor',
    spark: (call) => (call.returns as IntType).signed && call.over(`bit_${operation}`),
    resolve: signature({
      args: [(type) => (type.kind === 'int' || type.kind === 'null' ? type : undefined)],
      returns: ([type]) => type,
    }),
    compile(call) {
      const { bits, signed } = call.returns as IntType;
      if (bits !== 64)
        return foldWords(operation, call, [(value) => value], ([word]) => (signed ? word : js`(${word} >>> 0)`));
      const halves = [highHalf, lowHalf].map((half) => (value: Code) => js`${half}(${value})`);
      return foldWords(operation, call, halves, ([high, low]) => js`${fromHalves}(${high}, ${low}, ${signed})`);
    },
  });
}

function logical(operation: Operation, summary: string, result: string): AggregateFunction {
  return aggregate({
    name: `bool_${operation}`,
    summary,
    example: { sql: `SELECT bool_${operation}(x > 1) FROM (VALUES (1), (2)) AS t(x)`, result },
    parameters: ['expression'],
    ignoresDuplicates: true,
    spark: `bool_${operation}`,
    resolve: signature({ args: [truth], returns: BOOLEAN }),
    compile: (call) => foldWords(operation, call, [(value) => js`+${value}`], ([word]) => js`(${word} !== 0)`),
  });
}

export const logicalAggregates: readonly AggregateFunction[] = [
  bitwise('and', '2'),
  bitwise('or', '7'),
  bitwise('xor', '5'),
  logical('and', 'Whether all values are true.', 'false'),
  logical('or', 'Whether any value is true.', 'true'),
];
