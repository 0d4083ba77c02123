import assert from 'node:assert/strict';
import * as sinter from 'sinter-sql';
import * as f from 'sinter-sql/functions';
import { failure } from '../support/failure.js';

const { col, lit, when, LogicalPlanBuilder, SessionContext } = sinter;
const values = async (frame) => (await frame.toArray()).map(Object.values);
const names = (frame) => frame.schema().fields.map(({ name }) => name);

describe('a DataFrame', () => {
  let ctx;
  let pets;
  let owners;
  let warnings;
  beforeEach(() => {
    warnings = [];
    ctx = new SessionContext({ onWarning: (message) => warnings.push(message) });
    ctx.registerTable('pets', { name: ['hen', 'cat', 'dog', 'eel'], legs: [2, 4, 4, null], owner: [1, 1, 2, 9] });
    ctx.registerTable('owners', { id: [1, 2, 3], name: ['Ada', 'Bo', null] });
    [pets, owners] = [ctx.table('pets'), ctx.table('owners')];
  });

  it('takes lists as arrays or as arguments, and strings as columns or as literals by their place', async () => {
    assert.deepEqual(pets.select('name', 'legs').logicalPlan(), pets.select([col('name'), col('legs')]).logicalPlan());
    assert.deepEqual(await values(pets.filter(col('name').eq('cat')).select('legs', lit('legs'))), [[4, 'legs']]);
  });

  it('throws at once when a step is invalid', () => {
    assert.throws(() => pets.select('nmae'), failure('PLAN', /name/));
    assert.throws(() => pets.select('Name'), failure('PLAN', /Name/));
    assert.throws(() => pets.filter(col('legs').eq(undefined)), failure('TYPE', /undefined/));
    assert.throws(() => pets.filter(col('legs').eq(owners)), failure('TYPE', /DataFrame/));
    assert.throws(() => pets.limit(-1), failure('TYPE', /limit/));
    assert.throws(() => pets.join(owners, 'sideways', 'owner', 'id'), failure('TYPE', /leftSemi/));
    assert.throws(() => pets.join(owners, 'inner', ['owner', 'legs'], 'id'), failure('PLAN', /2 keys/));
    assert.throws(() => pets.union(Promise.resolve(pets)), failure('TYPE', /await/));
  });

  it('computes each kind of expression', async () => {
    const [legs, name] = [col('legs'), col('name')];
    const cases = [
      [legs.add(1).mul(3).sub(1).div(3).mod(10).neg(), -2],
      [legs.bitwiseOr(5).bitwiseAnd(6).bitwiseXor(1).shiftLeft(2).shiftRight(1), 14],
      [legs.lt(3).and(legs.ltEq(2), legs.gt(1)).or(false).not(), false],
      [sinter.and(legs.notEq(3), sinter.not(sinter.or())), true],
      [legs.between(1, 2), true],
      [legs.notBetween(1, 2), false],
      [legs.inList([1, 2]), true],
      [legs.inList([1, 2], true), false],
      [legs.inList(3, 4), false],
      [legs.inList([]), false],
      [legs.isDistinctFrom(null), true],
      [legs.eq(null).isNotTrue(), true],
      [name.like('h%').and(name.ilike('H__'), name.notLike('x')), true],
      [name.concat('s'), 'hens'],
      [legs.cast('VARCHAR'), '2'],
      [name.tryCast('Int32'), null],
      [lit([5, 6, 7]).index(2), 6],
      [lit([5, 6, 7]).range(2, 3), [6, 7]],
      [lit({ a: 'x' }).field('a'), 'x'],
      [lit(new Date(5000)), new Date(5000)],
      [lit('2024-05-17', 'DATE'), new Date('2024-05-17')],
      [when(legs.gt(2), 'many').when(legs.gt(0), 'few').otherwise('none'), 'few'],
      [sinter.caseOf('legs').when(4, 1).end(), null],
      [f.upper(name), 'HEN'],
      [f.substr(name, 2, undefined), 'en'],
      [f.coalesce([lit(null), legs]), 2],
      [f.arrayTransform([1, 2], sinter.lambda('x', col('x').mul(legs))), [2, 4]],
      [pets.parseSqlExpr('legs * 10'), 20],
    ];
    const [row] = await values(pets.limit(1).select(cases.map(([expr], index) => expr.alias(`c${index}`))));
    assert.deepEqual(
      row,
      cases.map(([, expected]) => expected),
    );
  });

  it('adds, replaces, renames and drops columns', async () => {
    const changed = pets
      .withColumn('legs', col('legs').mul(2))
      .withColumn('kind', 'pet')
      .withColumnRenamed('pets.name', 'Name')
      .dropColumns('owner');
    assert.deepEqual(await changed.limit(1).toArray(), [{ Name: 'hen', legs: 4, kind: 'pet' }]);
    const copied = pets.withColumn('copy', col('legs')).withColumn('owner', col('copy').add(col('legs')));
    assert.deepEqual(await copied.limit(1).toArray(), [{ name: 'hen', legs: 2, owner: 4, copy: 2 }]);
    assert.deepEqual(names(pets.selectExprs('legs + 1 AS more', 'name')), ['more', 'name']);
  });

  it('warns of a name to drop or rename that no column has', () => {
    assert.deepEqual(names(pets.dropColumns('leg').withColumnRenamed('x', 'y')), ['name', 'legs', 'owner']);
    assert.equal(warnings.length, 2);
    assert.match(warnings[0], /Did you mean 'legs'/);
  });

  it('fills NULL only where the value fits, unless columns are named', async () => {
    const holes = ctx.readTable({ n: [1, null], x: [0.5, null], s: ['a', null] }).limit(1, 1);
    assert.deepEqual(await values(holes.fillNull(0)), [[0, 0, null]]);
    assert.deepEqual(await values(holes.fillNull(1.5)), [[null, 1.5, null]]);
    assert.deepEqual(await values(holes.fillNull('?')), [[null, null, '?']]);
    assert.deepEqual(await values(holes.fillNull(7, ['s'])), [[null, null, '7']]);
  });

  it('aggregates, with DISTINCT, FILTER and ORDER BY', async () => {
    const aggregates = [
      f.count(),
      f.countDistinct('legs'),
      f.sum('legs').filter(col('legs').gt(2)),
      f.stringAgg('name', '+').orderBy('name'),
    ];
    assert.deepEqual(await values(pets.aggregate([], aggregates)), [[4, 2, 8, 'cat+dog+eel+hen']]);
    const rolled = pets.aggregate(sinter.rollup('owner'), f.count('legs').alias('n')).sortBy('owner');
    assert.deepEqual(await values(rolled), [
      [1, 2],
      [2, 1],
      [9, 0],
      [null, 3],
    ]);
  });

  it('computes window functions', async () => {
    const windowed = pets
      .window(
        f
          .rowNumber()
          .over({ partitionBy: 'owner', orderBy: col('name').desc() })
          .alias('place'),
      )
      .withColumn('pair', f.sum('legs').over({ orderBy: 'name', rows: [-1, 0] }));
    assert.deepEqual(await values(windowed.sortBy('name').select('place', 'pair')), [
      [2, 4],
      [1, 8],
      [1, 4],
      [1, 2],
    ]);
    assert.throws(() => f.rank().over({ sortBy: 'name' }), failure('PLAN', /sortBy/));
  });

  it('joins in every way', async () => {
    const counts = { inner: 3, left: 4, right: 4, full: 5, semi: 3, leftAnti: 1, rightSemi: 2, rightAnti: 1 };
    for (const [type, count] of Object.entries(counts)) {
      assert.equal(await pets.join(owners, type, ['owner'], ['id']).count(), count, type);
    }
    const joined = pets.join(owners, 'inner', 'owner', 'id', col('legs').lt(3));
    assert.deepEqual(await joined.toArray(), [{ name: 'hen', legs: 2, owner: 1, id: 1, 'name:1': 'Ada' }]);
    assert.deepEqual(await values((await joined.cache()).select('owners.name')), [['Ada']]);
    assert.equal(
      await pets
        .alias('a')
        .joinOn(pets.alias('b'), 'inner', col('a.legs').lt(col('b.legs')))
        .count(),
      2,
    );
    assert.equal(await pets.crossJoin(owners).count(), 12);
    assert.deepEqual(names(pets.joinUsing(owners, 'left', 'name')), ['name', 'legs', 'owner', 'id']);
  });

  it('joins unnamed tables whose keys have one name', async () => {
    const [left, right] = [ctx.readTable({ id: [1, 2], a: [3, 4] }), ctx.readTable({ id: [2], b: [5] })];
    assert.deepEqual(await values(left.join(right, 'inner', 'id', 'id').select('a', 'b')), [[4, 5]]);
  });

  it('takes subqueries', async () => {
    const own = pets.filter(col('owner').eq(sinter.outRefCol('id', 'BIGINT')));
    assert.deepEqual(await values(owners.filter(sinter.exists(own).not()).select('id')), [[3]]);
    assert.equal(await pets.filter(sinter.inSubquery('owner', owners.select('id'))).count(), 3);
    assert.equal(
      await pets.filter(col('legs').eq(sinter.scalarSubquery(pets.aggregate([], f.max('legs'))))).count(),
      2,
    );
  });

  it('combines as sets and as bags', async () => {
    const [a, b] = [ctx.readTable({ x: [1, 1, 2] }), ctx.readTable({ x: [1, 1, 3] })];
    const sorted = async (frame) => (await values(frame.sortBy('x'))).flat();
    assert.deepEqual(await sorted(a.union(b)), [1, 1, 1, 1, 2, 3]);
    assert.deepEqual(await sorted(a.unionDistinct(b)), [1, 2, 3]);
    assert.deepEqual(await sorted(a.intersect(b)), [1, 1]);
    assert.deepEqual(await sorted(a.intersectDistinct(b)), [1]);
    assert.deepEqual(await sorted(a.except(b)), [2]);
    assert.deepEqual(await sorted(a.exceptDistinct(b.filter(lit(false)))), [1, 2]);
    assert.deepEqual(await sorted(a.unionByNameDistinct(ctx.readTable({ y: ['z'] }))), [1, null, 2, null, null, 'z']);
  });

  it('keeps the first row of each key', async () => {
    const first = pets.distinctOn(['owner'], ['owner', 'name'], ['owner', 'name']);
    assert.deepEqual(await values(first), [
      [1, 'cat'],
      [2, 'dog'],
      [9, 'eel'],
    ]);
  });

  it('unnests lists, with or without their NULLs', async () => {
    const lists = ctx.readTable({ tags: [['a', 'b'], null] });
    assert.deepEqual((await values(lists.unnestColumns('tags'))).flat(), ['a', 'b', null]);
    assert.equal(await lists.unnestColumnsWithOptions('tags', { preserveNulls: false }).count(), 2);
  });

  it('describes its columns', async () => {
    assert.deepEqual(await values(ctx.readTable({ n: [1, 3, 5, null], s: ['b', 'a', 'c', 'c'] }).describe()), [
      ['count', 3, '4'],
      ['null_count', 1, '0'],
      ['mean', 3, null],
      ['std', 2, null],
      ['min', 1, 'a'],
      ['max', 5, 'c'],
      ['median', 3, null],
    ]);
  });

  it('gives one empty batch for an empty result', async () => {
    const none = pets.filter(col('legs').gt(100));
    const streamed = [];
    for await (const batch of none.executeStream()) streamed.push(batch);
    for (const batches of [await none.collect(), streamed]) {
      assert.deepEqual(
        batches.map((batch) => [batch.numRows, batch.numCols]),
        [[0, 3]],
      );
    }
  });

  it('caches its rows once, while a view stays lazy', async () => {
    const cached = await pets.cache();
    ctx.registerTable('quadrupeds', pets.filter(col('legs').eq(4)).intoView());
    assert.equal(await ctx.readTable({ a: ['ox'], b: ['4'], c: [3] }).writeTable('pets'), 1);
    assert.deepEqual([await cached.count(), await ctx.table('quadrupeds').count()], [4, 3]);
    await assert.rejects(owners.writeTable('pets'), failure('PLAN', /3 columns/));
  });

  it('keeps the parameters of two queries apart', async () => {
    const legs = (count) => ctx.sql('SELECT name FROM pets WHERE legs = $1', [count]);
    assert.equal(await (await legs(2)).union(await legs(4)).count(), 3);
    const open = pets.filter(col('legs').eq(sinter.param('n')));
    await assert.rejects(open.collect(), failure('PLAN', /\$n/));
    assert.equal(await open.withParamValues({ n: 4 }).count(), 2);
  });

  it('runs its optimized plan, and plans from the builder', async () => {
    const frame = pets.filter(col('legs').gt(2)).select('name');
    assert.deepEqual(await ctx.executeLogicalPlan(frame.intoOptimizedPlan()).toArray(), await frame.toArray());
    const plan = LogicalPlanBuilder.values([
      [1, 'a'],
      [2, 'b'],
    ])
      .select([1])
      .limit(1, 1)
      .build();
    assert.deepEqual(await ctx.executeLogicalPlan(plan).toArray(), [{ column2: 'b' }]);
  });

  it('takes a thousand chained steps', async () => {
    let frame = pets.limit(1);
    for (let step = 0; step < 1000; step++) frame = frame.withColumn('legs', col('legs').add(1));
    assert.deepEqual(await values(frame.select('legs')), [[1002]]);
  });
});
