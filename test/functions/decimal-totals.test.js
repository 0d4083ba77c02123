import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';

const WIDTHS = [
  [32, 9],
  [64, 18],
  [128, 38],
  [256, 76],
];

const FORMS = [
  'SELECT sum(x) AS s FROM t',
  'SELECT sum(x) AS s FROM t GROUP BY g',
  'SELECT sum(DISTINCT x) AS s FROM t',
  'SELECT sum(DISTINCT x) AS s, count(g) FROM t',
  'SELECT sum(x) FILTER (WHERE g = 1) AS s FROM t GROUP BY ROLLUP (g)',
  'SELECT sum(x) OVER () AS s FROM t',
  'SELECT sum(DISTINCT x) OVER (PARTITION BY g) AS s FROM t',
  'SELECT sum(x) OVER (ORDER BY n) AS s FROM t ORDER BY n DESC',
  'SELECT sum(x) OVER (ORDER BY n ROWS BETWEEN 50 PRECEDING AND 50 FOLLOWING) AS s FROM t',
  'SELECT sum(x) OVER (ORDER BY n ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS s FROM t ORDER BY n',
  'SELECT (SELECT sum(x) FROM t WHERE t.g = u.g) AS s FROM t u',
];

async function tableOf(type, values) {
  const ctx = new SessionContext();
  const rows = values.map((value, n) => `(${n}, 1, '${value}')`).join(', ');
  await ctx.sql(`CREATE TABLE t AS SELECT n, g, arrow_cast(x, '${type}') AS x FROM (VALUES ${rows}) v(n, g, x)`);
  return async (sql) => (await (await ctx.sql(sql)).toArray({ decimal: 'string' }))[0].s;
}

describe('totals of decimals', () => {
  for (const [bits, digits] of WIDTHS) {
    const type = `Decimal${bits}(${digits}, 0)`;
    const largest = 10n ** BigInt(digits) - 1n;
    const near = (value, length) => Array.from({ length }, (_, n) => value - BigInt(n));

    it(`are an error in every form once ${bits} bits cannot hold them`, async () => {
      for (const sign of [1n, -1n]) {
        const first = await tableOf(
          type,
          near(largest, 12).map((value) => sign * value),
        );
        for (const sql of [...FORMS, 'SELECT avg(x) AS s FROM t', 'SELECT avg(x) OVER () AS s FROM t'])
          await assert.rejects(first(sql), { code: 'EXECUTION', message: /overflow in (sum|avg) of Decimal/ }, sql);
      }
    });

    it(`are exact in every form while ${bits} bits hold them`, async () => {
      const values = near(largest / 12n, 12);
      const first = await tableOf(type, values);
      for (const sql of FORMS) assert.equal(await first(sql), String(values.reduce((a, b) => a + b)), sql);
    });

    it(`may pass beyond ${bits} bits on the way`, async () => {
      const values = near(largest, 12);
      const first = await tableOf(type, [...values, 12, ...values.map((value) => -value)]);
      assert.equal(await first('SELECT sum(x) AS s FROM t'), '12');
      assert.equal(await first('SELECT sum(x) OVER () AS s FROM t'), '12');
      assert.equal(await first('SELECT avg(x) AS s FROM t'), '0.4800');
    });

    it(`leave the median of the largest ${bits}-bit values exact`, async () => {
      const first = await tableOf(type, [largest, largest - 2n]);
      assert.equal(await first('SELECT median(x) AS s FROM t'), String(largest - 1n));
    });
  }

  it('have durations for kin', async () => {
    const sql = "SELECT sum(arrow_cast(9000000000000000000, 'Duration(Nanosecond)')) FROM range(2)";
    await assert.rejects((await new SessionContext().sql(sql)).collect(), /overflow in sum of Duration/);
  });
});
