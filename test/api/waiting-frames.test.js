import assert from 'node:assert/strict';
import { col, param, SessionContext } from 'sinter-sql';
import * as f from 'sinter-sql/functions';
import { failure } from '../support/failure.js';

describe('A DataFrame with a parameter that shapes its plan', () => {
  const ctx = new SessionContext();
  ctx.registerTable('visits', [
    { id: 1, at: new Date('2024-01-01T23:00:00Z'), place: { city: 'Oslo', floor: 3 } },
    { id: 2, at: new Date('2024-01-01T03:00:00Z'), place: { city: 'Lima', floor: 4 } },
  ]);
  const visits = ctx.table('visits');
  const field = f.getField(col('place'), param('field'));
  const hour = ctx.parseSqlExpr('extract(hour FROM "at" AT TIME ZONE $zone)');

  it('takes its type from the value', async () => {
    const frame = visits.withColumn('value', field).sort('id').select('value');
    assert.deepEqual(await frame.withParamValues({ field: 'city' }).toArray(), [{ value: 'Oslo' }, { value: 'Lima' }]);
    const floors = frame.withParamValues({ field: 'floor' });
    assert.deepEqual(await floors.filter(col('value').gt(3)).toArray(), [{ value: 4 }]);
  });

  it('is compiled for each value, beside ordinary parameters', async () => {
    const query = await visits
      .filter(col('id').gtEq(param('least')))
      .select(hour.alias('hour'), field.alias('value'))
      .groupBy('value')
      .agg(f.max('hour').alias('hour'))
      .sort('value')
      .limit(param('count'))
      .compile();
    const run = (zone, name, least) => query.run({ zone, field: name, least, count: 1 });
    assert.deepEqual(run('Asia/Tokyo', 'floor', 1), [{ value: 3, hour: 8 }]);
    assert.deepEqual(run('UTC', 'city', 1), [{ value: 'Lima', hour: 3 }]);
    assert.deepEqual(run('Asia/Tokyo', 'floor', 2), [{ value: 4, hour: 12 }]);
    assert.throws(() => query.run({ zone: 'UTC', least: 1, count: 1 }), failure('PLAN', /\$field has no value/));
  });

  it('can be either input of a join or a union, or both', async () => {
    const hours = visits.select('id', hour.alias('hour'));
    const frame = visits.select('id').joinUsing(hours.union([hours]), 'inner', 'id');
    const total = frame.aggregate([], f.sum('hour').alias('total'));
    assert.deepEqual(await total.withParamValues({ zone: '+01:00' }).toArray(), [{ total: 8 }]);
  });

  it('says what is missing or wrong', async () => {
    const frame = visits.select(field.alias('value'));
    await assert.rejects(frame.toArray(), failure('PLAN', /\$field needs its value.*withParamValues/));
    assert.throws(() => frame.schema(), failure('PLAN', /\$field needs its value/));
    assert.throws(() => frame.withParamValues({ field: 'street' }), /street/);
    assert.throws(() => frame.withParamValues({ field: 'city', other: 1 }), failure('PLAN', /no parameter \$other/));
    assert.throws(() => frame.select('valeu').withParamValues({ field: 'city' }), failure('PLAN', /valeu/));
    assert.match(String(frame), /depend on the values/);
  });
});
