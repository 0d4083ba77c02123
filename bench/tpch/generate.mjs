// TPC-H's tables by the rules of its specification, clause 4.2. The distributions are the reference generator's; the
// random numbers, and so the answers, are not.
import { int32, int64, money, oneOf, text } from '../data/columns.mjs';
import { permutation, uniform } from '../data/random.mjs';
import { salesTables } from './sales.mjs';
import { address, comment, numbered, partName, phone, supplierComment } from './strings.mjs';
import { CONTAINERS, NATION_REGIONS, NATIONS, REGIONS, SEGMENTS, TYPES } from './vocabulary.mjs';

/** @typedef {ReturnType<typeof rulesFor>} Rules */

const fromZero = (row) => row;
const fromOne = (row) => row + 1;

/** Multiplies by an odd number modulo 2^40, which is injective; in halves, to stay exact. @param {number} key */
export function scatterKey(key) {
  return ((key + 1) * 0x9b97f + (((key + 1) * 0x9e377) % 2 ** 20) * 2 ** 20) % 2 ** 40;
}

function rulesFor(scale, shuffled) {
  const scaled = (count) => Math.max(4, Math.round(count * scale));
  const suppliers = scaled(10000);
  const clerks = Math.max(1000, scaled(1000));
  return {
    counts: { suppliers, clerks, parts: scaled(200000), customers: scaled(150000), orders: scaled(1500000) },
    key: shuffled ? (keyAt) => int64((row) => scatterKey(keyAt(row))) : int64,
    retailPrice: (part) => 90000 + (Math.floor(part / 10) % 20001) + 100 * (part % 1000),
    supplierOf: (part, choice) =>
      ((part + choice * (Math.floor(suppliers / 4) + Math.floor((part - 1) / suppliers))) % suppliers) + 1,
  };
}

/** @param {Rules} rules */
function placeTables({ key }) {
  const region = {
    r_regionkey: key(fromZero),
    r_name: text((row, out) => out.append(REGIONS[row])),
    r_comment: comment('r_comment', 31, 115),
  };
  const nation = {
    n_nationkey: key(fromZero),
    n_name: text((row, out) => out.append(NATIONS[row])),
    n_regionkey: key((row) => NATION_REGIONS[row]),
    n_comment: comment('n_comment', 31, 114),
  };
  return {
    region: { rowCount: REGIONS.length, columns: region },
    nation: { rowCount: NATIONS.length, columns: nation },
  };
}

/** @param {Rules} rules */
function companyTables({ counts, key }) {
  const contact = (prefix, title) => {
    const nation = uniform(`${prefix}_nationkey`, 0, NATIONS.length - 1);
    return {
      [`${prefix}_name`]: numbered(title, fromOne),
      [`${prefix}_address`]: address(`${prefix}_address`),
      [`${prefix}_nationkey`]: key(nation),
      [`${prefix}_phone`]: phone(`${prefix}_phone`, nation),
      [`${prefix}_acctbal`]: money(uniform(`${prefix}_acctbal`, -99999, 999999)),
    };
  };
  const supplier = {
    s_suppkey: key(fromOne),
    ...contact('s', 'Supplier#'),
    s_comment: supplierComment(counts.suppliers),
  };
  const customer = {
    c_custkey: key(fromOne),
    ...contact('c', 'Customer#'),
    c_mktsegment: oneOf('c_mktsegment', SEGMENTS),
    c_comment: comment('c_comment', 29, 116),
  };
  return {
    supplier: { rowCount: counts.suppliers, columns: supplier },
    customer: { rowCount: counts.customers, columns: customer },
  };
}

/** @param {Rules} rules */
function partTables({ counts, key, retailPrice, supplierOf }) {
  const [maker, brand] = [uniform('p_mfgr', 1, 5), uniform('p_brand', 1, 5)];
  const part = {
    p_partkey: key(fromOne),
    p_name: partName(),
    p_mfgr: text((row, out) => out.append(`Manufacturer#${maker(row)}`)),
    p_brand: text((row, out) => out.append(`Brand#${maker(row)}${brand(row)}`)),
    p_type: oneOf('p_type', TYPES),
    p_size: int32(uniform('p_size', 1, 50)),
    p_container: oneOf('p_container', CONTAINERS),
    p_retailprice: money((row) => retailPrice(row + 1)),
    p_comment: comment('p_comment', 5, 22),
  };
  const partsupp = {
    ps_partkey: key((row) => (row >> 2) + 1),
    ps_suppkey: key((row) => supplierOf((row >> 2) + 1, row & 3)),
    ps_availqty: int32(uniform('ps_availqty', 1, 9999)),
    ps_supplycost: money(uniform('ps_supplycost', 100, 100000)),
    ps_comment: comment('ps_comment', 49, 198),
  };
  return {
    part: { rowCount: counts.parts, columns: part },
    partsupp: { rowCount: counts.parts * 4, columns: partsupp },
  };
}

/**
 * @param {{ scale: number, shuffled?: boolean }} options `shuffled` gives the same rows in a random order, with their
 *   keys scattered over 2^40.
 * @returns {Record<string, import('../data/columns.mjs').GeneratedTable>}
 */
export function generateTpch({ scale, shuffled = false }) {
  const rules = rulesFor(scale, shuffled);
  const tables = { ...placeTables(rules), ...companyTables(rules), ...partTables(rules), ...salesTables(rules) };
  if (shuffled) for (const [name, table] of Object.entries(tables)) table.order = permutation(name, table.rowCount);
  return tables;
}
