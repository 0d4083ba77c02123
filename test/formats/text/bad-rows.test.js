import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';
import { failure } from '../../support/failure.js';
import { scratchFolder } from '../../support/scratch-folder.js';

describe('bad rows', () => {
  const scratch = scratchFolder();
  const warnings = [];
  const ctx = new SessionContext({ onWarning: (message) => warnings.push(message) });
  const read = async (format, text, options) => {
    warnings.length = 0;
    return (await ctx.read(Buffer.from(text), { format, ignoreErrors: true, ...options })).toArray();
  };
  const placesIn = (warning = '') => [...warning.matchAll(/, lines? (\d+)/g)].map(([, line]) => Number(line));

  const KINDS = {
    csv: {
      head: ['n,s,m'],
      good: (n) => `${n},"a, ${n}",${n % 3 ? n : ''}`,
      bad: ['7', '7,"a, 7"', '7,"a', '7,b,8,9', 'x,b,8', '7,,y'],
    },
    json: {
      head: [],
      good: (n) => JSON.stringify({ n, s: `a, ${n}`, m: n % 3 ? n : null }),
      bad: [
        '{"n":7,"s":',
        '{"n":7,"s":"a',
        '{"n":7',
        '{',
        '[INFO] up',
        '2024-01-01 up',
        '12',
        '{"n":7}]}',
        '{"m":null,"n":"x"}',
      ],
    },
  };
  for (const [format, { head, good, bad }] of Object.entries(KINDS)) {
    it(`of ${format} are passed over wherever they stand, and counted with their lines`, async () => {
      const step = fc.record({
        line: fc.constantFrom(...bad),
        goods: fc.constantFrom(1, 2, 3, 30, 30, 30, 200, 25000),
      });
      const steps = fc.array(step, { minLength: 1, maxLength: 7 });
      const property = fc.asyncProperty(
        steps,
        fc.constantFrom('\n', '\r\n'),
        fc.boolean(),
        async (steps, end, endsBadly) => {
          const [lines, expected, places] = [[...head], [], []];
          for (const [index, { line, goods }] of steps.entries()) {
            places.push(lines.push(line));
            for (let left = endsBadly && index > 0 && index === steps.length - 1 ? 0 : goods + 6; left > 0; left--) {
              const n = lines.length;
              lines.push(good(n));
              expected.push({ n, s: `a, ${n}`, m: n % 3 ? n : null });
            }
          }
          const rows = await read(format, lines.join(end), { columnTypes: { n: 'INT', m: 'INT' } });
          assert.equal(JSON.stringify(rows.map(({ n, s, m }) => ({ n, s, m }))), JSON.stringify(expected));
          assert.equal(warnings.length, 1, warnings.join('\n'));
          assert.match(warnings[0], new RegExp(`: ${places.length} bad row`));
          assert.deepEqual(placesIn(warnings[0]), places.slice(0, 5));
        },
      );
      await fc.assert(property, { numRuns: 25 });
    });
  }

  it('have no say in the types', async () => {
    assert.deepEqual(await read('json', '{"a":1,"b":\n{"a":2,"b":3}\n{"a":"x'), [{ a: 2, b: 3 }]);
    assert.deepEqual(
      await read('csv', 'a,b\n1,2\nx,y,z\n3,4\n5,6\n'),
      [1, 3, 5].map((a) => ({ a, b: a + 1 })),
    );
  });

  it('may be spread over lines, or end an array that was cut short', async () => {
    assert.deepEqual(await read('json', '{\n "a": 1,\n "b": {\n  "c"\n{\n "a": 2\n}\n'), [{ a: 2 }]);
    assert.match(warnings[0], /1 bad row .*lines 1 to 4/s);
    assert.deepEqual(await read('json', '[{"a":"x"},{"a":1},{"a":[]},{"a":2},{"a', { schema: { a: 'INT' } }), [
      { a: 1 },
      { a: 2 },
    ]);
    assert.match(warnings[0], /3 bad rows/);
    await assert.rejects(read('json', '[{"a":1},{"a" 2},{"a":3}]'), failure('FORMAT', /a colon/));
  });

  it('are the same for every query, and each query is told once for all files', async () => {
    writeFileSync(scratch('a.csv'), 'a,b\n1,2\n3,x\n');
    writeFileSync(scratch('b.csv'), 'a,b\n4,5\n6,7\n8\n');
    await ctx.registerCsv('t', scratch(), { ignore_errors: true, schema: { a: 'INT', b: 'INT' } });
    for (const query of ['count(*) AS n FROM t', 'count(b) AS n FROM t', 'count(*) AS n FROM t x JOIN t y USING (a)']) {
      warnings.length = 0;
      assert.deepEqual(await ctx.query(`SELECT ${query}`), [{ n: 3 }]);
      assert.equal(warnings.length, 1);
      assert.match(warnings[0], /^t: 2 bad rows.*a\.csv, line 3: 'x' does not fit.*b\.csv, line 4: /s);
    }
  });

  it('are reported to the console if nobody listens', async () => {
    const [{ warn }, heard] = [console, []];
    console.warn = (message) => heard.push(message);
    try {
      await (await new SessionContext().readJson(Buffer.from('{"a":1}\n{"a'), { ignoreErrors: true })).collect();
    } finally {
      console.warn = warn;
    }
    assert.match(heard.join(), /1 bad row/);
  });
});
