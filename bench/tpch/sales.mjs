// ORDERS and LINEITEM, which depend on each other (TPC-H specification, clause 4.2.3).
import { date, int32, money, oneOf, text } from '../data/columns.mjs';
import { uniform } from '../data/random.mjs';
import { comment, numbered } from './strings.mjs';
import { INSTRUCTIONS, MODES, PRIORITIES } from './vocabulary.mjs';

const day = (iso) => Date.parse(iso) / 86400000;
const [START, TODAY, END] = [day('1992-01-01'), day('1995-06-17'), day('1998-12-31')];

/** Only the first 8 of every 32 keys are used. */
const orderKey = (order) => Math.floor((order + 1) / 8) * 32 + ((order + 1) % 8);

function assignLines(orders) {
  const lineCount = uniform('lines', 1, 7);
  const firstLine = new Int32Array(orders + 1);
  for (let order = 0; order < orders; order++) firstLine[order + 1] = firstLine[order] + lineCount(order);
  const orderOf = new Int32Array(firstLine[orders]);
  for (let order = 0; order < orders; order++) orderOf.fill(order, firstLine[order], firstLine[order + 1]);
  return { firstLine, orderOf };
}

/** @param {import('./generate.mjs').Rules} rules */
export function salesTables({ counts, key, retailPrice, supplierOf }) {
  const { firstLine, orderOf } = assignLines(counts.orders);
  const orderDate = uniform('o_orderdate', START, END - 151);
  const buyer = uniform('o_custkey', 0, counts.customers - Math.floor(counts.customers / 3) - 1);
  const part = uniform('l_partkey', 1, counts.parts);
  const supplierChoice = uniform('l_suppkey', 0, 3);
  const quantity = uniform('l_quantity', 1, 50);
  const discount = uniform('l_discount', 0, 10);
  const tax = uniform('l_tax', 0, 8);
  const daysToShip = uniform('l_shipdate', 1, 121);
  const daysToCommit = uniform('l_commitdate', 30, 90);
  const daysToArrive = uniform('l_receiptdate', 1, 30);
  const returned = uniform('l_returnflag', 0, 1);
  const price = (line) => quantity(line) * retailPrice(part(line));
  const shipDate = (line) => orderDate(orderOf[line]) + daysToShip(line);
  const receiptDate = (line) => shipDate(line) + daysToArrive(line);
  const lineStatus = (line) => (shipDate(line) > TODAY ? 'O' : 'F');

  /** Every third customer has no orders. */
  const customer = (order) => buyer(order) + (buyer(order) >> 1) + 1;

  function orderStatus(order) {
    const status = lineStatus(firstLine[order]);
    for (let line = firstLine[order] + 1; line < firstLine[order + 1]; line++) {
      if (lineStatus(line) !== status) return 'P';
    }
    return status;
  }

  function totalPrice(order) {
    let total = 0;
    for (let line = firstLine[order]; line < firstLine[order + 1]; line++) {
      total += Math.floor((Math.floor((price(line) * (100 - discount(line))) / 100) * (100 + tax(line))) / 100);
    }
    return total;
  }

  const orders = {
    o_orderkey: key(orderKey),
    o_custkey: key(customer),
    o_orderstatus: text((order, out) => out.append(orderStatus(order))),
    o_totalprice: money(totalPrice),
    o_orderdate: date(orderDate),
    o_orderpriority: oneOf('o_orderpriority', PRIORITIES),
    o_clerk: numbered('Clerk#', uniform('o_clerk', 1, counts.clerks)),
    o_shippriority: int32(() => 0),
    o_comment: comment('o_comment', 19, 78),
  };
  const lineitem = {
    l_orderkey: key((line) => orderKey(orderOf[line])),
    l_partkey: key(part),
    l_suppkey: key((line) => supplierOf(part(line), supplierChoice(line))),
    l_linenumber: int32((line) => line - firstLine[orderOf[line]] + 1),
    l_quantity: money((line) => quantity(line) * 100),
    l_extendedprice: money(price),
    l_discount: money(discount),
    l_tax: money(tax),
    l_returnflag: text((line, out) => out.append(receiptDate(line) > TODAY ? 'N' : 'AR'[returned(line)])),
    l_linestatus: text((line, out) => out.append(lineStatus(line))),
    l_shipdate: date(shipDate),
    l_commitdate: date((line) => orderDate(orderOf[line]) + daysToCommit(line)),
    l_receiptdate: date(receiptDate),
    l_shipinstruct: oneOf('l_shipinstruct', INSTRUCTIONS),
    l_shipmode: oneOf('l_shipmode', MODES),
    l_comment: comment('l_comment', 10, 43),
  };
  return {
    orders: { rowCount: counts.orders, columns: orders },
    lineitem: { rowCount: orderOf.length, columns: lineitem },
  };
}
