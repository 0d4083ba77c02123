import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { datasetArbitrary, toSql } from './datasets.js';
import { ORACLES } from './oracles.js';
import { generateQuery } from './queries.js';
import { differenceOf, toLines } from './results.js';
import { Subject } from './subject.js';

const numbersArbitrary = fc.noBias(fc.array(fc.nat(9999), { maxLength: 900, size: 'max' }));
const SHRINK_MILLISECONDS = 20_000;

/** Awkward values overflow, and whether a query meets such a value depends on its plan. No other error is expected. */
const isOverflow = (error) => error.code === 'EXECUTION' && /overflow|too large|out of range/i.test(error.message);

/** Runs one query the usual way and one other way. `outcome` is `same`, `skipped` or `different`. */
async function compare(subject, numbers, oracleName) {
  const oracle = ORACLES[oracleName];
  const query = generateQuery(numbers, subject.tables, oracle);
  const shape = { kinds: query.kinds, isOrdered: query.isOrdered && !oracle.unordered };
  const different = (detail) => ({ outcome: 'different', query, detail });
  try {
    const frame = await subject.context.sql(query.sql);
    const usual = toLines(subject.run(frame), shape);
    const other = await oracle.rows(subject, query, frame);
    if (!other) return { outcome: 'skipped' };
    const difference = differenceOf(usual, toLines(other, shape));
    return difference ? different(difference) : { outcome: 'same', hasRows: usual.length > 0 };
  } catch (error) {
    if (isOverflow(error)) return { outcome: 'skipped' };
    const place = error.code === 'INTERNAL' ? `\n${error.cause?.stack ?? ''}` : '';
    return different(`${error.code ?? error.stack}: ${error.message}${place}`);
  }
}

/** The smallest value found in the time allowed that still differs. `parameters` must lead to one that does. */
async function shrunk(arbitrary, attempt, parameters) {
  const property = fc.asyncProperty(arbitrary, async (value) => (await attempt(value)).outcome !== 'different');
  const options = { ...parameters, numRuns: 1, interruptAfterTimeLimit: SHRINK_MILLISECONDS };
  return (await fc.check(property, options)).counterexample?.[0];
}

/** Shrinks the query, then the dataset under it, and describes the smallest case. */
async function describeFailure({ seed, duckdb, shrink }, subject, [found, oracleName]) {
  let numbers = found.slice(0, generateQuery(found, subject.tables, ORACLES[oracleName]).numbersRead);
  let smallest = subject.tables;
  const attempt = async (tables) => compare(await Subject.load(tables, duckdb), numbers, oracleName);
  if (shrink) {
    const attemptQuery = (candidate) => compare(subject, candidate, oracleName);
    numbers = (await shrunk(numbersArbitrary, attemptQuery, { examples: [[numbers]] })) ?? numbers;
    smallest = (await shrunk(datasetArbitrary, attempt, { seed, unbiased: true })) ?? smallest;
  }
  const { query = generateQuery(numbers, smallest, ORACLES[oracleName]), detail } = await attempt(smallest);
  const used = smallest.filter(({ name }) => `${query.sql} ${query.predicate}`.includes(`${name} AS`));
  const partition = oracleName === 'partition' ? ` by ${query.predicate}` : '';
  return {
    seed,
    oracle: oracleName + partition,
    setup: used.map(toSql).join('\n'),
    sql: query.sql,
    detail: detail ?? 'it did not happen again',
  };
}

/** Runs generated cases until one differs, and gives that one. */
async function findDifference(subject, names, { counts, ...parameters }) {
  const oracleArbitrary = fc.noShrink(fc.noBias(fc.constantFrom(...names)));
  const property = fc.asyncProperty(numbersArbitrary, oracleArbitrary, async (numbers, name) => {
    const { outcome, hasRows } = await compare(subject, numbers, name);
    counts[name][outcome]++;
    if (hasRows) counts[name].withRows++;
    return outcome !== 'different';
  });
  return (await fc.check(property, { ...parameters, endOnFailure: true })).counterexample;
}

/** Linking takes far longer than a query, so a dataset's bundled queries are linked in one go. */
async function findBundledDifference(subject, { seed, numRuns, ...options }) {
  const lists = fc.sample(numbersArbitrary, { seed: -seed, numRuns });
  const texts = lists.map((numbers) => generateQuery(numbers, subject.tables).sql);
  try {
    const frames = await Promise.all(texts.map((sql) => subject.context.sql(sql)));
    for (const [index, query] of (await subject.bundle(frames)).entries()) subject.bundled.set(texts[index], query);
  } catch {
    // Each is then linked alone, which shows the one at fault.
  }
  const examples = lists.map((numbers) => [numbers, 'bundled']);
  return findDifference(subject, ['bundled'], { ...options, numRuns, examples });
}

/**
 * Generates `queries` queries for each of `datasets` datasets, whose seeds count up from `seed`.
 * A dataset ends at its first difference. Yields `{ counts, failure }` after each dataset.
 */
export async function* runDifferential({
  seed: first,
  datasets,
  queries,
  oracles = Object.keys(ORACLES),
  shrink = true,
}) {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
  const duckdb = await instance.connect();
  await duckdb.run('SET integer_division = true');
  // Its rewriter drops the TRY_CAST from `TRY_CAST(big AS INT) < 3`, and so passes rows for which that is NULL.
  await duckdb.run("SET disabled_optimizers = 'expression_rewriter'");
  const counts = Object.fromEntries(oracles.map((name) => [name, { same: 0, withRows: 0, skipped: 0, different: 0 }]));
  const draws = oracles.flatMap((name) => new Array(ORACLES[name].weight).fill(name));
  const single = draws.filter((name) => name !== 'bundled');
  const singleRuns = Math.round((queries * single.length) / draws.length);
  try {
    for (let seed = first; seed < first + datasets; seed++) {
      const [tables] = fc.sample(datasetArbitrary, { seed, numRuns: 1, unbiased: true });
      const subject = await Subject.load(tables, duckdb);
      const options = { seed, counts };
      const found =
        (singleRuns > 0 && (await findDifference(subject, single, { ...options, numRuns: singleRuns }))) ||
        (singleRuns < queries && (await findBundledDifference(subject, { ...options, numRuns: queries - singleRuns })));
      yield { counts, failure: found ? await describeFailure({ seed, duckdb, shrink }, subject, found) : undefined };
    }
  } finally {
    duckdb.closeSync();
    instance.closeSync();
  }
}

export function formatFailure({ seed, oracle, setup, sql, detail }) {
  return `-- Seed ${seed}, against ${oracle}: ${detail}\n${setup}\n${sql};`;
}
