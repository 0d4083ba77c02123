import type { ColumnId, Expr } from '../../src/plan/expr.js';
import { columnsOf } from '../../src/plan/expr-tree.js';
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
import type { ModuleBuilder } from './module-builder.js';
import type { PipelineWriter } from './pipeline.js';

/** Writes what happens to one row. It is called exactly once, so source grows with the plan and no faster. */
export type Consumer = (row: Row, out: PipelineWriter) => void;

/** The columns that operators above will read. */
export type Needs = ReadonlySet<ColumnId>;

export function needsOf(exprs: readonly Expr[], others: Iterable<ColumnId> = []): Set<ColumnId> {
  const needs = new Set(others);
  for (const expr of exprs) for (const id of columnsOf(expr)) needs.add(id);
  return needs;
}

/** Writes the pipelines and steps that give a node's rows to `consume`. */
export function produce(node: LogicalPlan, needs: Needs, module: ModuleBuilder, consume: Consumer): void {
  for (const { id, name } of fieldsOf(node)) if (needs.has(id)) module.columnNames.set(id, name);
  produceNode(node, needs, module, counting(node, module, consume));
}

/** Under EXPLAIN ANALYZE, counts a node's rows on their way to `consume`. */
export function counting(node: LogicalPlan, module: ModuleBuilder, consume: Consumer): Consumer {
  if (!module.options.analyze) return consume;
  return (row, out) => {
    out.line(js`inputs.counts[${module.counted.push(node) - 1}]++;`);
    consume(row, out);
  };
}

function produceNode(node: LogicalPlan, needs: Needs, module: ModuleBuilder, consume: Consumer): void {
  const produceKind = {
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
  } satisfies { [Node in LogicalPlan as Node['kind']]: Producer<Node> };
  (produceKind[node.kind] as Producer<LogicalPlan>)(node, needs, module, consume);
}

type Producer<Node> = (node: Node, needs: Needs, module: ModuleBuilder, consume: Consumer) => void;
