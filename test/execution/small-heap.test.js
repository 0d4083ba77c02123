import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** Runs `body` in a process with a heap of 96 MB. Gives what it returned, or the code of its error. */
async function inSmallHeap(body, threads) {
  const program = `import { SessionContext } from 'sinter-sql';
    const ctx = new SessionContext({ threads: ${threads} });
    const first = async (sql) => Object.values((await (await ctx.sql(sql)).toArray())[0])[0];
    try { console.log(await (async () => { ${body} })()); } catch (error) { console.log(error.code); }`;
  const flags = ['--max-old-space-size=96', '--input-type=module'];
  return (await promisify(execFile)(process.execPath, [...flags, '-e', program])).stdout.trim();
}

const first = (sql) => `return first(${JSON.stringify(sql)})`;
const texts = Array.from({ length: 500 }, (_, column) => `'text ${column} ' || value AS c${column}`);

/** Each has the right answer, and whether it may end in LIMIT instead. */
const CASES = {
  'short slices of long texts': [
    first(
      "SELECT count(DISTINCT regexp_replace(repeat('x', 20000) || lpad(value::VARCHAR, 20, '0'), '^x+', '')) FROM range(6000)",
    ),
    '6000',
  ],
  'many rows as objects': [
    "return (await (await ctx.sql('SELECT value, to_timestamp(value) AS t, value::VARCHAR AS s FROM range(3000000)')).toArray()).length",
    '3000000',
    'may refuse',
  ],
  'many rows as text': [
    "return (await (await ctx.sql('SELECT value, value::VARCHAR AS s FROM range(3000000)')).toText()).split('\\n').length > 3000000",
    'true',
    'may refuse',
  ],
  '500 columns of text': [
    `const frame = await ctx.sql(${JSON.stringify(`SELECT ${texts} FROM range(12000)`)});
     ctx.registerTable('wide', await frame.toArrow());
     return (await (await ctx.sql('SELECT * FROM wide ORDER BY c7 DESC')).toArrow()).numRows`,
    '12000',
    'may refuse',
  ],
  'sketches of many groups': [
    first(
      'SELECT count(a + b) FROM (SELECT approx_distinct(value) a, approx_median(value) b FROM range(600000) GROUP BY value % 200000)',
    ),
    '200000',
  ],
  'string_agg with a hot key': [
    first(
      "SELECT max(length(s)) FROM (SELECT string_agg('value ' || value, ',') s FROM range(8000000) GROUP BY CASE WHEN value % 100 = 0 THEN value ELSE -1 END)",
    ),
    '109780010',
    'may refuse',
  ],
  'a large unnest': [
    first(
      'SELECT count(DISTINCT x) FROM (SELECT unnest(range(value * 1000000, (value + 1) * 1000000)) AS x FROM range(4))',
    ),
    '4000000',
    'may refuse',
  ],
  'one huge list': [first('SELECT count(*) FROM (SELECT unnest(range(0, 30000000 + value)) FROM range(1))'), 'LIMIT'],
};

describe('a query in a process with a small heap', function () {
  this.timeout(240_000);
  for (const [name, [body, answer, mayRefuse]] of Object.entries(CASES)) {
    it(`${mayRefuse ? 'answers or ends in LIMIT' : 'answers'} for ${name}`, async () => {
      const got = await inSmallHeap(body, 2);
      assert.ok(got === answer || (mayRefuse && got === 'LIMIT'), got);
    });
  }
});
