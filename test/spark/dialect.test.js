// biome-ignore-all lint/suspicious/noTemplateCurlyInString: Spark substitutes such text, and must not.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { Field, Int32, Schema } from 'apache-arrow';
import { SessionContext } from 'sinter-sql';
import 'sinter-sql/spark';

describe("toSql in Spark's dialect", () => {
  const context = new SessionContext();
  const sparkSql = async (sql) => (await context.sql(sql)).toSql({ dialect: 'spark' });
  before(() => context.exec('CREATE TABLE t (k INT, "a`b" VARCHAR, "${x}" INT) AS VALUES (1, NULL, 1)'));

  it("keeps names and literals from Spark's escapes and substitution", async () => {
    const sql = await sparkSql(`SELECT "\${x}", "a\`b" FROM t WHERE "a\`b" = '\\''\${env:HOME}'`);
    assert.doesNotMatch(sql, /\$\{/);
    assert.ok(sql.includes("t1.`a``b` = '\\u005c\\u0027\\u0024{env:HOME}'"), sql);
  });

  it('says where NULLs go, and divides as integers', async () => {
    assert.match(await sparkSql('SELECT k / 2 AS half FROM t ORDER BY k'), / div 2L.*NULLS LAST/s);
  });

  it('relies on nothing that the rows of a table have in common', async () => {
    assert.match(await sparkSql('SELECT a.k FROM t AS a LEFT JOIN t AS b ON a.k = b.k'), /LEFT JOIN/);
  });

  it('refuses what Spark would compute in another way', async () => {
    await assert.rejects(sparkSql('SELECT median(k) FROM t'), {
      code: 'NOT_IMPLEMENTED',
      message: /median has no exact form/,
    });
  });

  describe('a join whose small side is itself a join', () => {
    const hintsFor = async (middleRows) => {
      const sized = new SessionContext();
      const schema = new Schema(['id', 'parent'].map((name) => new Field(name, new Int32())));
      for (const [name, estimatedRows] of Object.entries({ facts: 1e9, middle: middleRows, few: 20 }))
        sized.registerTableProvider(name, { schema, estimatedRows, scan: () => [] });
      const small =
        'SELECT middle.id FROM middle JOIN few ON middle.parent = few.id WHERE few.parent = 1 AND middle.id % 1000 = 1';
      const frame = await sized.sql(`SELECT count(*) FROM facts JOIN (${small}) AS s ON facts.parent = s.id`);
      return frame.toSql({ dialect: 'spark' }).split('/*+ BROADCAST */').length - 1;
    };

    it('has that side broadcast', async () => assert.equal(await hintsFor(50_000), 1));

    it('leaves it to Spark if only an estimate says that it is small', async () =>
      assert.equal(await hintsFor(1e8), 0));
  });

  it('refuses an as-of join', async () => {
    await assert.rejects(sparkSql('SELECT b.k FROM t AS a ASOF JOIN t AS b ON a.k > b.k'), /Spark has no as-of join/);
  });

  it('is loaded only by its own entry point', () => {
    const script = `import { SessionContext } from 'sinter-sql';
      try { new SessionContext().readEmpty().toSql({ dialect: 'spark' }); } catch (error) { console.log(error.message); }`;
    assert.match(
      execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' }),
      /Import 'sinter-sql\/spark'/,
    );
  });
});
