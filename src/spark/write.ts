// The cluster writes into a hidden folder beside the target, and the files are then moved into place from here, by the
// transaction that a local write uses. So a write is all or nothing, and takes turns with others, wherever it runs.

import { readdir } from 'node:fs/promises';
import type { ClusterWrite } from '../api/cluster.js';
import type { SessionState } from '../api/session-state.js';
import { folderName } from '../formats/table/partitions.js';
import type { LogicalPlan } from '../plan/plan.js';
import { estimateRows } from '../plan/properties/estimates.js';
import { fail, QueryError } from '../runtime/errors.js';
import { type SqlType, UTF8 } from '../types/sql-type.js';
import { type Relation, WRITE_MODE_OVERWRITE } from './client/protocol.js';
import type { SparkPlanner } from './planner.js';
import { type Output, SentQuery, TooMuchToSend } from './sent-query.js';
import { MANY_ROWS } from './split.js';
import { castText } from './sql/casts.js';
import { cast, refuse, Unsendable } from './sql/text.js';
import { BLANK_ROW, writingOf } from './write-formats.js';

const KEY = 'sinter_partition_';

/** Spark writes an empty string as NULL, and escapes other characters than we do. Hex digits are safe from both. */
const keyText = (text: string, type: SqlType): string =>
  `concat('v', hex(${cast(castText(text, type, UTF8, false), 'BINARY')}))`;

function keyValue(folder: string): string | null {
  const [, digits] = /=v([\dA-F]*)$/.exec(folder) ?? [];
  return digits === undefined ? null : Buffer.from(digits, 'hex').toString();
}

/** Hands over the data files below a folder, in the order of their rows. */
async function adoptAll(staged: string, keys: readonly string[], folder: string, write: ClusterWrite): Promise<number> {
  const names = (await readdir(staged)).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  let files = 0;
  for (const name of names.filter((each) => each.startsWith(keys.length > 0 ? KEY : 'part-'))) {
    const path = `${staged}/${name}`;
    if (keys.length > 0)
      files += await adoptAll(path, keys.slice(1), `${folder}${folderName(keys[0], keyValue(name))}/`, write);
    else if (write.oneFile && files > 0) fail('IO', 'The cluster wrote several files where one was asked for');
    else files += await write.adopt(path, folder).then(() => 1);
  }
  return files;
}

async function relationOf(
  planner: SparkPlanner,
  part: LogicalPlan,
  write: ClusterWrite,
  state: SessionState,
): Promise<Relation> {
  const { schema, partitions, signal, parameters } = write;
  const writing = writingOf(write, state.files);
  const names = schema.map(({ name }, position) => (partitions.includes(position) ? KEY + position : name));
  if (new Set(names.map((name) => name.toLowerCase())).size < names.length || names.includes(''))
    refuse('Spark cannot tell the columns apart by their names');
  const output: Output = ({ type }, text, index) =>
    `${partitions.includes(index) ? keyText(text, type) : writing.column(text, type)} AS c${index}`;
  let input = await SentQuery.relation(planner.senderFor(state), part, output, { signal, parameters });
  if (writing.requiresValue) {
    const tests = [...schema.keys()].filter((at) => !partitions.includes(at)).map((at) => `trim(string(c${at})) <> ''`);
    input = {
      filter: { input, condition: { sql: { text: `IF(${tests.join(' OR ')}, TRUE, raise_error('${BLANK_ROW}'))` } } },
    };
  }
  input = { rename: { input, names } };
  if (write.oneFile) input = { repartition: { input, count: 1 } };
  return { observe: { input, name: crypto.randomUUID(), measures: [{ sql: { text: 'count(1)' } }] } };
}

async function send(
  planner: SparkPlanner,
  part: LogicalPlan,
  write: ClusterWrite,
  state: SessionState,
): Promise<number> {
  const { schema, partitions, signal } = write;
  const { format, options } = writingOf(write, state.files);
  const input = await relationOf(planner, part, write, state);
  const staged = await write.stage();
  if (staged.includes(':')) refuse('Spark cannot write to a path with a colon');
  const partitionBy = partitions.map((position) => KEY + position);
  const command = {
    write: { input, format, options, partitionBy, path: `file:${staged}`, mode: WRITE_MODE_OVERWRITE },
  };
  const rows =
    (await planner.session.run({ command }, signal)) ?? fail('IO', 'The cluster did not count the rows that it wrote');
  const keys = partitions.map((position) => schema[position].name);
  const files = await adoptAll(staged, keys, '', write).catch((error) =>
    error.code === 'ENOENT' ? 0 : Promise.reject(error),
  );
  if (files === 0 && (rows > 0 || keys.length === 0))
    fail(
      'IO',
      `The files that the cluster wrote are not at '${staged}' here: it must share that folder with this machine`,
    );
  return rows;
}

/** Gives the number of rows, or undefined if they must be written here. */
export async function writeOnCluster(
  planner: SparkPlanner,
  plan: LogicalPlan,
  write: ClusterWrite,
  state: SessionState,
): Promise<number | undefined> {
  const { isWhole, parts } = planner.split(plan, state, true);
  if (!isWhole) return undefined;
  const { timeout } = write;
  const expiry = timeout !== undefined && timeout < 2 ** 31 ? AbortSignal.timeout(Math.ceil(timeout)) : undefined;
  const signal = AbortSignal.any([write.signal, expiry].filter((each) => each !== undefined));
  try {
    return await send(planner, parts[0], { ...write, signal }, state);
  } catch (error) {
    if (expiry?.aborted) fail('CANCELLED', `The query timed out after ${timeout} ms`);
    const isBlank = error instanceof QueryError && error.message.includes(BLANK_ROW);
    if (!(error instanceof Unsendable || error instanceof TooMuchToSend || isBlank)) throw error;
    if (estimateRows(plan) >= MANY_ROWS)
      state.files.warn(
        `The rows to write pass through this process, because ${isBlank ? BLANK_ROW : (error as Error).message}`,
      );
    return undefined;
  }
}
