import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import * as arrow from 'apache-arrow';
import { SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { printed } from './tables.js';

/** From pyarrow: the bytes 'a' and 'z' as a fixed length of one, in BYTE_STREAM_SPLIT. */
const SPLIT_BYTES =
  'UEFSMRUAFRAVECwVBBUSFQYVBhwAAAACAAAABAFhehUEGSw1ABgGc2NoZW1hFQIAFQ4VAhUCGAFiABYEGRwZHCYAHBUOGSUGEhkYAWIVABYEFjYWNiYISRwVABUSFQIAPCkGGSYABAAAABY2FgQmCBY2ACggcGFycXVldC1jcHAtYXJyb3cgdmVyc2lvbiAyNS4wLjAZHBwAAAB8AAAAUEFSMQ==';

const longOf = (value) => Buffer.from(BigInt64Array.of(BigInt(value)).buffer);

function replaced(bytes, from, to, start = 0) {
  const places = [];
  for (let at = bytes.indexOf(from, start); at >= 0; at = bytes.indexOf(from, at + 1)) places.push(at);
  assert.ok(places.length > 0);
  const copy = Buffer.from(bytes);
  for (const at of places) copy.set(to, at);
  return copy;
}

function countDeltas(bytes) {
  const reader = new arrow.MessageReader(bytes);
  let deltas = 0;
  for (const message of reader) {
    if (message.isDictionaryBatch() && message.header().isDelta) deltas++;
    reader.readMessageBody(message.bodyLength);
  }
  return deltas;
}

describe('binary files among other tools', () => {
  const path = scratchFolder();
  const context = new SessionContext();
  async function parquetOf(sql, options) {
    await (await context.sql(sql)).writeParquet(path('t.parquet'), { compression: 'uncompressed', ...options });
    return readFileSync(path('t.parquet'));
  }

  it('skip no rows by bounds whose least value is above their greatest', async () => {
    const bytes = await parquetOf('SELECT * FROM (VALUES (1001), (2002), (3003)) t(id)');
    const footer = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8);
    await context.registerParquet('reversed', replaced(bytes, longOf(1001), longOf(9009), footer));
    assert.deepEqual(await printed(context, 'SELECT id FROM reversed WHERE id = 2002'), ['2002']);
  });

  it('are read with BYTE_STREAM_SPLIT for values of one byte', async () => {
    const frame = await context.readParquet(Buffer.from(SPLIT_BYTES, 'base64'), { binaryAsString: true });
    assert.deepEqual(await frame.toArray(), [{ b: Uint8Array.of(97) }, { b: Uint8Array.of(122) }]);
  });

  it("give a time beyond a day as a duration if pandas' note says so, and otherwise refuse it", async () => {
    const eightDays = async (metadata) => {
      const bytes = await parquetOf("SELECT arrow_cast(TIME '01:00:00', 'Time64(Microsecond)') AS td", { metadata });
      return (await context.readParquet(replaced(bytes, longOf(3600e6), longOf(8 * 86400e6)))).toArray();
    };
    const pandas = JSON.stringify({ columns: [{ field_name: 'td', numpy_type: 'timedelta64[ns]' }] });
    assert.deepEqual(await eightDays({ pandas }), [{ td: 8 * 86400e3 }]);
    await assert.rejects(eightDays({}), failure('FORMAT', /"td" holds a time that is not within a day/));
  });

  it('name a 128-bit integer as what is not supported', async () => {
    const stream = Buffer.from(
      arrow.tableToIPC(new arrow.Table(new arrow.Schema([new arrow.Field('n', new arrow.Int(true, 128))]))),
    );
    await assert.rejects(context.readArrow(stream), failure('NOT_IMPLEMENTED', /128-bit integers/));
  });

  for (const extension of ['parquet', 'arrow', 'arrows', 'avro']) {
    it(`hold NULLs without a type at any depth as .${extension}`, async () => {
      const frame = await context.sql(
        "SELECT [NULL] AS a, [[NULL, NULL], NULL] AS b, [{'x': NULL}] AS c, MAP {'k': NULL} AS d FROM range(3)",
      );
      await frame.write(path(`t.${extension}`));
      assert.deepEqual(await (await context.read(path(`t.${extension}`))).toArray(), await frame.toArray());
    });
  }

  it('are read with the list of NULLs that apache-arrow writes', async () => {
    const type = new arrow.List(new arrow.Field('item', new arrow.Null(), true));
    const bytes = arrow.tableToIPC(new arrow.Table({ a: arrow.vectorFromArray([[null], []], type) }));
    assert.deepEqual(await (await context.readArrow(bytes)).toArray(), [{ a: [null] }, { a: [] }]);
  });

  describe('with categories under keys of one byte', () => {
    const categories = (part) =>
      `SELECT arrow_cast('${part}-' || value, 'Dictionary(Int8, Utf8)') AS code FROM range(100)`;
    const countOf = async (frame) => new Set((await (await frame).toArrow()).getChild('code')).size;

    for (const extension of ['parquet', 'arrows']) {
      it(`are collected and rewritten from several .${extension} files`, async () => {
        const files = [1, 2].map((part) => `'${path(`in/${part}.${extension}`)}'`);
        for (const [part, file] of files.entries()) await context.sql(`COPY (${categories(part)}) TO ${file}`);
        for (const source of [`'${path('in')}'`, `(SELECT * FROM ${files[0]} UNION ALL SELECT * FROM ${files[1]})`]) {
          const frame = await context.sql(`SELECT * FROM ${source} ORDER BY code`);
          assert.equal(await countOf(frame), 200);
          await frame.write(path(`out.${extension}`));
          assert.equal(await countOf(context.read(path(`out.${extension}`))), 200);
        }
      });
    }

    it('are collected from row groups with a dictionary each', async () => {
      const sql = "SELECT arrow_cast('c' || value, 'Dictionary(Int8, Utf8)') AS code FROM range(300)";
      assert.equal(await countOf(context.readParquet(await parquetOf(sql, { maxRowGroupSize: 100 }))), 300);
      assert.equal(await countOf(context.sql(sql)), 300);
    });
  });

  it('have no delta dictionaries, as a stream or from a collected table', async () => {
    const frame = await context.sql(
      "SELECT arrow_cast(value::VARCHAR, 'Dictionary(Int32, Utf8)') AS code FROM range(20000)",
    );
    await frame.write(path('t.arrows'));
    for (const bytes of [readFileSync(path('t.arrows')), arrow.tableToIPC(await frame.toArrow())]) {
      assert.equal(countDeltas(bytes), 0);
      assert.deepEqual(await (await context.readArrow(bytes)).toArray(), await frame.toArray());
    }
  });
});
