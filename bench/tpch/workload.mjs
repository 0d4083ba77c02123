import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { dataset } from '../data/dataset.mjs';
import { quote } from '../data/duckdb.mjs';
import { hashText } from '../data/random.mjs';
import { generateTpch } from './generate.mjs';

const TABLES = ['region', 'nation', 'supplier', 'customer', 'part', 'partsupp', 'orders', 'lineitem'];

/** @type {import('../harness/measure.mjs').Query[]} */
export const tpchQueries = Array.from({ length: 22 }, (_, index) => ({
  number: index + 1,
  name: `Q${index + 1}`,
  sql: readFileSync(new URL(`queries/q${String(index + 1).padStart(2, '0')}.sql`, import.meta.url), 'utf8'),
  ordered: true,
}));

/** @param {{ scale: number, shuffled?: boolean, parquet?: string }} options */
export function tpchData({ scale, shuffled, parquet }) {
  if (!parquet) return dataset(`tpch-${scale}${shuffled ? '-shuffled' : ''}`, () => generateTpch({ scale, shuffled }));
  if (shuffled) throw new Error('--shuffled applies to generated data, not to --parquet.');
  const files = TABLES.map((name) => [name, resolve(parquet, `${name}.parquet`)]);
  const version = hashText(files.map(([, path]) => `${path} ${statSync(path).mtimeMs}`).join());
  const tables = Object.fromEntries(files.map(([name, path]) => [name, `FROM read_parquet(${quote(path)})`]));
  return dataset(`tpch-parquet-${version.toString(16)}`, () => tables);
}
