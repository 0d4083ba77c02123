import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { col, SessionContext } from 'sinter-sql';
import { pastTheSample, read, scratchFiles, written } from '../text/text-files.js';

const json = (content, options) => read('json', content, options);
const rowsOf = async (content, options) => (await json(content, options)).rows;

describe('reading JSON', () => {
  const records = [
    { a: 1, b: 'é😀\n"' },
    { b: null, a: 2.5 },
  ];
  const lines = records.map((record) => JSON.stringify(record)).join('\n');
  const variants = {
    lines,
    'blank lines and CR LF': `\r\n${lines.replace('}\n', '}\r\n\r\n')}\r\n`,
    'an array': JSON.stringify(records),
    'an indented array': JSON.stringify(records, null, 2),
    'indented objects': records.map((record) => JSON.stringify(record, null, '\t')).join(''),
    'a byte-order mark': `\ufeff${lines}`,
    'UTF-16': Buffer.from(`\ufeff${lines}`, 'utf16le'),
    escapes: lines.replace('é😀', '\\u00e9\\ud83d\\ude00').replace('"a"', '"\\u0061"'),
  };
  for (const [name, content] of Object.entries(variants)) {
    it(`reads ${name}`, async () => {
      const rows = [
        [1, 'é😀\n"'],
        [2.5, null],
      ];
      assert.deepEqual(await json(content), { names: ['a', 'b'], types: ['Float64', 'Utf8'], rows, warnings: [] });
    });
  }

  it('keeps big integers exact, at any depth', async () => {
    const { types, rows } = await json(
      '{"a":9007199254740993,"b":[-9223372036854775808],"c":123456789012345678901234}',
    );
    assert.deepEqual(types, ['Int64', 'List(Int64)', 'Decimal128(38, 0)']);
    assert.deepEqual(rows, [[9007199254740993n, [-9223372036854775808n], '123456789012345678901234']]);
  });

  it('merges the keys of nested objects', async () => {
    const { types, rows } = await json('{"s":{"x":[{"p":1}]}}\n{"s":{"y":true,"x":[null,{"q":"z"}]}}\n{}');
    assert.deepEqual(types, ['Struct("x": List(Struct("p": Int64, "q": Utf8)), "y": Boolean)']);
    assert.deepEqual(rows, [
      [{ x: [{ p: 1, q: null }], y: null }],
      [{ x: [null, { p: null, q: 'z' }], y: true }],
      [null],
    ]);
  });

  it('makes a map of objects whose keys are data', async () => {
    const content = Array.from({ length: 1500 }, (_, index) => `{"m":{"k${index}":${index}}}`).join('\n');
    const frame = await new SessionContext().readJson(Buffer.from(content));
    assert.deepEqual(await frame.selectExprs("m['k1499'] AS v").filter(col('v').isNotNull()).toArray(), [{ v: 1499 }]);
  });

  it('keeps values of mixed kinds as text, and says so', async () => {
    const { rows, warnings } = await json('[{"a":"x"},{"a":1.50},{"a":{"b": [true]}}]');
    assert.deepEqual(rows, [['x'], ['1.50'], ['{"b": [true]}']]);
    assert.match(warnings.join(), /column a has strings and numbers and objects/);
  });

  it('gives records that are no objects one column', async () => {
    assert.deepEqual(await json('[1, null, 3]'), {
      names: ['value'],
      types: ['Int64'],
      rows: [[1], [null], [3]],
      warnings: [],
    });
    assert.deepEqual(await rowsOf('[1]\n[2, 3]\n', { newlineDelimited: true }), [[[1]], [[2, 3]]]);
  });

  it('takes the last value of a repeated key, and the floats that Python writes', async () => {
    assert.deepEqual(await rowsOf('{"a":null,"a":1,"b":NaN}\n{"a":9007199254740993,"a":2,"b":-Infinity}'), [
      [1, NaN],
      [2, -Infinity],
    ]);
  });

  it('converts to declared types and passes over other keys', async () => {
    const content = '{"d":"2024-02-29","n":"12","m":0.10,"other":[1]}';
    const schema = { d: 'DATE', n: 'INT', m: 'DECIMAL(30, 20)', missing: 'VARCHAR' };
    assert.deepEqual(await rowsOf(content, { schema }), [['2024-02-29', 12, '0.10000000000000000000', null]]);
    assert.equal((await json(content, { columnTypes: { d: 'DATE' } })).types[0], 'Date32');
  });

  it('never drops a late key or value without a word', async () => {
    const start = pastTheSample(`{"a":1,"s":{"x":"${'x'.repeat(200)}"}}\n`);
    const line = start.split('\n').length;
    await assert.rejects(
      json(`${start}{"b":1}`, { ignoreUnknownKeys: false }),
      new RegExp(`line ${line}, column 2: the key b .*inferAll`),
    );
    const { rows, warnings } = await json(`${start}{"a":2,"b":1,"s":{"y":1}}`);
    assert.deepEqual(rows.at(-1), [2, { x: null }]);
    assert.match(warnings.join('\n'), /the key b is left out.*inferAll.*\n.*the key s\.y is left out/);
    await assert.rejects(json(`${start}{"a":1.5}`), /a is '1.5', which does not fit Int64/);
    await assert.rejects(json(`${start}{"a":"x"}`), /a is '"x"', which does not fit Int64/);
    assert.deepEqual((await rowsOf(`${start}{"b":1}`, { inferAll: true })).at(-1), [null, null, 1]);
    assert.deepEqual((await rowsOf(`${start}{"b":1}`, { ignoreUnknownKeys: true })).at(-1), [null, null]);
  });

  it('reads records that the pieces of a file cut anywhere', async () => {
    const expected = Array.from({ length: 60000 }, (_, row) => [
      row * 1001,
      row % 3 === 0 ? null : `é\\${row}`,
      row % 2 === 0,
    ]);
    assert.deepEqual(
      await rowsOf(
        JSON.stringify(
          expected.map(([n, s, b]) => ({ n, s, b })),
          null,
          1,
        ),
      ),
      expected,
    );
  });

  const broken = [
    ['{"a":1}\n{"a":\n', 'FORMAT', /line 2, column 6: the file ends/],
    ['[{"a":1},\n{"a":2}', 'FORMAT', /line 2, column 8: the file ends where a comma or \] should follow/],
    ['[{"a":1},]', 'FORMAT', /line 1, column 10: expected another item after the comma/],
    ['{"é":1 "b":2}', 'FORMAT', /line 1, column 8: expected a comma or \}/],
    ["{'a':1}", 'FORMAT', /double quotes/],
    ['// note\n{}', 'FORMAT', /no comments/],
    ['{"a":01}', 'FORMAT', /leading zeros/],
    ['{"a":"C:\\x"}', 'FORMAT', /an escape/],
    ['{"a":"open\n{"a":"b"}', 'FORMAT', /line 1, column 11: expected the closing quote/],
    ['[1]\n[2]', 'FORMAT', /line 2.*newlineDelimited/],
    ['['.repeat(100000), 'LIMIT', /nested more than 100/],
  ];
  for (const [content, code, message] of broken) {
    it(`fails with ${message}`, () => assert.rejects(json(content), { code, message }));
  }
});

