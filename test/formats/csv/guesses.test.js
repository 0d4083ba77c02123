import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';
import { pastTheSample, read } from '../text/text-files.js';

const rowsOf = async (text, options) => (await read('csv', text, options)).rows;

describe('CSV without a header', () => {
  for (const [text, rows] of [
    [
      'tea;1,50;2,5\njam;2,75;3,5\n',
      [
        ['tea', 1.5, 2.5],
        ['jam', 2.75, 3.5],
      ],
    ],
    [
      'tea|-1.001,50\njam|2,75\n',
      [
        ['tea', -1001.5],
        ['jam', 2.75],
      ],
    ],
    [
      'tea\t1,500.5\njam\t2,750.5\n',
      [
        ['tea', 1500.5],
        ['jam', 2750.5],
      ],
    ],
    [
      'Berg, Ann;1,5 kg\nDahl, Per;2,5 kg\n',
      [
        ['Berg, Ann', '1,5 kg'],
        ['Dahl, Per', '2,5 kg'],
      ],
    ],
    [
      '1,a;b,5\n2,c;d,6\n',
      [
        [1, 'a;b', 5],
        [2, 'c;d', 6],
      ],
    ],
    [
      '1,5\n2,75\n',
      [
        [1, 5],
        [2, 75],
      ],
    ],
  ]) {
    it(`cuts ${JSON.stringify(text)}`, async () => assert.deepEqual(await rowsOf(text, { hasHeader: false }), rows));
  }

  it('takes the delimiter from the extension where two fit', async () => {
    assert.deepEqual(await rowsOf(new File(['a,b\t1\nc,d\t2\n'], 't.tsv'), { hasHeader: false }), [
      ['a,b', 1],
      ['c,d', 2],
    ]);
  });

  it('is one column of numbers if the comma is said to be decimal', async () => {
    assert.deepEqual(await rowsOf('1,5\n2,75\n', { hasHeader: false, decimalSeparator: ',' }), [[1.5], [2.75]]);
  });
});

describe('the negative amounts of ledgers', () => {
  it('are numbers if they have cents', async () => {
    assert.deepEqual(await rowsOf('a;b;c\n(1,005.25);1.005,25-;(1)\n2.5;3;2\n'), [
      [-1005.25, -1005.25, '(1)'],
      [2.5, 3, '2'],
    ]);
  });
});

describe('a space before a quote in CSV', () => {
  const late = `a,b,c\n${'x,y,1\n'.repeat(300)}x, "y, ""z""",2\n "p",  "q", "3"\n`;

  it('opens a quoted field in any row', async () => {
    assert.deepEqual((await rowsOf(late)).slice(-2), [
      ['x', 'y, "z"', 2],
      ['p', 'q', 3],
    ]);
  });

  it('does so in a column that the query passes over', async () => {
    const frame = await new SessionContext().readCsv(Buffer.from(late));
    assert.deepEqual((await frame.select('c').toArray()).slice(-2), [{ c: 2 }, { c: 3 }]);
  });

  it('may be left out where all other values have one', async () => {
    assert.deepEqual(await rowsOf('a, b\n1, x\n2,"y, z"\n'), [
      [1, 'x'],
      [2, 'y, z'],
    ]);
  });

  it('leaves names without their quotes', async () => {
    assert.deepEqual((await read('csv', '"a", "b, c"\n1,2\n')).names, ['a', 'b, c']);
  });

  it('is text where the quote does not end the field, or with trim off', async () => {
    assert.deepEqual(await rowsOf('a,b\n1, "x\n2, "y" z\n3,w"\n'), [
      [1, ' "x'],
      [2, ' "y" z'],
      [3, 'w"'],
    ]);
    assert.deepEqual(await rowsOf('a,b\n1, "x"\n', { trim: false }), [[1, ' "x"']]);
  });
});

describe('times in CSV, read in Tokyo', () => {
  async function inUtc(text, options) {
    const warnings = [];
    const context = new SessionContext({ timeZone: 'Asia/Tokyo', onWarning: (warning) => warnings.push(warning) });
    await context.registerCsv('t', Buffer.from(text), options);
    const rows = await (await context.sql('SELECT DISTINCT CAST(at AS TIMESTAMPTZ) AS at FROM t ORDER BY 1')).toArray();
    return [rows.map(({ at }) => at.toISOString().slice(11, 16)), warnings.length];
  }

  it('are instants with Z or an offset', async () => {
    const endings = ['Z', '+00', '+00:00', '+00:30', '+0020', '-02:00', ' UTC', '.5Z'];
    const text = `at\n${endings.map((ending) => `2024-03-01 12:00:00${ending}\n`).join('')}`;
    assert.deepEqual(await inUtc(text), [['11:30', '11:40', '12:00', '12:00', '14:00'], 0]);
    assert.deepEqual(await inUtc('at\n1.3.24 12:00 +0100\n', { timestampFormat: '%d.%m.%y %H:%M %z' }), [['11:00'], 0]);
  });

  it('are times of its clock without one, with a warning if the column has both', async () => {
    assert.deepEqual(await inUtc('at\n2024-03-01 12:00:00\n'), [['03:00'], 0]);
    assert.deepEqual(await inUtc('at\n2024-03-01 12:00:00\n2024-03-01 12:00:00Z\n'), [['03:00', '12:00'], 1]);
  });

  it('are not shifted when the first instant comes after the sample', async () => {
    const text = `at\n${pastTheSample('2024-03-01 12:00:00\n')}2024-03-01 12:00:00Z\n`;
    await assert.rejects(inUtc(text), /12:00:00Z' does not fit .*inferAll/);
  });
});
