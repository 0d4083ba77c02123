import { DuckDBInstance } from '@duckdb/node-api';

/** A SQL string literal. @param {string} text */
export const quote = (text) => `'${text.replaceAll("'", "''")}'`;

/** Runs one statement in a scratch database, to prepare or check data. @param {string} sql */
export async function askDuckDb(sql) {
  const instance = await DuckDBInstance.create(':memory:');
  const connection = await instance.connect();
  try {
    return (await connection.runAndReadAll(sql)).getRowsJson();
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}
