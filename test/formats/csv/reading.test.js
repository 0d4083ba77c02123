import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { SessionContext } from 'sinter-sql';
import { pastTheSample, read } from '../text/text-files.js';

const csv = (content, options) => read('csv', content, options);
const rowsOf = async (content, options) => (await csv(content, options)).rows;
const columnOf = async (cells, options, delimiter = ';') => {
  const lines = ['v', ...cells].map((cell, index) => `${index || 'id'}${delimiter}${cell}\n`);
  const { types, rows, warnings } = await csv(lines.join(''), options);
  return { type: types[1], values: rows.map((row) => row[1]), warning: warnings.join('\n') };
};

describe('CSV as people save it', () => {
  const clean = 'town,rain,day\nZürich €,1.25,2023-11-30\nOslo,1200.5,2023-02-01\n';
  const expected = {
    names: ['town', 'rain', 'day'],
    types: ['Utf8', 'Float64', 'Date32'],
    rows: [
      ['Zürich €', 1.25, '2023-11-30'],
      ['Oslo', 1200.5, '2023-02-01'],
    ],
  };
  const semicolons = clean.replaceAll(',', ';');
  const dated = (first, second) => clean.replace('2023-11-30', first).replace('2023-02-01', second);
  const variants = {
    'a clean file': clean,
    'a byte-order mark': `\ufeff${clean}`,
    'UTF-16': Buffer.from(`\ufeff${clean}`, 'utf16le'),
    'UTF-16 without a mark': Buffer.from(clean, 'utf16le'),
    'big-endian UTF-16': Buffer.from(`\ufeff${clean}`, 'utf16le').swap16(),
    'Windows-1252': Buffer.from(clean.replace('€', '\x80'), 'latin1'),
    'one stray byte in UTF-8': Buffer.concat([
      Buffer.from(clean.split('€')[0]),
      Buffer.of(0x80),
      Buffer.from(clean.split('€')[1]),
    ]),
    gzip: gzipSync(clean),
    'CR LF': clean.replaceAll('\n', '\r\n'),
    CR: clean.replaceAll('\n', '\r'),
    'mixed line ends': clean.replace('\n', '\r\n'),
    'no last line end': clean.trimEnd(),
    tabs: clean.replaceAll(',', '\t'),
    pipes: clean.replaceAll(',', '|'),
    'decimal commas': semicolons.replaceAll('.', ','),
    'points between thousands': semicolons.replaceAll('.', ',').replace('1200', '1.200'),
    'spaces between thousands': semicolons.replaceAll('.', ',').replace('1200', '1\u00a0200'),
    'commas between thousands': clean.replace('1200.5', '"1,200.5"'),
    "Excel's separator line": `sep=;\r\n${semicolons}`,
    'quotes around everything': clean.replace(/[^,\n]+/g, '"$&"'),
    'a space after each delimiter': clean.replaceAll(',', ', '),
    'spaces and quotes': clean.replace(/[^,\n]+/g, '"$&"').replaceAll(',', ', '),
    'spaces around names and numbers': clean.replace('town,rain', ' town ,rain ').replace('1.25', ' 1.25 '),
    'a delimiter after each row': clean.replaceAll('\n', ',\n'),
    'blank rows': `\n${clean.replace('Oslo', '\n  \n,,\nOslo')}\n\n,,\n`,
    'a title': `Rainfall\n${clean}`,
    'a title from a spreadsheet': `Rainfall;;\nExported;today;\n;;\n${semicolons}`,
    'comments above the header': `# Source: gauge\n# Unit: mm\n${clean}`,
    'the day first': dated('30/11/2023', '01/02/2023'),
    'the month first': dated('11/30/2023', '2/1/2023'),
    'dates with points': dated('30.11.2023', '1.2.2023'),
    'dates with slashes': dated('2023/11/30', '2023/2/1'),
    'named months': dated('30-Nov-2023', '"February 1, 2023"'),
  };
  for (const [name, content] of Object.entries(variants)) {
    it(`reads ${name}`, async () => {
      const { warnings: _, ...result } = await csv(content);
      assert.deepEqual(result, expected);
    });
  }

  it('warns of nothing in a clean file, and of each guess that could lose something', async () => {
    const warningsOf = async (content) => (await csv(content)).warnings.join('\n');
    assert.equal(await warningsOf(clean), '');
    assert.match(await warningsOf(variants['Windows-1252']), /Windows-1252.*encoding option/);
    assert.match(await warningsOf(variants['a title']), /'Rainfall'.*title.*skipRows/);
    assert.match(await warningsOf(variants['blank rows']), /empty rows.*skipEmptyRows/);
    assert.match(await warningsOf('1,2.5\n3,4.5\n'), /hasHeader/);
    assert.match(await warningsOf('k,n\na,1\nTotal,1\n'), /totals/);
    assert.equal(await warningsOf('country,2020,2021\nx,1,2\n'), '');
  });

  it('finds the names below a row of groups', async () => {
    assert.deepEqual((await csv('Who,,What,\nid,name,item,cost\n1,a,b,2\n')).names, ['id', 'name', 'item', 'cost']);
  });

  it('names empty and repeated columns', async () => {
    assert.deepEqual((await csv(',a,a,a:1,__proto__\n1,2,3,4,5\n')).names, [
      'column_1',
      'a',
      'a:2',
      'a:1',
      '__proto__',
    ]);
  });

  it('takes one column for one column', async () => {
    assert.deepEqual(await rowsOf('price\n1,5\n2,25\n'), [[1.5], [2.25]]);
    assert.deepEqual(await rowsOf('tags\na;b\nc;d\n'), [['a;b'], ['c;d']]);
  });

  it('reads a header without rows', async () => {
    assert.deepEqual(await csv('a,b'), { names: ['a', 'b'], types: ['Null', 'Null'], rows: [], warnings: [] });
  });
});

