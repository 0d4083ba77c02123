import { representationOf } from '../../codegen/values/representation.js';
import type { Run } from '../runtime/engine/driver.js';
import { type Pipeline, runMorsels, type Steps } from '../runtime/engine/driver.js';
import { emptyRows } from '../runtime/engine/row-store.js';
import type { Value } from '../runtime/value.js';
import type { SqlType } from '../types/sql-type.js';
import type { Program } from './program.js';
import { QueryRun } from './query-run.js';

const MILLISECONDS = 40;
const MOST_RUNS = 3000;
const ROWS_PER_SCAN = 65536;

/** A run that reads only the start of each table. */
class SampleRun extends QueryRun {
  override scan(pipeline: Pipeline, end: number, _run?: Run, start = 0): Steps {
    return runMorsels(pipeline, Math.min(end, start + ROWS_PER_SCAN), this, start);
  }
}

/** Parameters go round a few values, so that some runs let rows through whichever way a filter compares. */
function sampleValue(type: SqlType, round: number): Value {
  const samples = {
    boolean: [true, false],
    exact: [1, 0, 1e9],
    float: [0.5, -1e9, 1e9],
    string: ['%', '', '~'],
    object: [null],
  };
  const choices = samples[representationOf(type)];
  return choices[round % choices.length];
}

/** Runs the query on samples and drops the results, until V8 has had time to optimize its pipelines. */
export function warmUp(program: Program): void {
  const { externals, streams, parameters } = program.generated.parts;
  if (externals.size > 0 || streams.length > 0) return;
  const deadline = Date.now() + MILLISECONDS;
  for (let round = 0; round < MOST_RUNS && Date.now() < deadline; round++) {
    const values = [...parameters].map(([name, type], index) => [
      name,
      sampleValue(type, Math.floor(round / 3 ** index)),
    ]);
    const run = new SampleRun(
      program,
      { parameters: Object.fromEntries(values), timeout: MILLISECONDS, threads: 1 },
      false,
    );
    try {
      while (run.advance()) {
        if (run.result.count > 1000) run.result.count = 1000;
        run.loaded.instance.toRows([], {});
        emptyRows(run.result);
      }
    } catch {
      // A made-up parameter may well fail a query. A real fault will show in the real run.
    } finally {
      run.finish();
    }
  }
}
