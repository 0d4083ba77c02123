import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { QueryError, SessionContext } from 'sinter-sql';
import { printedRows } from '../support/printed-rows.js';
import { parseSqlFile } from '../support/sql-file.js';

const folder = fileURLToPath(new URL('.', import.meta.url));

async function check(context, { sql, rows, error }) {
  const run = async () => (await context.sql(sql)).collect();
  if (error) {
    const [code, ...words] = error.split(' ');
    return assert.rejects(run, (thrown) => {
      assert.ok(thrown instanceof QueryError, thrown);
      assert.equal(thrown.code, code, thrown.message);
      assert.ok(thrown.message.includes(words.join(' ')), thrown.message);
      return true;
    });
  }
  const actual = printedRows(await run());
  if (rows.length === 0 && !/^[\s(]*(select|with|values|from|pivot|unpivot|summarize)\b/i.test(sql)) return;
  if (/\border\s+by\b/i.test(sql)) assert.deepEqual(actual, rows);
  else assert.deepEqual(actual.toSorted(), rows.toSorted());
}

describe('SQL files', () => {
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.sql'));
  for (const file of files.sort()) {
    it(file, async () => {
      const scratch = mkdtempSync(path.join(tmpdir(), 'sinter-sql-'));
      const context = new SessionContext();
      const failures = [];
      for (const statement of parseSqlFile(
        readFileSync(path.join(folder, file), 'utf8').replaceAll('$SCRATCH', scratch),
      )) {
        await check(context, statement).catch(({ message }) => {
          failures.push(`${file}:${statement.line}\n${statement.sql}\n${message}`);
        });
      }
      await context.close();
      rmSync(scratch, { recursive: true, force: true });
      assert.ok(failures.length === 0, failures.join('\n\n'));
    });
  }
});
