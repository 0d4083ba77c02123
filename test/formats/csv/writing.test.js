import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { SessionContext } from 'sinter-sql';
import { scratchFiles, written } from '../text/text-files.js';

describe('writing CSV', () => {
  const file = scratchFiles();
  const csv = (sql, options) => written(sql, file('out.csv'), options);

  it('quotes only what would be read as something else', async () => {
    const sql = `SELECT * FROM (VALUES (1, 'a b'), (2, 'a,b'), (3, 'a"b'), (4, ' a'), (5, ''), (6, NULL), (NULL, NULL)) t(n, "s;t")`;
    assert.equal(await csv(sql), 'n,"s;t"\n1,a b\n2,"a,b"\n3,"a""b"\n4," a"\n5,""\n6,\n"",\n');
  });

  it('spells each type', async () => {
    const sql = `SELECT 9007199254740993, 1.0, 1.50::DECIMAL(5, 2), true, DATE '2024-01-02',
      TIMESTAMP '2024-01-02 03:04:05.5', x'00ff', [1, NULL], {a: 'x'}`;
    assert.equal(
      await csv(sql, { hasHeader: false }),
      '9007199254740993,1.0,1.50,true,2024-01-02,2024-01-02T03:04:05.500,00ff,"[1,null]","{""a"":""x""}"\n',
    );
  });

  it('keeps formulas as text on request, and leaves numbers alone', async () => {
    const sql = `SELECT '=1+1' AS "@a", '+1' AS b, '-x' AS c, 'a=b' AS d, -1 AS e`;
    assert.equal(await csv(sql, { escapeFormulas: true }), "'@a,b,c,d,e\n'=1+1,'+1,'-x,a=b,-1\n");
    assert.equal(await csv(sql), '@a,b,c,d,e\n=1+1,+1,-x,a=b,-1\n');
  });

  const sql = `SELECT 1.5 AS n, ' "x" ' AS s, NULL AS z, DATE '2024-01-02' AS d`;
  const cases = [
    [{ delimiter: ';', decimalSeparator: ',', terminator: '\r\n' }, '1,5;" ""x"" ";;2024-01-02\r\n'],
    [{ quoteStyle: 'always' }, '"1.5"," ""x"" ",,"2024-01-02"\n'],
    [{ quoteStyle: 'nonnumeric' }, '1.5," ""x"" ",,"2024-01-02"\n'],
    [{ quoteStyle: 'never', bom: true }, '\ufeff1.5, "x" ,,2024-01-02\n'],
    [{ doubleQuote: false, nullValue: 'NA', dateFormat: '%d.%m.%Y' }, '1.5," \\"x\\" ",NA,02.01.2024\n'],
    [{ quote: "'", ignoreLeadingWhitespace: true }, `1.5,'"x" ',,2024-01-02\n`],
  ];
  for (const [options, text] of cases) {
    it(`takes ${JSON.stringify(options)}`, async () =>
      assert.equal(await csv(sql, { hasHeader: false, ...options }), text));
  }

  it('uses tabs in a .tsv file', async () => {
    assert.equal(await written('SELECT 1 AS a, 2 AS b', file('out.tsv')), 'a\tb\n1\t2\n');
  });

  it('adds rows in the style of the file', async () => {
    writeFileSync(file('log.csv'), 'a;b\r\nx;1,5\r\n');
    writeFileSync(file('open.csv'), 'a,b\nx,1.5');
    const context = new SessionContext();
    for (const name of ['log', 'open']) {
      await context.sql(`CREATE EXTERNAL TABLE ${name} STORED AS CSV LOCATION '${file(`${name}.csv`)}'`);
      await context.sql(`INSERT INTO ${name} VALUES ('y', 2.25)`);
    }
    assert.equal(readFileSync(file('log.csv'), 'utf8'), 'a;b\r\nx;1,5\r\ny;2,25\r\n');
    assert.equal(readFileSync(file('open.csv'), 'utf8'), 'a,b\nx,1.5\ny,2.25\n');
  });
});
