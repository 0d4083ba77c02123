import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bundle } from 'sinter-sql/aot';
import { SALES_QUERY, SALES_SCHEMA, scratchFolder } from './bundles.js';

const MODULES = fileURLToPath(new URL('../../node_modules', import.meta.url));
const HOSTILE = '*/ }; export const leak: 1;\n\u2028`\\';

const PROGRAM = `
import { tableFromJSON } from 'apache-arrow';
import * as all from './queries.mjs';
import { kinds, top } from './queries.mjs';

const sales = [{ region: 'north', quantity: 1, price: null, note: 'unread' }];
const [row] = top.run({ least: 1 }, { tables: { sales } });
row satisfies top.Row satisfies { region: string; orders: number; revenue: number | null };
top.run({ least: 1 }, { tables: { sales }, int64: 'bigint' })[0].orders satisfies bigint;
top.run({ least: 1 }, { tables: { sales: { region: ['a'], quantity: Int32Array.of(1), price: [null] } } });
top.run({ least: null }, { tables: { sales: tableFromJSON(sales) } });
// @ts-expect-error
row.revenue satisfies number;
// @ts-expect-error
top.run({ least: 'one' }, { tables: { sales } });
// @ts-expect-error
top.run({}, { tables: { sales } });
// @ts-expect-error
top.run({ least: 1 }, { tables: {} });
// @ts-expect-error
top.run({ least: 1 }, { tables: { sales: [{ region: 1 }] } });
// @ts-expect-error
top.run({ least: 1 }, { tables: { sales: { region: ['a'] } } });

const [other] = kinds.run([new Date()], { decimal: 'string' });
other.a satisfies Date | null;
other['a:1'] satisfies string | null;
other.list satisfies ({ x: number | null } | null)[] | null;
all[${JSON.stringify(HOSTILE)}].run()[0][${JSON.stringify(HOSTILE)}] satisfies string;
// @ts-expect-error
all.leak;
`;

describe("a bundle's declaration file", () => {
  const scratch = scratchFolder();

  it('types the parameters, the tables and the rows', async () => {
    const queries = {
      top: SALES_QUERY,
      kinds: `SELECT *, [{x: 1}] AS list FROM (SELECT CAST($1 AS DATE) AS a) p, (SELECT CAST(1 AS DECIMAL(5, 2)) AS a) q`,
      [HOSTILE]: `SELECT 'text' AS "${HOSTILE}"`,
    };
    await bundle(queries, { schema: scratch.write('schema.sql', SALES_SCHEMA), outfile: scratch.path('queries.mjs') });
    symlinkSync(MODULES, scratch.path('node_modules'), 'junction');
    scratch.write('program.mts', PROGRAM);
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--types', 'node', 'program.mts'];
    const { status, stdout } = spawnSync(process.execPath, [`${MODULES}/typescript/bin/tsc`, ...flags], {
      cwd: scratch.folder,
      encoding: 'utf8',
    });
    assert.equal(status, 0, stdout);
  });
});
