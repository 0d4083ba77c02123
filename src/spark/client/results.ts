import { type RecordBatch, type Table, tableFromIPC } from 'apache-arrow';
import { fail } from '../../runtime/errors.js';
import type { Relation } from './protocol.js';
import type { Session } from './session.js';

/** The batches of a result. An empty one has a batch without rows, which has its schema. */
export async function* tablesOf(session: Session, relation: Relation, signal?: AbortSignal): AsyncGenerator<Table> {
  for await (const { rows, arrow } of session.execute({ relation }, signal)) {
    const table = tableFromIPC(arrow);
    if (table.numRows !== rows) fail('IO', `The cluster sent ${table.numRows} rows in a batch of ${rows}`);
    yield table;
  }
}

/** For a result that is known to be small. */
export async function tableOf(session: Session, relation: Relation, signal?: AbortSignal): Promise<Table> {
  let whole: Table | undefined;
  for await (const table of tablesOf(session, relation, signal)) whole = whole ? whole.concat(table) : table;
  return whole ?? fail('IO', 'The cluster sent no result');
}

export const filledBatches = ({ batches }: Table): RecordBatch[] => batches.filter(({ numRows }) => numRows > 0);

/**
 * A generator hears of `return` only after it has given what it was asked for, and a job may take hours over that.
 * This one's signal fires at once.
 */
export function interruptible<T>(
  start: (signal: AbortSignal) => AsyncGenerator<T>,
  outer: AbortSignal | undefined,
): AsyncIterable<T> {
  return {
    [Symbol.asyncIterator]() {
      const controller = new AbortController();
      const items = start(outer ? AbortSignal.any([outer, controller.signal]) : controller.signal);
      return {
        next: () => items.next(),
        return() {
          controller.abort();
          return items.return(undefined);
        },
      };
    },
  };
}
