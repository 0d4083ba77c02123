import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import fc from 'fast-check';
import { watched } from '../support/engine.js';
import { Choices, hash, LARGEST_NUMBER, MOST_NUMBERS, numbersOf } from './choices.js';
import { datasetArbitrary, datasetOf, tablesIn, toSql } from './datasets.js';
import { Duckdb } from './duckdb.js';
import { generateQuery } from './generate.js';
import { ORACLES } from './oracles.js';
import { differenceOf, isOverflow } from './results.js';
import { rowsOf, Subject } from './subject.js';

const numbersArbitrary = fc.noBias(fc.array(fc.nat(LARGEST_NUMBER), { maxLength: MOST_NUMBERS, size: 'max' }));
const SHRINK_MILLISECONDS = 15_000;
const MOST_PRINTED_CHARACTERS = 3000;

/** Of every twenty seeds, which give datasets of each scale, and how many queries such a dataset gets. */
const SCHEDULE = [
  { scale: 'huge', seeds: [19], queries: 60 },
  { scale: 'large', seeds: [9], queries: 120 },
  { scale: 'medium', seeds: [2, 7, 12, 17], queries: 300 },
  { scale: 'small', queries: 800 },
];

const trialOf = (subject, { oracle, numbers, variant }) => ({
  oracle,
  numbers,
  variant,
  query: generateQuery(numbers, subject.dataset, ORACLES[oracle]),
});

/** Runs one query the usual way and one other way. `outcome` is `same`, `skipped` or `different`. */
async function compare(subject, trial) {
  const { query } = trial;
  const oracle = ORACLES[trial.oracle];
  try {
    const frame = await subject.context.sql(query.sql);
    const usual = await rowsOf(frame, query);
    const { result: other, ...seen } = await watched(() => oracle.rows(subject, { ...trial, frame }));
    if (!other) return { outcome: 'skipped' };
    const detail = differenceOf(usual, other, { kinds: query.kinds, isOrdered: query.isOrdered && !oracle.unordered });
    return detail ? { outcome: 'different', detail } : { outcome: 'same', withRows: usual.length > 0, ...seen };
  } catch (error) {
    if (isOverflow(error)) return { outcome: 'skipped' };
    const place = error.code === 'INTERNAL' ? `\n${error.cause?.stack ?? ''}` : '';
    return { outcome: 'different', detail: `${error.code ?? error.stack}: ${error.message}${place}` };
  }
}

/** The smallest failure found in the time allowed. `attempt` gives a value's failure, if it has one. */
async function shrunk(failure, arbitrary, attempt, parameters) {
  const deadline = Date.now() + SHRINK_MILLISECONDS;
  let smallest = failure;
  const property = fc.asyncProperty(arbitrary, async (value) => {
    // fast-check's own time limit would leave an attempt running.
    if (Date.now() > deadline) throw new fc.PreconditionFailure(true);
    const found = await attempt(value);
    smallest = found ?? smallest;
    return !found;
  });
  await fc.check(property, { ...parameters, numRuns: 1 });
  return smallest;
}

/** Shrinks a failure's query, then a small dataset under it. */
async function shrink(failure) {
  const { subject, trial } = failure;
  if (ORACLES[trial.oracle].sequence) return failure;
  const attempt = async (candidate, choices) => {
    const next = trialOf(candidate, choices);
    const { detail } = await compare(candidate, next);
    return detail && { subject: candidate, trial: next, detail };
  };
  const examples = [[trial.numbers.slice(0, trial.query.numbersRead)]];
  const short = await shrunk(failure, numbersArbitrary, (numbers) => attempt(subject, { ...trial, numbers }), {
    examples,
  });
  if (subject.dataset.scale !== 'small') return short;
  const withDataset = async (dataset) => {
    const folder = mkdtempSync(path.join(subject.folder, 'shrunk-'));
    return attempt(await Subject.load(dataset, { ...subject, folder }), short.trial);
  };
  return shrunk(short, datasetArbitrary('small'), withDataset, { seed: subject.seed, unbiased: true });
}