describe('writing JSON', () => {
  const file = scratchFiles();
  const sql = `SELECT 9007199254740993 AS "a""", 1.50::DECIMAL(5, 2) AS b, NULL AS c, 'NaN'::DOUBLE AS d,
    DATE '2024-01-02' AS e, [{x: 1.0}] AS f, MAP {1: 'x'} AS g`;
  const record = '{"a\\"":9007199254740993,"b":1.50,"c":null,"d":"NaN","e":"2024-01-02","f":[{"x":1.0}],"g":{"1":"x"}}';

  it('writes lines, or an array', async () => {
    assert.equal(await written(sql, file('out.json')), `${record}\n`);
    assert.equal(
      await written(`${sql} FROM range(2)`, file('out.json'), { newlineDelimited: false }),
      `[\n${record},\n${record}\n]\n`,
    );
    assert.deepEqual(
      JSON.parse(await written(`${sql} WHERE false`, file('out.json'), { newlineDelimited: false })),
      [],
    );
  });

  it('numbers a repeated name', async () => {
    const text = await written('SELECT * FROM (SELECT 1 AS a) x, (SELECT 2 AS a) y', file('out.json'));
    assert.equal(text, '{"a":1,"a:1":2}\n');
  });

  it('refuses to add lines to an array', async () => {
    writeFileSync(file('array.json'), '[{"a":1}]');
    const context = new SessionContext();
    await context.sql(`CREATE EXTERNAL TABLE t STORED AS JSON LOCATION '${file('array.json')}'`);
    await assert.rejects(context.sql('INSERT INTO t VALUES (2)'), /one object on each line/);
    assert.deepEqual(await (await context.sql('SELECT * FROM t')).toArray(), [{ a: 1 }]);
  });
});
