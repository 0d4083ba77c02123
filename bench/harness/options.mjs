import { parseArgs } from 'node:util';

/** @typedef {{ help: string, parse?: (text: string) => unknown, default?: string }} Option a flag has no `parse` */

/** @param {string} text */
export function positive(text) {
  const value = Number(text);
  if (!(value > 0 && Number.isFinite(value))) throw new Error(`expected a positive number, not "${text}"`);
  return value;
}

/** @param {string} text */
export function count(text) {
  if (!Number.isInteger(positive(text))) throw new Error(`expected a whole number, not "${text}"`);
  return Number(text);
}

/** Parses a list of some of an object's keys. @param {object} choices */
export const keysOf = (choices) => (text) => {
  const keys = text.split(',');
  if (keys.every((key) => Object.hasOwn(choices, key))) return keys;
  throw new Error(`expected ${Object.keys(choices).join(' or ')}`);
};

const counts = (text) => text.split(',').map(count);

/** @type {Record<string, Option>} */
export const queryOptions = {
  queries: { help: 'the queries to run, by number: 1,6', parse: counts },
  runs: { help: 'timed runs of each query', parse: count, default: '5' },
  warmups: { help: 'runs of each query before those', parse: count, default: '2' },
  timeout: { help: 'seconds allowed for all runs of one query', parse: positive, default: '300' },
};

/** @type {Record<string, Option>} */
export const comparisonOptions = {
  ...queryOptions,
  threads: { help: 'threads for each engine, or a list: 1,2', parse: counts, default: '1' },
  json: { help: 'write the figures to this file', parse: String },
  baseline: { help: "reuse DuckDB's times and results from an earlier --json file", parse: String },
};

function parseOptions(options) {
  const types = Object.entries(options).map(([name, { parse }]) => [name, { type: parse ? 'string' : 'boolean' }]);
  const { values } = parseArgs({ options: Object.fromEntries(types) });
  for (const [name, option] of Object.entries(options)) {
    const text = values[name] ?? option.default;
    try {
      if (option.parse && text !== undefined) values[name] = option.parse(text);
    } catch (error) {
      throw new Error(`--${name}: ${error.message}`);
    }
  }
  return values;
}

/**
 * Runs a benchmark script with its command line's values.
 * @param {Record<string, Option>} options @param {(values: object) => Promise<unknown>} run
 */
export async function command(options, run) {
  try {
    const values = parseOptions({ ...options, help: { help: 'show this list' } });
    if (!values.help) return await run(values);
    for (const [name, option] of Object.entries(options)) {
      console.log(`  --${name.padEnd(10)} ${option.help}${option.default ? ` (default ${option.default})` : ''}`);
    }
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}

/** @param {import('./measure.mjs').Query[]} queries @param {number[]} [numbers] */
export function selectQueries(queries, numbers) {
  const find = (wanted) => {
    const found = queries.filter(({ number }) => number === wanted);
    if (found.length > 0) return found;
    throw new Error(`--queries: there is no query ${wanted}, only ${queries.map(({ number }) => number)}`);
  };
  return numbers?.flatMap(find) ?? queries;
}
