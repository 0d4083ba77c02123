// Oracles that read the dataset from files. A dataset has a few copies, each with a layout of its own for every table,
// and a table is written when a query first needs it.

import { fork } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { SessionContext } from 'sinter-sql';
import { ARENAS, arenaTunedTo, TUNINGS, tunedTo } from '../support/engine.js';
import { Choices, numbersOf } from './choices.js';
import { tablesIn } from './datasets.js';
import { chooseLayout, ordinaryLayout } from './file-layouts.js';
import { registerStored } from './file-tables.js';
import { rowsOf } from './subject.js';
import { writeFiles } from './write-files.js';

const COPIES = { small: 6, medium: 6, large: 4, huge: 3 };
/** Starting a process costs as much as fifty small queries, but the first long table that it reads ends its freshness. */
const QUERIES_PER_PROCESS = { small: 30, medium: 20, large: 1, huge: 1 };

/** The first copy is the ordinary one. A process is costly, so half of the fresh queries go where most users' go. */
const copyOf = ({ dataset }, { oracle, variant }) =>
  oracle === 'fresh' && variant >= 2 ** 31 ? 0 : variant % COPIES[dataset.scale];

function store(subject, copy, table) {
  return subject.once(`files ${copy} ${table.name}`, async () => {
    const choices = new Choices(numbersOf(subject.seed, copy, subject.dataset.tables.indexOf(table)));
    const layout = (copy === 0 ? ordinaryLayout : chooseLayout)(choices, table);
    const location = await writeFiles(subject, table, layout, path.join(subject.folder, `copy-${copy}`));
    const columns = table.columns.map(({ name, type: { plain, awkward, random, ...type } }) => ({ name, type }));
    return { name: table.name, location, layout, columns };
  });
}

async function storedFor(subject, trial) {
  const stored = [];
  for (const table of tablesIn(subject.dataset, trial.query.sql)) {
    stored.push(await store(subject, copyOf(subject, trial), table));
  }
  return stored;
}

async function describeFiles(subject, trial) {
  const stored = await storedFor(subject, trial).catch(() => []);
  return stored.map(({ location, layout }) => `\n-- ${location}: ${JSON.stringify(layout)}`).join('');
}

async function frameOverFiles(subject, trial) {
  const copy = copyOf(subject, trial);
  const context = subject.once(`context ${copy}`, () => new SessionContext({ threads: 1, onWarning() {} }));
  for (const stored of await storedFor(subject, trial)) {
    await subject.once(`table ${copy} ${stored.name}`, () => registerStored(context, stored));
  }
  return context.sql(trial.query.sql);
}

/** For each trial, `{ rows }` or `{ error }`. */
async function answersOfNewProcess(subject, trials) {
  const requests = [];
  for (const trial of trials) {
    const { sql, asArrow } = trial.query;
    requests.push({ sql, asArrow, tables: await storedFor(subject, trial) });
  }
  const child = fork(new URL('./fresh-process.js', import.meta.url), { serialization: 'advanced', execArgv: [] });
  let answers;
  child.on('message', (message) => {
    answers = message;
    child.disconnect();
  });
  child.send(requests);
  const [status, signal] = await once(child, 'exit');
  if (status !== 0 || !answers) throw new Error(`The fresh process ended with ${signal ?? status}`);
  return answers;
}

const overFiles = (oracle) => ({ readsFiles: true, bulkShare: 60, detail: describeFiles, ...oracle });

export const FILE_ORACLES = {
  files: overFiles({
    weights: [38, 26, 16],
    async rows(subject, trial) {
      const frame = await frameOverFiles(subject, trial);
      const arena = [ARENAS.withoutKernels, ARENAS.overflowing][(trial.variant >>> 8) % 6] ?? ARENAS.usual;
      return arenaTunedTo(arena, () => rowsOf(frame, trial.query));
    },
  }),
  'file-threads': overFiles({
    weights: [6, 6],
    async rows(subject, trial) {
      const frame = await frameOverFiles(subject, trial);
      const sizes = TUNINGS.threads(subject.longRows > 2100 ? 1021 : 29);
      return tunedTo(sizes, () => rowsOf(frame, trial.query, { threads: 2 }));
    },
  }),
  fresh: overFiles({
    weights: [3, 6, 12],
    favours: 'scans',
    async prepare(subject, trials) {
      const size = QUERIES_PER_PROCESS[subject.dataset.scale];
      for (let start = 0; start < trials.length; start += size) {
        const batch = trials.slice(start, start + size);
        // If the batch fails as a whole, each query gets a process of its own, which shows the one at fault.
        const answers = await answersOfNewProcess(subject, batch).catch(() => []);
        for (const [index, answer] of answers.entries()) batch[index].answer = answer;
      }
    },
    async rows(subject, trial) {
      const { rows, error } = trial.answer ?? (await answersOfNewProcess(subject, [trial]))[0];
      if (error) throw Object.assign(new Error(error.message), error);
      return rows;
    },
  }),
};
