import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';

/** A folder outside the package, where a bundle finds nothing to import. It lasts for the calling suite. */
export function scratchFolder() {
  const scratch = {
    path: (name) => join(scratch.folder, name),
    write(name, text) {
      writeFileSync(scratch.path(name), text);
      return scratch.path(name);
    },
  };
  before(() => {
    scratch.folder = mkdtempSync(join(tmpdir(), 'sinter-bundles-'));
  });
  after(() => rmSync(scratch.folder, { recursive: true, force: true }));
  return scratch;
}

export const load = (code) => import(`data:text/javascript;base64,${Buffer.from(code).toString('base64')}`);

const RUN_ALL = `
  import { readFileSync } from 'node:fs';
  import { deserialize, serialize } from 'node:v8';
  const { code, options } = deserialize(readFileSync(0));
  const results = {};
  for (const [name, query] of Object.entries(await import('data:text/javascript,' + encodeURIComponent(code)))) {
    try {
      results[name] = query.run(undefined, options);
    } catch (error) {
      results[name] = error.stack.slice(0, 300);
    }
  }
  process.stdout.write(serialize(results));`;

/** Runs each query of a bundle in a process that may not turn strings into code. Gives rows, or an error's text, by name. */
export function runWithoutEval(code, options) {
  const flags = ['--disallow-code-generation-from-strings', '--input-type=module', '-e', RUN_ALL];
  return deserialize(
    execFileSync(process.execPath, flags, { input: serialize({ code, options }), maxBuffer: 2 ** 28 }),
  );
}

export const SALES_SCHEMA = 'CREATE TABLE sales (region VARCHAR NOT NULL, quantity INT, price DOUBLE, note VARCHAR);';

export const SALES_QUERY = `SELECT region, count(*) AS orders, sum(price * quantity) AS revenue FROM sales
WHERE quantity >= $least GROUP BY region ORDER BY revenue DESC`;

export const SALES = [
  { region: 'north', quantity: 2, price: 1.5 },
  { region: 'søuth', quantity: 5, price: 4 },
  { region: 'north', quantity: 3, price: 2 },
  { region: 'east', quantity: 1, price: 100 },
  { region: 'east', quantity: null, price: 7 },
];

/** With `least` at 2. */
export const SALES_ANSWER = [
  { region: 'søuth', orders: 1, revenue: 20 },
  { region: 'north', orders: 2, revenue: 9 },
];
