import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { Int32, Table, vectorFromArray } from 'apache-arrow';
import { col, DataFrame, formatBatches, LogicalPlanBuilder, lit, SessionContext } from 'sinter-sql';
import { scratchFolder } from '../support/scratch-folder.js';

describe('the tour of the API', () => {
  const start = process.cwd();
  const log = console.log;
  afterEach(() => {
    process.chdir(start);
    console.log = log;
  });
  const scratch = scratchFolder();

  it('runs from end to end', async () => {
    process.chdir(scratch());
    writeFileSync('example.csv', 'a,b,c\n1,2,3\n');
    const printed = [];
    console.log = (text) => printed.push(text);

    const ctx = new SessionContext();
    const [batch] = new Table({
      id: vectorFromArray([1, 2, 3], new Int32()),
      bank_account: vectorFromArray([9000, 8000, 7000], new Int32()),
    }).batches;

    const rich = ctx
      .readBatch(batch)
      .filter(col('bank_account').gtEq(lit(8000)))
      .sort([col('bank_account').sort(false, true)]);
    const rule = '+----+--------------+';
    const expected = [rule, '| id | bank_account |', rule, '| 1  | 9000         |', '| 2  | 8000         |', rule];
    assert.equal(formatBatches(await rich.collect()), expected.join('\n'));

    ctx.registerBatch('users', batch);
    const users = (await ctx.sql('SELECT * FROM users;')).filter(col('bank_account').gtEq(8000));
    assert.equal(formatBatches(await users.collect()), expected.join('\n'));

    const example = '+---+---+---+\n| a | b | c |\n+---+---+---+\n| 1 | 2 | 3 |\n+---+---+---+';
    const df = await ctx.readCsv('example.csv');
    assert.equal(formatBatches(await df.collect()), example);
    const parts = [];
    for await (const part of df.executeStream()) parts.push(part);
    assert.equal(formatBatches(parts), example);
    const cached = await df.cache();
    assert.deepEqual(await cached.toArray(), [{ a: 1, b: 2, c: 3 }]);

    await df.writeParquet('example.parquet');
    await (await ctx.sql("SELECT * FROM 'example.parquet'")).show();
    assert.deepEqual(printed, [example]);

    const [state, plan] = df.intoParts();
    assert.equal(await new DataFrame(state, plan).count(), 1);
    assert.equal(await new DataFrame(ctx.state(), plan).count(), 1);
    const built = LogicalPlanBuilder.from(plan)
      .project([col('a'), col('b')])
      .sortBy([col('a')])
      .build();
    assert.deepEqual(
      df
        .select([col('a'), col('b')])
        .sortBy([col('a')])
        .logicalPlan(),
      built,
    );

    const top = await ctx.prepare('SELECT id FROM users WHERE bank_account >= $min LIMIT $n');
    const otherRows = [
      { id: 7, bank_account: 1 },
      { id: 8, bank_account: 2 },
    ];
    assert.deepEqual(top.run({ min: 8000, n: 10 }), [{ id: 1 }, { id: 2 }]);
    assert.deepEqual(top.run({ min: 0, n: 1 }, { tables: { users: otherRows } }), [{ id: 7 }]);
    assert.equal(top.runArrow({ min: 8000, n: 10 }).numRows, 2);
    assert.equal((await top.collect({ min: 8000, n: 10 }))[0].numRows, 2);
  });
});