describe('CSV quotes', () => {
  it('hold delimiters, line breaks and doubled quotes', async () => {
    const rows = await rowsOf('a,b\n"x,y","1\r\n2"\n"""",""\n3" nail,"Big" Al\n , \t\n x ,\n');
    assert.deepEqual(rows, [
      ['x,y', '1\r\n2'],
      ['"', ''],
      ['3" nail', '"Big" Al'],
      [' x ', null],
    ]);
  });

  it('may be escaped with a backslash', async () => {
    assert.deepEqual(await rowsOf('a,b\n"say \\"hi, you\\"","C:\\dir\\\\"\n'), [['say "hi, you"', 'C:\\dir\\']]);
  });

  it('mark NULL where every field has them', async () => {
    assert.deepEqual(await rowsOf('"a","b"\n"x",""\n'), [['x', null]]);
    assert.deepEqual(await rowsOf('"a","b"\n"x",""\n', { quotedEmptyIsNull: false }), [['x', '']]);
  });

  it('may hold a value longer than what is read at once', async () => {
    const long = 'line\n"'.repeat(500000);
    assert.deepEqual(await rowsOf(`a,b\n"${long.replaceAll('"', '""')}",1\nx,2\n`), [
      [long, 1],
      ['x', 2],
    ]);
  });
});

