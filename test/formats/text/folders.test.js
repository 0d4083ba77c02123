import assert from 'node:assert/strict';
import fc from 'fast-check';
import { read } from './text-files.js';

const several = (format, texts, options) =>
  read(
    format,
    texts.map((text) => Buffer.from(text)),
    options,
  );
const column = async (...args) => {
  const { types, rows } = await several(...args);
  return [types.at(-1), rows.map((row) => row.at(-1))];
};
const daily = (...days) => days.map((cells) => `id,v\n${cells.map((cell) => `1,${cell}\n`).join('')}`);

describe('several CSV files', () => {
  for (const [what, days, type, values] of [
    ['an order of dates that one settles', [['01/02/2024'], ['02/25/2024']], 'Date32', ['2024-01-02', '2024-02-25']],
    ['orders that each settles for itself', [['25/02/2024'], ['02/26/2024']], 'Date32', ['2024-02-25', '2024-02-26']],
    ['a day without values', [['NA'], ['""'], [''], [5]], 'Int64', [null, null, null, 5]],
    ['a decimal comma that one proves', [['"1,234"'], ['"2,5"']], 'Float64', [1.234, 2.5]],
    [
      'integers that no float holds',
      [['9007199254740993'], ['0.5']],
      'Decimal128(38, 1)',
      ['9007199254740993.0', '0.5'],
    ],
    ['codes among numbers', [['1.50'], ['007']], 'Utf8', ['1.50', '007']],
    [
      'dates and instants',
      [['2024-01-01'], ['2024-01-02T03:00:00+01:00']],
      'Timestamp(µs, "UTC")',
      ['2024-01-01', '2024-01-02T02:00:00'],
    ],
  ]) {
    it(`read ${what}`, async () => assert.deepEqual(await column('csv', daily(...days)), [type, values]));
  }

  it('take no proof from a file with another delimiter', async () => {
    assert.deepEqual(await column('csv', ['id,v\n1,1.234\n', 'id;v\n1;2,5\n']), ['Float64', [1.234, 2.5]]);
  });

  it('match names in any case, also for columnTypes and the order of dates', async () => {
    const texts = ['id,day\n1,25/03/2024\n', 'Day,ID,code\n01/04/2024,02,17\n'];
    const { rows } = await several('csv', texts, { columnTypes: { id: 'INT', code: 'VARCHAR' } });
    assert.deepEqual(rows, [
      [1, '2024-03-25', null],
      [2, '2024-04-01', '17'],
    ]);
    await assert.rejects(several('csv', texts, { columnTypes: { cod: 'INT' } }), /names cod, .*id, day, code/);
  });
});

describe('several JSON files', () => {
  it('match keys in any case, at any depth', async () => {
    const { names, rows } = await several('json', ['{"id":1,"at":[{"x":1}]}', '{"ID":2,"At":[{"X":2}]}']);
    assert.deepEqual(
      [names, rows],
      [
        ['id', 'at'],
        [
          [1, [{ x: 1 }]],
          [2, [{ x: 2 }]],
        ],
      ],
    );
  });

  it('keep apart keys of one file that differ only in case', async () => {
    assert.deepEqual((await several('json', ['{"a":1,"A":2}', '{"A":3}'])).rows, [
      [1, 2],
      [null, 3],
    ]);
    assert.deepEqual((await read('json', '{"A":"x","a":1}', { schema: { a: 'INT' } })).rows, [[1]]);
  });

  it('fill a declared column from a key in another case', async () => {
    assert.deepEqual((await read('json', '{"userId":1}', { schema: { userid: 'INT' } })).rows, [[1]]);
  });
});

describe('a table that is cut into files', () => {
  const outcome = (reading) => reading.then(({ names, types, rows }) => ({ names, types, rows }));
  const agrees = (format, head, lines) =>
    fc.assert(
      fc.asyncProperty(lines, async (files) => {
        const text = (rows) => head + rows.map((row) => `${row}\n`).join('');
        assert.deepEqual(
          await outcome(several(format, files.map(text))),
          await outcome(read(format, text(files.flat()))),
        );
      }),
      { numRuns: 80 },
    );
  const filesOf = (line) => fc.array(fc.array(line, { minLength: 1, maxLength: 2 }), { minLength: 2, maxLength: 3 });

  it('is read from CSV as from one file', () => {
    const cells = ['', '""', 'NA', '1', '-2.5', '007', '9007199254740993', '18446744073709551615', 'true', 'x'];
    cells.push('01/02/2024', '25/02/2024', '2024-01-01', '2024-01-01 10:00:00', '2024-01-01T10:00:00.123456789Z');
    const lines = fc.subarray(cells, { minLength: 1, maxLength: 3 });
    return agrees(
      'csv',
      'id,v\n',
      lines.chain((some) => filesOf(fc.constantFrom(...some.map((cell) => `1,${cell}`)))),
    );
  });

  it('is read from JSON as from one file', () => {
    const values = [
      'null',
      '1',
      '2.5',
      '9007199254740993',
      '"x"',
      'true',
      '[]',
      '[1]',
      '["x"]',
      '[null]',
      '[{}]',
      '{}',
    ];
    values.push('{"a":1}', '{"a":null}', '{"a":{"b":[]}}', '{"b":"x"}', '[{"a":1}]');
    const lines = fc.subarray(values, { minLength: 1, maxLength: 3 });
    return agrees(
      'json',
      '',
      lines.chain((some) => filesOf(fc.constantFrom('{"id":1}', ...some.map((value) => `{"id":1,"v":${value}}`)))),
    );
  });
});
