import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';

const context = new SessionContext();
const arms = (arm) => Array.from({ length: 40 }, (_, index) => arm(index));

/** Compares a CASE with the same one behind an arm that keeps it from being searched. */
async function assertSearched(values, branches, otherwise = '') {
  const body = `${branches.map(([when, result]) => `WHEN ${when} THEN ${result}`).join(' ')} ${otherwise} END`;
  const sql = (first) => `SELECT CASE ${first} ${body} AS result FROM (${values}) AS t(x)`;
  const rowsOf = async (query) => (await context.sql(query)).toArray({ int64: 'bigint', decimal: 'string' });
  const codeOf = async (query) => (await rowsOf(`EXPLAIN CODE ${query}`)).map(({ plan }) => plan).join();
  const [searched, plain] = [sql(''), sql('WHEN random() > 2 THEN NULL')];
  assert.match(await codeOf(searched), /const arms_/);
  assert.doesNotMatch(await codeOf(plain), /const arms_/);
  assert.deepEqual(await rowsOf(searched), await rowsOf(plain));
}

const INTEGERS = 'SELECT value FROM range(-30, 130) UNION ALL VALUES (NULL), (9007199254740993), (-9007199254740993)';

describe('a CASE of many arms', () => {
  it('takes the first arm of equal ones, for close and for scattered values', async () => {
    await assertSearched(
      INTEGERS,
      arms((arm) => [`x = ${(arm * 3) % 50}`, arm - 7]),
    );
    await assertSearched(
      INTEGERS,
      arms((arm) => [`x IN (${arm % 31}, ${arm ** 5 + 99})`, `'arm ${arm}'`]),
      "ELSE 'none'",
    );
  });

  it('finds the step of a ladder, and the first of overlapping bands', async () => {
    for (const step of [2, 1000]) {
      await assertSearched(
        INTEGERS,
        arms((arm) => [`x ${arm % 2 ? '<' : '<='} ${arm * step - 4}`, arm]),
        'ELSE x',
      );
      await assertSearched(
        INTEGERS,
        arms((arm) => [`x > ${(30 - arm) * step}`, arm % 5 ? arm / 4 : 'NULL']),
        'ELSE 9',
      );
      await assertSearched(
        INTEGERS,
        arms((arm) => [`x BETWEEN ${arm * step} AND ${arm * step + 7 - (arm % 9)}`, arm]),
      );
    }
  });

  it('orders floats as comparisons do', async () => {
    const odd = ['NaN', 'inf', '-inf', '-0.0'].map((text) => `('${text}'::double)`);
    const floats = `SELECT value::double / 4 FROM range(-30, 90) UNION ALL VALUES ${odd}`;
    await assertSearched(
      floats,
      arms((arm) => [`x >= ${15 - arm / 2}`, arm]),
    );
    await assertSearched(
      floats,
      arms((arm) => [`x < ${arm / 2 - 3}`, arm]),
    );
    await assertSearched(
      floats,
      arms((arm) => [`x = ${arm / 2 - 3}`, arm]),
    );
  });

  it('searches for the value of an expression', async () => {
    await assertSearched(
      INTEGERS,
      arms((arm) => [`x % 50 = ${arm - 5}`, arm]),
    );
  });

  it('looks strings up', async () => {
    const texts = "SELECT 'é' || value FROM range(50) UNION ALL VALUES (NULL), (''), ('__proto__')";
    await assertSearched(
      texts,
      arms((arm) => [`x = '${arm === 5 ? '' : `é${arm % 33}`}'`, arm % 2 === 0]),
    );
  });

  it('evaluates only the arm that it finds, and tries later arms of another form in turn', async () => {
    const branches = [...arms((arm) => [`x = ${arm}`, `100 / (x - ${arm + 1})`]), ['x % 2 = 0', 0], ['x = 41', 1]];
    await assertSearched(INTEGERS, branches);
  });
});