/** The failure as SQL that shows it. Long tables go into a file. */
async function describeFailure({ subject, trial, detail }) {
  const { seed, dataset, folder } = subject;
  const { sql, predicate } = trial.query;
  const used = tablesIn(dataset, `${sql} ${predicate}`);
  let setup = used.map(toSql).join('\n');
  if (setup.length > MOST_PRINTED_CHARACTERS) {
    writeFileSync(path.join(folder, 'tables.sql'), setup);
    setup = `-- The tables are in ${path.join(folder, 'tables.sql')}`;
  }
  const how = (await ORACLES[trial.oracle].detail?.(subject, trial)) ?? '';
  return `-- Seed ${seed} (${dataset.scale}), against ${trial.oracle} ${how}\n-- ${detail}\n${setup}\n${sql};`;
}

function trialsOf(subject, names, count) {
  const place = { small: 0, medium: 1, large: -1, huge: -1 }[subject.dataset.scale];
  const draws = names.map((name) => [ORACLES[name].weights.at(place), () => name]);
  if (draws.every(([weight]) => weight === 0)) return [];
  return Array.from({ length: count }, (_, index) => {
    const oracle = new Choices([hash(subject.seed, index)]).weighted(draws);
    return trialOf(subject, { oracle, numbers: numbersOf(subject.seed, index), variant: hash(index, subject.seed) });
  });
}

/** Runs one oracle's trials until one differs, and gives its failure. */
async function findFailureAmong(subject, trials, counts) {
  const { oracle } = trials[0];
  if (ORACLES[oracle].sequence) {
    const { detail, sql } = (await ORACLES[oracle].sequence(subject, trials.length, counts)) ?? {};
    return detail && { subject, trial: { oracle, query: { sql } }, detail };
  }
  await ORACLES[oracle].prepare?.(subject, trials);
  for (const trial of trials) {
    const { outcome, detail, ...facts } = await compare(subject, trial);
    counts[outcome]++;
    for (const [fact, holds] of Object.entries(facts)) counts[fact] += Number(holds);
    if (detail) return { subject, trial, detail };
  }
}

async function findFailure(subject, trials, counts) {
  for (const name of Object.keys(ORACLES)) {
    const group = trials.filter(({ oracle }) => oracle === name);
    if (group.length === 0) continue;
    const started = performance.now();
    const failure = await findFailureAmong(subject, group, counts[name]);
    counts[name].milliseconds += Math.round(performance.now() - started);
    if (failure) return failure;
  }
}

const noCounts = () => ({
  same: 0,
  withRows: 0,
  usedThreads: 0,
  spilled: 0,
  skipped: 0,
  different: 0,
  milliseconds: 0,
});

/** The `{ seed, scale, queries }` of each dataset from a seed on. `scale` and `queries` override the schedule's. */
export function* scheduleFrom(first, { scale, queries } = {}) {
  for (let seed = first; ; seed++) {
    const entry = SCHEDULE.find((other) =>
      scale ? other.scale === scale : (other.seeds?.includes(seed % 20) ?? true),
    );
    yield { seed, scale: entry.scale, queries: queries ?? entry.queries };
  }
}

/**
 * Tries each `{ seed, scale, queries }` of the schedule, and yields `{ counts, failure }` after it. A dataset ends at
 * its first difference, whose files are kept.
 */
export async function* runDifferential(schedule, { oracles = Object.keys(ORACLES), shrinks = true } = {}) {
  const unknown = oracles.filter((name) => !(name in ORACLES));
  if (unknown.length > 0) throw new Error(`No oracle is called ${unknown}. There are: ${Object.keys(ORACLES)}`);
  const duckdb = await Duckdb.open();
  const counts = Object.fromEntries(oracles.map((name) => [name, noCounts()]));
  try {
    for (const { seed, scale, queries } of schedule) {
      const folder = mkdtempSync(path.join(tmpdir(), `sinter-differential-${seed}-`));
      const subject = await Subject.load(datasetOf(seed, scale), { seed, duckdb, folder });
      const found = await findFailure(subject, trialsOf(subject, oracles, queries), counts);
      if (!found) rmSync(folder, { recursive: true });
      yield { counts, failure: found && (await describeFailure(shrinks ? await shrink(found) : found)) };
    }
  } finally {
    duckdb.close();
  }
}
