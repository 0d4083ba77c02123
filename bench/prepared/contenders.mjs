// One small query, with a parameter, in each engine. Every run returns row objects.
import { Float64, Int32, Table, tableToIPC, Utf8, vectorFromArray } from 'apache-arrow';
import { uniform } from '../data/random.mjs';

/** @typedef {{ region: string[], quantity: Int32Array, price: Float64Array }} Sales */
/** @typedef {{ prepared: (least: number) => unknown, fromText?: (sql: string) => unknown, async?: true }} Contender */

const REGIONS = ['north', 'south', 'east', 'west', 'centre', 'coast', 'islands', 'abroad'];

/** @param {string | number} least a parameter or a literal */
export const salesQuery = (least) => `SELECT region, count(*) AS orders, sum(price * quantity) AS revenue FROM sales
  WHERE quantity >= ${least} GROUP BY region ORDER BY revenue DESC`;

/** @param {number} length @returns {Sales} */
export function makeSales(length) {
  const region = uniform('region', 0, REGIONS.length - 1);
  const [quantity, cents] = [uniform('quantity', 1, 50), uniform('price', 100, 99999)];
  return {
    region: Array.from({ length }, (_, row) => REGIONS[region(row)]),
    quantity: Int32Array.from({ length }, (_, row) => quantity(row)),
    price: Float64Array.from({ length }, (_, row) => cents(row) / 100),
  };
}

/** @param {Sales} sales */
const toArrow = ({ region, quantity, price }) =>
  new Table({
    region: vectorFromArray(region, new Utf8()),
    quantity: vectorFromArray([...quantity], new Int32()),
    price: vectorFromArray([...price], new Float64()),
  });

/** The loop gets the regions as dictionary codes, as an engine may keep them. @param {Sales} sales */
function loop({ region, quantity, price }) {
  const codes = Uint8Array.from(region, (name) => REGIONS.indexOf(name));
  const orders = new Int32Array(REGIONS.length);
  const revenue = new Float64Array(REGIONS.length);
  function prepared(least) {
    orders.fill(0);
    revenue.fill(0);
    for (let row = 0; row < codes.length; row++) {
      if (quantity[row] < least) continue;
      orders[codes[row]]++;
      revenue[codes[row]] += price[row] * quantity[row];
    }
    const rows = [];
    for (let code = 0; code < REGIONS.length; code++) {
      if (orders[code] > 0) rows.push({ region: REGIONS[code], orders: orders[code], revenue: revenue[code] });
    }
    return rows.sort((left, right) => right.revenue - left.revenue);
  }
  return { prepared };
}

async function sinter(sales) {
  const { SessionContext } = await import('sinter-sql');
  const context = new SessionContext({ threads: 1 });
  context.registerTable('sales', toArrow(sales));
  const query = await context.prepare(salesQuery('$1'));
  return { prepared: (least) => query.run([least]), fromText: async (sql) => (await context.sql(sql)).toArray() };
}

async function duckdb({ region, quantity, price }) {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const connection = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  const values = region.map((name, row) => `('${name}', ${quantity[row]}, ${price[row]})`);
  await connection.run('CREATE TABLE sales (region VARCHAR, quantity INTEGER, price DOUBLE)');
  await connection.run(`INSERT INTO sales VALUES ${values}`);
  const statement = await connection.prepare(salesQuery('$1'));
  return {
    async: true,
    async prepared(least) {
      statement.bindInteger(1, least);
      return (await statement.runAndReadAll()).getRowObjectsJS();
    },
    fromText: async (sql) => (await connection.runAndReadAll(sql)).getRowObjectsJS(),
  };
}

async function duckdbWasm(sales) {
  const connection = await (await import('../engines/duckdb-wasm.mjs')).connectWasm();
  connection.insertArrowFromIPCStream(tableToIPC(toArrow(sales), 'stream'), { name: 'sales' });
  const statement = connection.prepare(salesQuery('$1'));
  const toRows = (table) => table.toArray().map((row) => row.toJSON());
  return { prepared: (least) => toRows(statement.query(least)), fromText: (sql) => toRows(connection.query(sql)) };
}

async function arquero(sales) {
  const { desc, op, table } = await import('arquero');
  const source = table(sales);
  const prepared = (least) =>
    source
      .params({ least })
      .filter((d, $) => d.quantity >= $.least)
      .groupby('region')
      .rollup({ orders: op.count(), revenue: (d) => op.sum(d.price * d.quantity) })
      .orderby(desc('revenue'))
      .objects();
  return { prepared };
}

/** @type {Record<string, (sales: Sales) => Contender | Promise<Contender>>} */
export const contenders = { Loop: loop, Sinter: sinter, DuckDB: duckdb, 'DuckDB-Wasm': duckdbWasm, Arquero: arquero };
