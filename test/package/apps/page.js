import { connect } from 'sinter-sql/worker';
import totals from './totals.sql';

const remote = connect(new Worker(new URL('./engine.js', import.meta.url), { type: 'module' }));

async function main() {
  await remote.registerListingTable('sales', new File(['region,quantity\nnorth,1\nnorth,5\nnorth,7\n'], 'sales.csv'));
  const sales = await remote.queryArrow('SELECT * FROM sales');
  return totals.run({ least: 2 }, { tables: { sales } });
}

main().then(globalThis.report, (error) => globalThis.report(error.stack));
