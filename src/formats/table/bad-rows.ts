// The option `ignoreErrors`.

import type { FileReader, PassedOver } from '../file-format.js';

const MOST_SHOWN = 5;

/** The rows that one scan has passed over, in all of its files. */
export class BadRows implements PassedOver {
  #count = 0;
  readonly #shown: string[] = [];

  get wantsPlaces(): boolean {
    return this.#shown.length < MOST_SHOWN;
  }

  add(describe: () => string): void {
    this.#count++;
    if (this.wantsPlaces) this.#shown.push(describe());
  }

  warning(table: string): string | undefined {
    const count = this.#count;
    if (count === 0) return undefined;
    const rows = count === 1 ? '1 bad row was' : `${count} bad rows were`;
    const first = count > MOST_SHOWN ? `. The first ${MOST_SHOWN}` : '';
    return [`${table}: ${rows} passed over${first}:`, ...this.#shown].join('\n  ');
  }
}

/** A row is bad if any of its values is, so that every query sees the same rows, whichever columns it reads. */
export function checkingAllColumns(reader: FileReader): FileReader {
  return {
    ...reader,
    parts: undefined,
    async *scan(request) {
      for await (const { length, columns } of reader.scan({ ...request, columns: [...reader.schema.keys()] }))
        yield { length, columns: request.columns.map((position) => columns[position]) };
    },
  };
}
