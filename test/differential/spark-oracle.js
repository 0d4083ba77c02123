// The oracle of a Spark cluster, which is there only if SINTER_SPARK_URL says where one runs.

import path from 'node:path';
import { SessionContext } from 'sinter-sql';
import { connectSpark } from 'sinter-sql/spark';
import { explained, sparkStatement } from '../spark/cluster.js';
import { tablesIn } from './datasets.js';
import { EXACT, publicRowsOf } from './subject.js';

const { SINTER_SPARK_URL: url } = process.env;
/** Spark spends far longer compiling a generated query than running it, so most datasets do without that. */
const INTERPRETED = { 'codegen.wholeStage': false, 'codegen.factoryMode': 'NO_CODEGEN', 'adaptive.enabled': false };

let cluster;

async function contextFor({ seed }) {
  await cluster?.close();
  cluster = await connectSpark(url);
  for (const [name, value] of Object.entries(seed % 4 === 0 ? {} : INTERPRETED))
    await sparkStatement(cluster, `SET spark.sql.${name} = ${value}`);
  return new SessionContext({ cluster, threads: 1 });
}

/** In every third dataset the first table stays in memory, and is sent along. */
async function register(subject, context, { name }) {
  if (subject.seed % 3 === 0 && name === subject.dataset.tables[0].name)
    return context.registerTable(name, subject.arrow[name]);
  const file = path.join(subject.folder, `spark-${name}.parquet`);
  await subject.context.table(name).writeParquet(file);
  await context.registerParquet(name, file);
}

const spark = {
  weights: [1, 1],
  async rows(subject, { query, variant }) {
    const context = await subject.once('spark', () => contextFor(subject));
    for (const table of tablesIn(subject.dataset, query.sql))
      await subject.once(`spark ${table.name}`, () => register(subject, context, table));
    // A query of which nothing is sent would be compared with itself.
    if (!/^-- Sent/.test(await explained(context, query.sql))) return undefined;
    const { sql, values } = query.parameterized;
    if (variant % 5 === 0 && values.length > 0) return (await context.prepare(sql)).toArray(values, EXACT);
    return publicRowsOf(await context.sql(query.sql), query);
  },
};

export const SPARK_ORACLES = url ? { spark } : {};
