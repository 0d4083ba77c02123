// Writes one table into a folder: as Arrow, which says what it holds, and as Parquet with each set of options.

import { join } from 'node:path';
import { SessionContext } from 'sinter-sql';
import { EVERY_KIND, OPTION_SETS } from '../../test/formats/written-tables.js';

const frame = await new SessionContext().sql(EVERY_KIND);
await frame.write(join(process.argv[2], 'expected.arrows'));
for (const [index, options] of OPTION_SETS.entries())
  await frame.write(join(process.argv[2], `${index}.parquet`), options);
await frame.limit(0, 0).write(join(process.argv[2], 'empty.parquet'));
