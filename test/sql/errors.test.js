import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';
import { splitStatements } from '../../dist/internals.js';

const failureOf = (sql) =>
  new SessionContext().sql(sql).then(
    () => assert.fail('The statement succeeded'),
    (error) => error,
  );

describe('errors in SQL', () => {
  it('show the line, the column and a caret', async () => {
    const error = await failureOf("SELECT '😀',\r\n  '😀', 1 +* 2 2");
    assert.deepEqual([error.code, error.line, error.column], ['SYNTAX', 2, 13]);
    assert.match(error.message, /\n {4}'😀', 1 \+\* 2 2\n {14}\^$/);
  });

  for (const [sql, code, column, words] of [
    ['SELECT 1 +', 'SYNTAX', 11, /Expected an expression, but found the end/],
    ['SELECT (1', 'SYNTAX', 10, /Expected '\)'/],
    ["SELECT 'open", 'SYNTAX', 8, /never closed/],
    ['SELECT 1 /* open', 'SYNTAX', 10, /never closed/],
    ['SELEC 1', 'SYNTAX', 1, /Did you mean SELECT/],
    ['SELECT 1; SELECT 2', 'SYNTAX', 11, /one statement/],
    ['SELECT 1 + abs(missing)', 'PLAN', 16, /No column named 'missing'/],
    ['SELECT 1 FROM missing', 'PLAN', 15, /No table named/],
    ['SELECT 1, true + 1', 'TYPE', 16, /Boolean and Int64/],
  ]) {
    it(`point into ${sql}`, async () => {
      const error = await failureOf(sql);
      assert.deepEqual([error.code, error.line, error.column], [code, 1, column]);
      assert.match(error.message, words);
    });
  }

  it('show only the neighbourhood of a place in a long line', async () => {
    const error = await failureOf(`SELECT ${'1, '.repeat(500)}missing${', 1'.repeat(500)}`);
    assert.equal(error.column, 1508);
    assert.ok(error.message.length < 300);
  });
});

describe('splitting a script', () => {
  it('passes over semicolons in quotes and comments', () => {
    const statements = splitStatements(`SELECT ';' -- ;\n;; SELECT ";", $$;$$ /* ; */; SELECT 'open;`);
    assert.deepEqual(
      statements.map(({ text, terminated }) => [text, terminated]),
      [
        ["SELECT ';'", true],
        ['SELECT ";", $$;$$', true],
        ["SELECT 'open;", false],
      ],
    );
  });
});