describe('CSV types', () => {
  const cases = [
    [['1', '-2', ''], 'Int64', [1, -2, null]],
    [['9007199254740993', '-9223372036854775808'], 'Int64', [9007199254740993n, -9223372036854775808n]],
    [['18446744073709551615', '1'], 'UInt64', [18446744073709551615n, 1]],
    [['18446744073709551616', '-1'], 'Decimal128(38, 0)', ['18446744073709551616', '-1']],
    [['9007199254740993', '0.5'], 'Decimal128(38, 1)', ['9007199254740993.0', '0.5']],
    [['1'.repeat(39)], 'Utf8', ['1'.repeat(39)]],
    [['1', '.5', '1e-3', '0.30000000000000004', '-inf', 'NaN'], 'Float64', [1, 0.5, 0.001, 0.1 + 0.2, -Infinity, NaN]],
    [['−3', '+4'], 'Int64', [-3, 4]],
    [['007', '12'], 'Utf8', ['007', '12']],
    [['+4712345678'], 'Utf8', ['+4712345678']],
    [['192.168.100.200'], 'Utf8', ['192.168.100.200']],
    [['12e4567'], 'Utf8', ['12e4567']],
    [['True', 'FALSE'], 'Boolean', [true, false]],
    [['NA', 'NO'], 'Utf8', ['NA', 'NO']],
    [['2024-02-29', '1900-03-01', '0001-01-01'], 'Date32', ['2024-02-29', '1900-03-01', '0001-01-01']],
    [['2023-02-29'], 'Utf8', ['2023-02-29']],
    [['01.02.2024'], 'Date32', ['2024-02-01']],
    [['2024-01-02 03:04:05.5', '2024-01-02'], 'Timestamp(µs)', ['2024-01-02T03:04:05.500', '2024-01-02']],
    [
      ['2024-01-02T03:00:00+02:00', '1/13/2024 12:30 AM'],
      'Timestamp(µs, "UTC")',
      ['2024-01-02T01:00:00', '2024-01-13T00:30:00'],
    ],
    [['1970-01-01T00:00:00.000000001'], 'Timestamp(ns)', ['1970-01-01']],
  ];
  for (const [cells, type, values] of cases) {
    it(`reads ${cells.join(' ')} as ${type}`, async () => {
      const column = await columnOf(cells);
      assert.deepEqual([column.type, column.values], [type, values]);
    });
  }

  it('leaves ambiguous dates as text, and names the option that settles them', async () => {
    const { type, warning } = await columnOf(['01/02/2024']);
    assert.equal(type, 'Utf8');
    assert.match(warning, /column v.*dateOrder/);
    assert.deepEqual((await columnOf(['01/02/2024'], { dateOrder: 'dmy' })).values, ['2024-02-01']);
    assert.deepEqual((await columnOf(['01/02/2024'], { dateOrder: 'mdy' })).values, ['2024-01-02']);
    assert.deepEqual((await columnOf(['01/02/24'], { dateFormat: '%d/%m/%y' })).values, ['2024-02-01']);
  });

  it('settles 1,234 by the other columns or the delimiter, or else leaves it as text', async () => {
    assert.deepEqual(await rowsOf('a\tb\n1,234\t0.5\n'), [[1234, 0.5]]);
    assert.deepEqual(await rowsOf('a\tb\tc\n1,234\t0,5\t1.234\n'), [[1.234, 0.5, 1234]]);
    assert.deepEqual((await columnOf(['"1,234"'], {}, ',')).values, [1234]);
    const { type, warning } = await columnOf(['1,234'], {}, '\t');
    assert.equal(type, 'Utf8');
    assert.match(warning, /decimalSeparator/);
    assert.deepEqual((await columnOf(['1,234'], { decimalSeparator: ',' }, '\t')).values, [1.234]);
  });

  it('reads NA among numbers as NULL, and says so', async () => {
    const { values, warning } = await columnOf(['1', 'NA']);
    assert.deepEqual(values, [1, null]);
    assert.match(warning, /'NA'.*nullValue/);
    assert.deepEqual((await columnOf(['1', 'NA'], { nullValue: '' })).values, ['1', 'NA']);
  });

  it('names the value that made a column of numbers text', async () => {
    assert.match((await columnOf(['1', '2', 'ca. 3'])).warning, /column v is text because of 'ca. 3'/);
  });

  it('never turns a late value into NULL or changes it', async () => {
    const start = `a,b\n${pastTheSample(`${'x'.repeat(96)},12\n`)}`;
    const line = start.split('\n').length;
    for (const cell of ['2.5', '007', 'NA', '9223372036854775808']) {
      const message = new RegExp(`line ${line}, column 2 \\(b\\): '${cell}' does not fit Int64.*inferAll`);
      await assert.rejects(csv(`${start}y,${cell}\n`), { code: 'FORMAT', message });
    }
    assert.deepEqual((await rowsOf(`${start}y,2.5\n`, { inferAll: true })).at(-1), ['y', 2.5]);
  });

  it('reads declared types exactly, and refuses what they cannot hold', async () => {
    const schema = { a: 'DECIMAL(20, 2)', b: 'TINYINT', c: 'TIME', d: 'INT[]' };
    const { rows } = await csv('w,x,y,z\n123456789012345678.91,-128,,"[1,null]"\n-0.005,007,,\n', { schema });
    assert.deepEqual(rows, [
      ['123456789012345678.91', -128, null, [1, null]],
      ['-0.01', 7, null, null],
    ]);
    await assert.rejects(csv('w,x,y,z\n1,128,,\n', { schema }), /line 2, column 2 \(b\): '128' does not fit Int8/);
    await assert.rejects(csv('d\n01/02/2024\n', { schema: { d: 'DATE' } }), /dateOrder/);
  });
});

