import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { SessionContext } from 'sinter-sql';

/** Writes a file of the types that apache-arrow 17 lacks, in one batch that is long enough to be sliced, and its rows. */
export async function writeNewerArrow(folder) {
  const frame = await new SessionContext({ batchSize: 70000 }).sql(`
    SELECT arrow_cast(nullif('a text of some length, number ' || (value % 1000), 'a text of some length, number 7'), 'Utf8View') AS text,
      arrow_cast('kind ' || (value % 3), 'Dictionary(Int32, Utf8View)') AS kind,
      arrow_cast([value, 1], 'LargeList(Int64)') AS list,
      {'span': CASE WHEN value % 2 = 0 THEN INTERVAL '1 month 2 days 3 seconds' ELSE INTERVAL '5 days' END} AS nested
    FROM range(70000) ORDER BY value`);
  await frame.writeArrow(path.join(folder, 'newer.arrows'));
  writeFileSync(path.join(folder, 'newer.json'), JSON.stringify(await frame.toArray()));
}
