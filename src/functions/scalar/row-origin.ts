import { fail } from '../../runtime/errors.js';
import { INT64, type SqlType, UTF8 } from '../../types/sql-type.js';
import { type ScalarFunction, scalar } from '../definition.js';
import { signature } from '../signature.js';

/** The optimizer replaces each call with a column of a file's scan, so one that is left has no file to ask. */
function originFunction(
  name: string,
  summary: string,
  returns: SqlType,
  example: ScalarFunction['example'],
): ScalarFunction {
  return scalar({
    name,
    summary,
    example,
    parameters: [],
    volatility: 'volatile',
    resolve: signature({ args: [], returns }),
    compile: () => fail('PLAN', `${name}() needs rows that come straight from one table of files`),
  });
}

/** In the order of the columns that `withOrigins` adds to a source. */
export const originFunctions: readonly ScalarFunction[] = [
  originFunction('input_file_name', 'The path of the file that the row was read from.', UTF8, {
    sql: 'SELECT DISTINCT right(input_file_name(), 10) FROM cities',
    result: 'cities.csv',
  }),
  originFunction(
    'file_row_index',
    'The position of the row in the file that it was read from, counting from 0.',
    INT64,
    { sql: "SELECT file_row_index() FROM cities WHERE name = 'Lima'", result: '1' },
  ),
];
