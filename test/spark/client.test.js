import assert from 'node:assert/strict';
import { inspect, promisify } from 'node:util';
import grpc from '@grpc/grpc-js';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import protobuf from 'protobufjs';
import { SessionContext } from 'sinter-sql';
import { connectSpark } from 'sinter-sql/spark';
import { sparkProtocol } from '../../dist/internals.js';

const { MESSAGES, RESPONSES, SERVICE } = sparkProtocol;
const { root } = protobuf.parse(MESSAGES);
const TOKEN = 'very/s3cret';

const batch = (firstRow, ...values) => ({
  id: `at ${firstRow}`,
  chunk: { firstRow, rows: values.length, arrow: tableToIPC(tableFromArrays({ c0: Int32Array.from(values) })) },
});
const COMPLETE = { id: 'end', complete: {} };

describe('the client of Spark Connect', () => {
  let server;
  let url;
  let cluster;
  /** What the next calls that read a result get: each a list of responses, which an error may end. */
  let script;
  let calls;

  function answer(method, call) {
    calls.push({ method, request: call.request, metadata: call.metadata.getMap() });
    for (const step of script.shift()) {
      if (step.code) return call.emit('error', step);
      call.write(step);
    }
    call.end();
  }

  beforeEach(async () => {
    [script, calls] = [[], []];
    server = new grpc.Server();
    for (const [method, response] of Object.entries(RESPONSES)) {
      const isStream = response === 'Result';
      server.register(
        SERVICE + method,
        isStream ? (call) => answer(method, call) : (_, reply) => reply(null, { operations: ['any'] }),
        (message) => root.lookupType(response).encode(message).finish(),
        (bytes) => root.lookupType(method).decode(bytes),
        isStream ? 'serverStream' : 'unary',
      );
    }
    const port = await promisify(server.bindAsync.bind(server))('127.0.0.1:0', grpc.ServerCredentials.createInsecure());
    url = `sc://127.0.0.1:${port}`;
    cluster = await connectSpark(`${url}/;token=${encodeURIComponent(TOKEN)};user_id=ada;x-team=blue`);
  });

  afterEach(async () => {
    await cluster.close();
    server.forceShutdown();
  });

  async function read(...answers) {
    script.push([batch(0), COMPLETE], [batch(0), COMPLETE]);
    const table = await cluster.table('t');
    script.push(...answers);
    calls.length = 0;
    return (await table.toArray()).map(({ c0 }) => c0);
  }

  const broken = { code: grpc.status.UNAVAILABLE, details: 'gone' };

  it('sends what the URL says with each call', async () => {
    await read([batch(0, 1), COMPLETE]);
    const [{ request, metadata }] = calls;
    assert.deepEqual([request.user.id, metadata.authorization, metadata['x-team']], ['ada', `Bearer ${TOKEN}`, 'blue']);
  });

  it('reads on after the last response, whether a call ends or breaks', async () => {
    assert.deepEqual(await read([batch(0, 1, 2)], [broken], [batch(2, 3)], [COMPLETE]), [1, 2, 3]);
    assert.deepEqual(
      calls.map(({ request }) => request.after),
      [undefined, 'at 0', 'at 0', 'at 2'],
    );
  });

  it('sends a plan again, under its id, only if the server never got it', async () => {
    const unknown = { code: grpc.status.INTERNAL, details: '[INVALID_HANDLE.OPERATION_NOT_FOUND]' };
    assert.deepEqual(await read([broken], [unknown], [batch(0, 1), COMPLETE]), [1]);
    assert.deepEqual(
      calls.map(({ method }) => method),
      ['ExecutePlan', 'ReattachExecute', 'ExecutePlan'],
    );
    assert.equal(new Set(calls.map(({ request }) => request.operation)).size, 1);
    await assert.rejects(read([batch(0, 1)], [unknown]), { code: 'IO' });
  });

  it('fails rather than give a short or a doubled result', async () => {
    const piece = { id: 'piece', chunk: { ...batch(1, 2).chunk, index: 0, count: 2 } };
    const miscounted = { id: 'wrong', chunk: { ...batch(1, 2).chunk, rows: 2 } };
    for (const second of [batch(0, 1), batch(2, 3), piece, miscounted])
      await assert.rejects(read([batch(0, 1)], [second, COMPLETE]), { code: 'IO' });
  });

  it('keeps the token out of every message', async () => {
    const hasNoToken = (error) =>
      error.name === 'QueryError' && !/s3cret/.test(inspect(error, { depth: 9, showHidden: true }));
    await assert.rejects(read([{ code: grpc.status.UNAUTHENTICATED, details: `Bad token ${TOKEN}` }]), hasNoToken);
    for (const bad of [
      'http://host/;token=s3cret',
      'sc://host/path;token=s3cret',
      'sc://host/;s3cret',
      'sc://host/;token=s3cret%',
      'sc://u:s3cret@host',
      'sc://host/;token=s3cret\n',
    ])
      await assert.rejects(connectSpark(bad), hasNoToken);
    assert.doesNotMatch(inspect(cluster, { depth: 9 }), /s3cret/);
  });

  it('refuses a URL or an option that it cannot follow', async () => {
    await assert.rejects(connectSpark('sc://spark.invalid/;token=t;use_ssl=false'), /only with use_ssl=true/);
    await assert.rejects(connectSpark(`${url}/;use_ssl=yes`), /true or false/);
    await assert.rejects(connectSpark('sc://127.0.0.1:99999'), /out of range/);
    await assert.rejects(connectSpark(url, { ca: 'pem' }), /needs use_ssl=true/);
    await assert.rejects(connectSpark(url, { tls: true }), /no option 'tls'/);
    assert.throws(() => new SessionContext({ cluster: url }), /connectSpark/);
  });

  it('says where no cluster answers', async () => {
    server.forceShutdown();
    await assert.rejects(connectSpark(url), {
      code: 'IO',
      message: /connection to the cluster at 127.0.0.1:\d+ failed/,
    });
  });

  it('leaves alone a query that reads only local rows', async () => {
    const context = new SessionContext({ cluster });
    context.registerTable('t', { x: [1, 2] });
    assert.deepEqual(await context.query('SELECT sum(x) AS total FROM t'), [{ total: 3 }]);
    assert.match((await context.query('EXPLAIN SELECT x FROM t')).at(-1).plan, /Nothing is sent/);
    assert.deepEqual(calls, []);
  });
});
