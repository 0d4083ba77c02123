// The playground's worker. `sinter ui` links it for the browser.

import { SessionContext } from '../api/session-context.js';
import { sql } from '../api/sql-template.js';
import type { CallContext } from '../remote/serve.js';
import { serve } from '../remote/serve.js';
import { namedFunctions } from '../storage/catalog/information-schema.js';
import { Results } from './results.js';

/** No name that the page gives a table has a space in it. */
const STAGING = 'file being loaded';

const warnings: string[] = [];
const context = new SessionContext({ onWarning: (message) => warnings.push(message) });
const results = new Results(context);

interface Loading {
  readonly name: string;
  readonly file: File;
  readonly options: Readonly<Record<string, string>>;
}

/** The table appears only once the whole file has been read. */
async function load({ name, file, options }: Loading, { signal }: CallContext): Promise<void> {
  await context.registerListingTable(STAGING, file, { ...options, signal });
  try {
    await context.exec(sql`CREATE OR REPLACE TABLE ${sql.id(name)} AS SELECT * FROM ${sql.id(STAGING)}`, { signal });
  } finally {
    context.deregisterTable(STAGING);
  }
}

serve(context, {
  calls: {
    load,
    run: (request: { script: string; mayChange: boolean }, { signal }) =>
      results.run(request.script, request.mayChange, signal),
    measure: (_, { signal }) => results.measure(signal),
    encode: (request: { format: string; options: Record<string, unknown> }, { signal }) =>
      results.encode(request.format, request.options, signal),
    takeWarnings: () => warnings.splice(0),
    tables: () => context.listCatalog().tables,
    functions: () => [...new Set(namedFunctions(context.state().functions).map(([name]) => name))],
  },
});
