import type { LogicalPlan } from '../../src/plan/plan.js';
import { fieldsOf } from '../../src/plan/plan-tree.js';
import { js } from '../code/code.js';
import type { Row } from '../expressions/row.js';
import { produceAggregate } from '../operators/aggregate.js';
import { produceRecursive, produceReference, produceWith } from '../operators/definitions.js';
import { produceFilter } from '../operators/filter.js';
import { produceJoin } from '../operators/join.js';
import { produceLimit } from '../operators/limit.js';
import { produceProject } from '../operators/project.js';
import { produceScan } from '../operators/scan.js';
import { produceSort } from '../operators/sort.js';
import { produceUnion } from '../operators/union.js';
import { produceUnnest } from '../operators/unnest.js';
import { produceValues } from '../operators/values.js';
import { produceWindow } from '../operators/window.js';
import type { PhysicalPlan } from '../physical/plan.js';
import type { ModuleBuilder } from './module-builder.js';
import type { PipelineWriter } from './pipeline.js';

/** Writes what happens to one row. It is called exactly once, so source grows with the plan and no faster. */
export type Consumer = (row: Row, out: PipelineWriter) => void;

type Producer<Operator> = (operator: Operator, module: ModuleBuilder, consume: Consumer) => void;

/** Writes the pipelines and steps that give an operator's rows to `consume`. */
export function produce(operator: PhysicalPlan, module: ModuleBuilder, consume: Consumer): void {
  const producers = {
    scan: produceScan,
    values: produceValues,
    filter: produceFilter,
    project: produceProject,
    join: produceJoin,
    aggregate: produceAggregate,
    window: produceWindow,
    sort: produceSort,
    limit: produceLimit,
    union: produceUnion,
    unnest: produceUnnest,
    with: produceWith,
    recursive: produceRecursive,
    reference: produceReference,
  } satisfies { [Operator in PhysicalPlan as Operator['kind']]: Producer<Operator> };
  const node = (operator.kind === 'scan' && operator.filter) || operator.node;
  for (const { id, name } of fieldsOf(node)) if (operator.needs.has(id)) module.columnNames.set(id, name);
  (producers[operator.kind] as Producer<PhysicalPlan>)(operator, module, counting(node, module, consume));
}

/** Under EXPLAIN ANALYZE, counts a node's rows on their way to `consume`. */
function counting(node: LogicalPlan, module: ModuleBuilder, consume: Consumer): Consumer {
  if (!module.options.analyze) return consume;
  return (row, out) => {
    out.line(js`inputs.counts[${module.counted.push(node) - 1}]++;`);
    consume(row, out);
  };
}

/** The same for a consumer that ends the pipeline. It gives what the readers of its sink need to know. */
export function produceInto<Sunk>(
  operator: PhysicalPlan,
  module: ModuleBuilder,
  sink: (row: Row, out: PipelineWriter) => Sunk,
): Sunk {
  const sunk: Sunk[] = [];
  produce(operator, module, (row, out) => sunk.push(sink(row, out)));
  return sunk[0];
}