describe('CSV options', () => {
  const cases = [
    [
      { hasHeader: false },
      '1,x\n2,y\n',
      [
        [1, 'x'],
        [2, 'y'],
      ],
    ],
    [{ delimiter: ',' }, 'a;b\n1;2\n', [['1;2']]],
    [{ delimiter: '\\t' }, 'a\tb\n1\t2\n', [[1, 2]]],
    [{ delimiter: ' ' }, 'a b\n1 "x y"\n', [[1, 'x y']]],
    [{ quote: "'" }, "a,b\n'x,y',\"\n", [['x,y', '"']]],
    [{ quote: '' }, 'a,b\n"x,y\n', [['"x', 'y']]],
    [{ escape: '#' }, 'a\n"x#"y"\n', [['x"y']]],
    [{ comment: '#' }, '#"x\na,b\n#,,,\n1,#\n', [[1, '#']]],
    [{ terminator: '~' }, 'a,b~1,x\ny~', [[1, 'x\ny']]],
    [{ skipRows: 2 }, 'x,y\n"\na,b\n1,2\n', [[1, 2]]],
    [{ skipEmptyRows: false }, 'a\n1\n\n2\n', [[1], [null], [2]]],
    [
      { truncatedRows: true },
      'a,b,c\n1\n1,2,3\n',
      [
        [1, null, null],
        [1, 2, 3],
      ],
    ],
    [{ trim: true }, 'a,b\n x , "y" \n', [['x', 'y']]],
    [{ trim: false }, 'a, b\nx, y\n', [['x', ' y']]],
    [
      { nullValue: '-9' },
      'a,b,c\n-9,-9,"-9"\n1,x,y\n',
      [
        [null, null, '-9'],
        [1, 'x', 'y'],
      ],
    ],
    [
      { nullRegex: '^(\\?+|-)$' },
      'a,b\n??,-\n1,x-\n',
      [
        [null, null],
        [1, 'x-'],
      ],
    ],
    [{ columnTypes: { a: 'VARCHAR', b: 'INT' } }, 'a,b\n1,007\n', [['1', 7]]],
    [{ schemaInferMaxRec: 0 }, 'a\n1\n', [['1']]],
    [{ encoding: 'gbk' }, Buffer.of(0x61, 10, 0xd6, 0xd0), [['中']]],
  ];
  for (const [options, content, rows] of cases) {
    it(JSON.stringify(options), async () => assert.deepEqual(await rowsOf(content, options), rows));
  }

  it('are checked', async () => {
    await assert.rejects(csv('a\n1\n', { delimiter: '::' }), { code: 'PLAN', message: /one ASCII character/ });
    await assert.rejects(csv('a\n1\n', { encoding: 'morse' }), { code: 'PLAN', message: /morse/ });
    await assert.rejects(csv('a\n1\n', { columnTypes: { b: 'INT' } }), { code: 'PLAN', message: /names b/ });
    await assert.rejects(csv('a\n1\n', { nullRegex: '(' }), { code: 'PLAN', message: /nullRegex/ });
  });
});

describe('broken CSV', () => {
  const cases = [
    ['a,b\r\n"1\r\n",2\r\n1,2,3\r\n4,5\r\n', /line 4, column 3: the row '1,2,3' has 3 fields, but the table has 2/],
    ['a,b\n1,2\n1\n', /line 3, column 2 \(b\).*truncatedRows/],
    ['a,b\n1,2\n3,"open\n4,5\n', /line 3, column 2: this quote is never closed/],
    ['a,b\n1,"open\n2,"x"\n', /line 2, column 2: the quote that opens/],
    [Buffer.from('PK\x03\x04 sheet'), /workbook/],
    [Buffer.concat([Buffer.from('\ufeffa\n1', 'utf16le'), Buffer.of(0x32)]), /not valid utf-16le/],
  ];
  for (const [content, message] of cases) {
    it(`fails with ${message}`, () => assert.rejects(csv(content), { code: 'FORMAT', message }));
  }

  it('fails on a stray byte if the encoding was stated', async () => {
    await assert.rejects(
      csv(Buffer.from('a\nok\ncaf\xe9\n', 'latin1'), { encoding: 'utf-8' }),
      /line 3, column 4: the byte 0xe9/,
    );
  });

  it('fails also when the broken field is not wanted', async () => {
    const frame = await new SessionContext().readCsv(Buffer.from('a,b,c\n1,2,3\n1,2\n1,2,3\n'));
    await assert.rejects(frame.count(), /line 3/);
  });
});

describe('large CSV', () => {
  it('keeps strings right as a column goes from repeating to unique', async () => {
    const cell = (row) => (row % 7 === 0 ? null : row < 20000 ? `é${row % 5}` : `value ${row}`);
    const expected = Array.from({ length: 70000 }, (_, row) => [row, cell(row)]);
    assert.deepEqual(await rowsOf(`n,s\n${expected.map((row) => row.join()).join('\r\n')}`), expected);
  });

  it('reads 2,000 columns', async () => {
    const numbers = Array.from({ length: 2000 }, (_, index) => index);
    const content = `${numbers.map((index) => `c${index}`)}\n${numbers}\n`;
    assert.deepEqual(await rowsOf(content), [numbers]);
  });
});
