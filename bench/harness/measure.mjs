import { fork } from 'node:child_process';
import { once } from 'node:events';
import { difference } from './digest.mjs';

/**
 * @typedef {object} Query
 * @property {number} number what `--queries` calls it
 * @property {string} name
 * @property {string} sql
 * @property {boolean} [ordered] whether the order of its rows is fully determined
 * @property {boolean} [fewRows] whether to compare its rows one by one although their order is open
 * @property {boolean[]} [floats] the reference result's floating-point columns
 * @property {boolean} [unprepared] whether each run starts from the text, as it must if the data decides the columns
 * @property {string} [output] a Parquet file to write the result to
 */
/**
 * @typedef {object} Job
 * @property {string} engine a module in ../engines, which exports `open(job): Promise<Engine>`
 * @property {import('../data/dataset.mjs').Dataset} data
 * @property {Query[]} queries
 * @property {Record<string, string>} [settings] DuckDB's
 * @property {number} threads
 * @property {number} runs
 * @property {number} [warmups]
 * @property {number} timeout seconds for all runs of one query
 * @property {boolean} [first] time the first run, not the warm median
 * @property {boolean} [besideOneThread] take turns with the same engine on one thread, whose median is `aloneTime`
 * @property {'csv' | 'parquet'} [format] read files in each run, not tables in memory
 */
/**
 * @typedef {object} Engine
 * @property {(query: Query) => Promise<() => unknown>} prepare gives the function that a warm run calls
 * @property {(query: Query) => Promise<() => unknown>} [fresh] the same for a first run
 * @property {(result: unknown) => import('./values.mjs').Result} read
 */
/**
 * @typedef {object} Outcome
 * @property {number} [time]
 * @property {number} [aloneTime]
 * @property {number} [peakBytes]
 * @property {import('./digest.mjs').Digest} [digest]
 * @property {string} [error]
 */

/** The outcomes up to the end, or up to the query that ended the process. @param {Job} job */
async function runChild(job) {
  const child = fork(new URL('child.mjs', import.meta.url), {
    execArgv: [...process.execArgv, '--expose-gc'],
    serialization: 'advanced',
  });
  const outcomes = [];
  let [ready, failure, timer] = [false, undefined, undefined];
  child.on('message', (message) => {
    ready ||= message.ready;
    failure ??= message.failure;
    if (message.outcome) outcomes.push(message.outcome);
    clearTimeout(timer);
    timer = setTimeout(() => {
      failure = `no answer in ${job.timeout} s`;
      child.kill('SIGKILL');
    }, job.timeout * 1000);
  });
  child.send(job);
  const [code, signal] = await once(child, 'close');
  clearTimeout(timer);
  const error = failure ?? `the process ended with ${signal ?? code}`;
  const failed = job.queries.slice(outcomes.length, ready ? outcomes.length + 1 : undefined);
  return [...outcomes, ...failed.map(() => ({ error }))];
}

/**
 * Runs a job in a process of its own, and in a new one after a crash.
 * @param {Job} job @returns {Promise<Outcome[]>}
 */
export async function measure(job) {
  const outcomes = [];
  while (outcomes.length < job.queries.length) {
    outcomes.push(...(await runChild({ ...job, queries: job.queries.slice(outcomes.length) })));
  }
  return outcomes;
}

/**
 * Like `measure`, but a query keeps its time only if its result is the reference's.
 * @param {Job} job @param {Outcome[]} reference @returns {Promise<Outcome[]>}
 */
export async function measureAgainst(job, reference) {
  const queries = job.queries.map((query, index) => ({ ...query, floats: reference[index].digest?.floats }));
  return (await measure({ ...job, queries })).map(({ digest, ...outcome }, index) => {
    if (outcome.error) return outcome;
    if (reference[index].error) return { error: 'DuckDB gave no result to compare with' };
    const differs = digest && difference(reference[index].digest, digest);
    return differs ? { error: `result differs: ${differs}` } : outcome;
  });
}
