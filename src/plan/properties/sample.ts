import type { Expr } from '../expr.js';
import { columnsOf, isVolatile, someExpr } from '../expr-tree.js';
import type { LogicalPlan, Scan } from '../plan.js';
import { type Origin, originOf } from './definitions.js';
import { canFail } from './fallibility.js';

/** A predicate with more parts or values than this takes too long to compile for an estimate. */
const LARGEST_SAMPLED = 200;

/** Some rows of a stored table, on which predicates can be tried. No result comes from it, only estimates. */
export interface Sample {
  readonly rows: number;
  /** Whether these are all the rows. */
  readonly isWhole: boolean;
  /** For each predicate, 1 for the rows on which it is true. `positionOf` finds its columns in the table. */
  test(predicates: readonly Expr[], positionOf: (id: number) => number): readonly Uint8Array[];
}

function isTestable(predicate: Expr): boolean {
  let size = 0;
  const isUnfit = someExpr(predicate, (part) => {
    size += part.kind === 'inList' ? part.values.length : 1;
    return part.kind === 'parameter' || size > LARGEST_SAMPLED;
  });
  return !isUnfit && !canFail(predicate) && !isVolatile(predicate);
}

/** The scan that all of a predicate's columns come from, if its sample can judge the predicate. */
export function sampledScanOf(predicate: Expr, input: LogicalPlan): Scan | undefined {
  let scan: Scan | undefined;
  for (const id of columnsOf(predicate)) {
    const origin = originOf(input, id);
    if (!origin || (scan && origin.scan !== scan)) return undefined;
    scan = origin.scan;
  }
  return scan?.sample && isTestable(predicate) ? scan : undefined;
}

/** How many of a sample's rows pass all the conjuncts. */
export function countHits(sample: Sample, conjuncts: readonly Expr[], input: LogicalPlan): number {
  const truths = sample.test(conjuncts, (id) => (originOf(input, id) as Origin).position);
  let hits = 0;
  for (let row = 0; row < sample.rows; row++) {
    let passes = 1;
    for (let index = 0; index < truths.length; index++) passes &= truths[index][row];
    hits += passes;
  }
  return hits;
}
