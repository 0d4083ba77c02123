const { SessionContext } = require('sinter-sql');

test('queries rows with Dates, and files', async () => {
  const ctx = new SessionContext();
  ctx.registerTable('events', [{ at: new Date(864e5), bytes: Buffer.from('a') }]);
  expect(await ctx.query('SELECT at FROM events WHERE at > $1', [new Date(0)])).toStrictEqual([
    { at: new Date(864e5) },
  ]);
  for (const format of ['csv', 'json', 'parquet', 'arrow', 'avro']) {
    await ctx.readTable({ x: Float64Array.of(0.5) }).write(`jest/x.${format}`);
    expect(await (await ctx.read(`jest/x.${format}`)).toArray()).toEqual([{ x: 0.5 }]);
  }
  await expect(ctx.query("SELECT * FROM 'jest/none.csv'")).rejects.toMatchObject({ code: 'IO' });
}, 120000);
