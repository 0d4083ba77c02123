import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';

describe('parameters of the functions beyond DataFusion', () => {
  const cases = [
    [`'{"a": [5, 6]}' -> $1 ->> $2`, ['a', 1], '6'],
    ["printf('%.1f %d %s', $1, $2, $3)", [4.75, 2, 'a'], '4.8 2 a'],
    ['epoch_ms($1)', [1500], new Date(1500)],
    ['epoch_ms($1)', [new Date(1500)], 1500],
    ["DATE '2024-01-31' + INTERVAL ($1) MONTH", [1], new Date('2024-02-29')],
    ["date_diff($1, DATE '2024-01-31', $2)", ['day', new Date('2024-03-01')], 30],
    ['(SELECT quantile_disc(value, $1) FROM generate_series(1, 10))', [0.3], 3],
    ['(SELECT percentile_disc($1) WITHIN GROUP (ORDER BY value DESC) FROM generate_series(1, 10))', [0.3], 8],
    ['TRY($1::INT)', ['x'], null],
  ];
  for (const [expression, values, result] of cases) {
    it(`take their types in ${expression}`, async () => {
      const query = await new SessionContext().prepare(`SELECT ${expression} AS result`);
      assert.deepEqual(await query.toArray(values), [{ result }]);
    });
  }
});

describe('a built-in scalar function', () => {
  it("does not hide a user's aggregate of the same name", async () => {
    const context = new SessionContext();
    context.registerUdaf({
      name: 'len',
      args: ['BIGINT'],
      returns: 'INT',
      start: () => 0,
      update: (rows) => rows + 1,
      merge: (a, b) => a + b,
      finish: (rows) => rows,
    });
    assert.deepEqual(await (await context.sql('SELECT len(value) AS n FROM generate_series(1, 3)')).toArray(), [
      { n: 3 },
    ]);
  });
});
