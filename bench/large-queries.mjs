// Times very large queries over tiny tables, from text to rows, so that nearly all of it is compilation.
import { LARGE_QUERIES, largeQueryContext, lastValueOf } from '../test/support/large-queries.js';

const [filter = ''] = process.argv.slice(2);
const context = largeQueryContext();
console.log('| Query | ms (target: about 1,000) |\n| --- | ---: |');
for (const { name, build, last } of LARGE_QUERIES.filter((query) => query.name.includes(filter))) {
  const start = performance.now();
  const value = await lastValueOf(await build(context));
  if (value !== last) throw new Error(`${name} gave ${value}, not ${last}`);
  console.log(`| ${name} | ${Math.round(performance.now() - start)} |`);
}
