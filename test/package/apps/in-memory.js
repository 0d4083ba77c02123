// Deno runs this without a single permission.

import { SessionContext } from 'sinter-sql';

const ctx = new SessionContext();
ctx.registerTable('t', { a: new Int32Array(2000000).map((_, row) => row % 1000000) });
const [{ groups }] = await ctx.query('SELECT count(*) AS groups FROM (SELECT a, count(*) FROM t GROUP BY a)');
const [{ b }] = await (await ctx.readCsv(new TextEncoder().encode('a,b\n1,2\n'))).toArray();
console.log(groups === 1000000 && b === 2 ? 'held' : { groups, b });
