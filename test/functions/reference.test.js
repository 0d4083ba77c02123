import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { formatBatches, SessionContext } from 'sinter-sql';
import { FAMILIES, functionReference, PAGE } from '../../scripts/function-reference.mjs';

const CITIES = fileURLToPath(new URL('cities.csv', import.meta.url));

async function shownValue(sql) {
  const query = /^\s*(select|with|values)\b/i.test(sql) ? sql : `SELECT ${sql} AS example`;
  const context = new SessionContext();
  await context.registerCsv('cities', CITIES);
  const batches = await (await context.sql(query)).collect();
  const lines = formatBatches(batches).split('\n');
  // Three lines of heading, one row and a closing rule.
  assert.equal(lines.filter(Boolean).length, 5, `one row from ${query}`);
  return batches[0].getChildAt(0).nullCount === 0 ? lines[3].slice(1, -1).trim() : 'NULL';
}

describe('The function reference', () => {
  it('is current', () => {
    assert.ok(readFileSync(PAGE, 'utf8') === functionReference(), 'Run node scripts/function-reference.mjs');
  });

  it('has the summaries that SHOW FUNCTIONS gives', async () => {
    const shown = await new SessionContext().query('SHOW FUNCTIONS');
    const descriptions = new Map(shown.map((row) => [`${row.function_type} ${row.function_name}`, row.description]));
    for (const { kind, name, summary } of FAMILIES.flatMap(({ functions }) => functions))
      if (/^\w/.test(name)) assert.equal(descriptions.get(`${kind.toUpperCase()} ${name}`), summary, name);
  });

  it('has the version of the package in version()', async () => {
    const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
    assert.equal(await shownValue('version()'), `Sinter ${version}`);
  });

  for (const { kind, name, example } of FAMILIES.flatMap(({ functions }) => functions)) {
    it(`has a true example of the ${kind} function ${name}`, async () => {
      assert.ok(example, 'There is no example');
      assert.equal(await shownValue(example.sql), example.result.trim());
    });
  }
});
