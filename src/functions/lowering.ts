// Functions that the builder writes into the plans of other clauses. No query can call them by name.

import { js } from '../../codegen/code/code.js';
import { fail } from '../runtime/errors.js';
import { seededFraction } from '../runtime/scalar/sampling.js';
import { aggregate, scalar } from './definition.js';

const hidden = { summary: '', parameters: [], resolve: () => undefined };

/** Ends the query with the error whose message it is given. */
export const raise = scalar({
  ...hidden,
  name: 'raise',
  volatility: 'volatile',
  compile: ([message]) => js`${fail}("EXECUTION", ${message})`,
});

/** Takes a row's number and a seed, both as Float64. */
export const seededRandom = scalar({
  ...hidden,
  name: 'seeded_random',
  infallible: true,
  compile: ([row, seed]) => js`${seededFraction}(${row}, ${seed})`,
});

/** Takes a position from 0 and a value, and gives a list of `detail` elements with each value at its position. */
export const scatter = aggregate({
  ...hidden,
  name: 'scatter',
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
