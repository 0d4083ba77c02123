import type { Assumptions, StreamFacts } from '../../plan/table-source.js';
import { QueryError } from '../../runtime/errors.js';
import { bestFirst } from '../filters.js';
import { factsInFile, factsOfValues, hasFacts, keeps, type TableFacts } from './facts.js';
import type { PartScanner, ScanDescription, TableFile } from './scan.js';

/** The files that one run will read, each with the parts that its footer does not rule out. */
export interface Survey {
  readonly files: readonly TableFile[];
  readonly parts: ReadonlyMap<TableFile, readonly unknown[]>;
}

/** Reads the footers of a scan's files. If they do not bear out what is assumed, it widens `facts` and gives nothing. */
export async function surveyFiles(
  { layout, request, files }: Omit<ScanDescription, 'parts'>,
  assumed: Assumptions,
  scanner: PartScanner,
  facts: TableFacts,
): Promise<Survey | undefined> {
  const found: { file: TableFile; rows: number; parts: readonly unknown[]; factsOf?(position: number): StreamFacts }[] =
    [];
  let holds = true;
  for (const [index, file] of files.entries()) {
    try {
      const parts = (await scanner.partsOf(index)).map(({ part }) => part);
      const reader = await scanner.readerOf(index);
      const isRead = parts.length > 0 && hasFacts(reader);
      const factsOf = (position: number): StreamFacts => {
        const partition = layout.partitions.indexOf(position);
        if (partition >= 0) return factsOfValues([file.partitionValues[partition]], layout.schema[position].type);
        return isRead ? factsInFile(reader, layout.schema, position) : { hasNulls: true };
      };
      found.push({ file, rows: isRead ? reader.estimatedRows : 0, parts, factsOf });
      for (const [at, position] of isRead ? request.columns.entries() : []) {
        const assumption = assumed.columns[at];
        if (assumption.hasNulls && !assumption.range) continue;
        const own = factsOf(position);
        if (keeps(own, assumption)) continue;
        facts.widen(position, own);
        holds = false;
      }
    } catch (error) {
      if (error instanceof QueryError && error.code === 'CANCELLED') throw error;
      // The scan reports it, if it comes to this file.
      found.push({ file, rows: 0, parts: [undefined] });
    }
  }
  const total = found.reduce((sum, { rows }) => sum + rows, 0);
  facts.widenRows(total);
  if (!holds || total > assumed.maxRows) return undefined;
  const spare = Math.floor((assumed.maxRows - total) / found.length);
  const withParts = found.filter(({ parts }) => parts.length > 0);
  const read = bestFirst(withParts, request.orders ?? [], ({ factsOf }, column) => factsOf?.(column) ?? {});
  const parts = new Map(read.map(({ file, rows, parts }) => [{ ...file, mostRows: rows + spare }, parts]));
  return { files: [...parts.keys()], parts };
}
