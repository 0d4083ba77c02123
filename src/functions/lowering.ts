// Functions that the builder writes into the plans of other clauses. Only `seeded_random` has a name in SQL.

import { js } from '../../codegen/code/code.js';
import { fail } from '../runtime/errors.js';
import { seededFraction } from '../runtime/scalar/sampling.js';
import { FLOAT64 } from '../types/sql-type.js';
import { aggregate, scalar } from './definition.js';
import { double, signature } from './signature.js';

const hidden = { summary: '', parameters: [], resolve: () => undefined };

/** Ends the query with the error whose message it is given. */
export const raise = scalar({
  ...hidden,
  name: 'raise',
  volatility: 'volatile',
  // The cast fails, and shows the message.
  sql: ([message], { cast }) => cast(message),
  compile: ([message]) => js`${fail}("EXECUTION", ${message})`,
});

export const seededRandom = scalar({
  name: 'seeded_random',
  summary:
    'A number from 0 up to 1 that looks random, and depends only on a row number and a seed. Samples draw with it.',
  example: { sql: 'seeded_random(1, 7) = seeded_random(1, 7)', result: 'true' },
  parameters: ['row', 'seed'],
  infallible: true,
  resolve: signature({ args: [double, double], returns: FLOAT64 }),
  compile: ([row, seed]) => js`${seededFraction}(${row}, ${seed})`,
});

/** Takes a position from 0 and a value, and gives a list of `detail` elements with each value at its position. */
export const scatter = aggregate({
  ...hidden,
  name: 'scatter',
  sql: ([position, value], { detail }) =>
    `[${Array.from({ length: detail as number }, (_, at) => `first_value(${value}) FILTER (WHERE ${position} = ${at})`).join(', ')}]`,
  compile: ({ detail }) => ({
    accumulators: [
      {
        key: `scatter ${detail}`,
        slots: [{ name: 'cells', kind: 'any', start: js`null` }],
        update: ([cells], [position, value]) =>
          js`(${cells} ??= new Array(${detail as number}).fill(null))[${position}] = ${value};`,
        merge: ([cells], [other]) =>
          js`if (${other} !== null) ${cells} = ${other}.map((cell, position) => cell ?? ${cells}?.[position] ?? null);`,
      },
    ],
    finish: ([[cells]]) => ({ code: cells, isNull: 'value' }),
  }),
});
