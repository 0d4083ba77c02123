import type { Batch } from '../../runtime/column.js';
import type { PartScanner } from './scan.js';

/** Each holds a batch and what it has fetched ahead. */
const MAX_FILES_AHEAD = 8;

interface Started {
  readonly scanner: PartScanner;
  readonly batches: AsyncGenerator<Batch>;
  readonly first: Promise<IteratorResult<Batch>>;
}

/** The batches of remote files in order. While one file is read, the next ones are opened, so their round trips overlap. */
export async function* scanSideBySide(count: number, createScanner: () => PartScanner): AsyncGenerator<Batch> {
  const started: Started[] = [];
  const end = async ({ scanner, batches }: Started): Promise<void> => {
    await scanner.close();
    await batches.return(undefined);
    // It may have been opening its file.
    await scanner.close();
  };
  try {
    for (let next = 0; next < count || started.length > 0; ) {
      while (next < count && started.length < MAX_FILES_AHEAD) {
        const scanner = createScanner();
        const batches = scanner.scan({ file: next++ });
        const first = batches.next();
        // A failure counts when the file's turn comes.
        first.catch(() => {});
        started.push({ scanner, batches, first });
      }
      const [{ batches, first }] = started;
      for (let step = await first; !step.done; step = await batches.next()) yield step.value;
      await end(started.shift() as Started);
    }
  } finally {
    await Promise.all(started.map(end));
  }
}
