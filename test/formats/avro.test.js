import assert from 'node:assert/strict';
import { buffer } from 'node:stream/consumers';
import avsc from 'avsc';
import { SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';
import { printedRows } from '../support/printed-rows.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { printed } from './tables.js';

function encode(schema, records, options) {
  const encoder = new avsc.streams.BlockEncoder(schema, options);
  for (const record of records) encoder.write(record);
  encoder.end();
  return buffer(encoder);
}

const record = (name, fields) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
});

describe('Avro', () => {
  const path = scratchFolder();
  const context = new SessionContext();

  it('reads what avsc writes, with logical and named types', async () => {
    const schema = record('shop.Order', {
      id: 'long',
      note: ['string', 'null'],
      state: { type: 'enum', name: 'State', symbols: ['OPEN', 'PAID'] },
      before: 'State',
      day: { type: 'int', logicalType: 'date' },
      at: { type: 'long', logicalType: 'timestamp-micros' },
      price: { type: 'bytes', logicalType: 'decimal', precision: 6, scale: 2 },
      odd: { type: 'int', logicalType: 'unheard-of' },
      lines: { type: 'array', items: record('Line', { weight: 'double' }) },
      tags: { type: 'map', values: 'boolean' },
    });
    const order = {
      id: -(2 ** 50),
      note: 'é',
      state: 'PAID',
      before: 'OPEN',
      day: 1,
      at: 1500000,
      price: Buffer.of(0xfe, 0x0c),
      odd: 7,
      lines: [{ weight: 0.5 }],
      tags: { new: true },
    };
    const bytes = await encode(schema, [order, { ...order, note: null, lines: [], tags: {} }], { codec: 'deflate' });
    assert.deepEqual(printedRows(await (await context.readAvro(bytes)).collect()), [
      '-1125899906842624 | é | PAID | OPEN | 1970-01-02 | 1970-01-01T00:00:01.500Z | -5.00 | 7 | [{weight: 0.5}] | {new: true}',
      '-1125899906842624 | NULL | PAID | OPEN | 1970-01-02 | 1970-01-01T00:00:01.500Z | -5.00 | 7 | [] | {}',
    ]);
  });

  it('reads some columns of many blocks', async () => {
    const rows = Array.from({ length: 20000 }, (_, n) => ({ skipped: `row ${n}`, either: n % 2 ? n : 'text', n }));
    const schema = record('Row', { skipped: 'string', either: ['null', 'int', 'string'], n: 'int' });
    await context.registerAvro('t', await encode(schema, rows, { blockSize: 1000 }));
    assert.deepEqual(await printed(context, 'SELECT count(*), sum(n) FROM t'), ['20000 | 199990000']);
    assert.deepEqual(await printed(context, 'SELECT either FROM t LIMIT 2'), ['{string=text}', '{int=1}']);
  });

  it('reads a file of values that are no records as one column', async () => {
    assert.deepEqual(await (await context.readAvro(await encode('int', [4, 5]))).toArray(), [
      { value: 4 },
      { value: 5 },
    ]);
  });

  it('refuses a type that contains itself', async () => {
    const bytes = await encode(record('Node', { next: ['null', 'Node'] }), [{ next: null }]);
    await assert.rejects(context.readAvro(bytes), failure('NOT_IMPLEMENTED', /Node contains itself/));
  });

  it('writes what avsc reads', async () => {
    const columns = `value AS "1st column", 'é' || value AS text, value > 0 AS later, [value, NULL] AS list, {x: 0.5} AS point,
      CAST(-5 AS DECIMAL(6, 2)) AS price, DATE '1970-01-03' AS day`;
    await context.sql(`COPY (SELECT ${columns} FROM range(30000)) TO '${path('t.avro')}'`);
    const rows = await avsc.createFileDecoder(path('t.avro')).toArray();
    assert.equal(rows.length, 30000);
    assert.deepEqual(JSON.parse(JSON.stringify(rows[29999])), {
      _1st_column: 29999,
      text: 'é29999',
      later: true,
      list: [29999, null],
      point: { x: 0.5 },
      price: Buffer.of(0xfe, 0x0c).toJSON(),
      day: 2,
    });
  });
});
