import { distinctNames } from '../../codegen/values/plain.js';
import type { Field, LogicalPlan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { FLOAT64, isNested, isNumeric, UTF8 } from '../types/sql-type.js';
import { callOverRows } from './call-expr.js';
import { passOn } from './column-edits.js';
import { Expr } from './expr.js';
import { col, when } from './expr-constructors.js';
import { LogicalPlanBuilder } from './plan-builder.js';

const over = (name: string, ...args: Expr[]) => callOverRows(name, args, 0);
const ofNumbers = (name: string) => (field: Field) =>
  isNumeric(field.type)
    ? over(name, new Expr({ kind: 'cast', operand: passOn(field).node, type: FLOAT64 }))
    : undefined;
const ofOrdered = (name: string) => (field: Field) =>
  isNested(field.type) || ['null', 'binary', 'boolean'].includes(field.type.kind)
    ? undefined
    : over(name, passOn(field));

const STATISTICS: readonly [string, (field: Field) => Expr | undefined][] = [
  ['count', (field) => over('count', passOn(field))],
  ['null_count', (field) => over('count').filter(passOn(field).isNull())],
  ['mean', ofNumbers('avg')],
  ['std', ofNumbers('stddev')],
  ['min', ofOrdered('min')],
  ['max', ofOrdered('max')],
  ['median', ofNumbers('median')],
];

/** The plan behind `describe`. One pass computes every figure, and a join with the labels turns them into rows. */
export function summaryOf(plan: LogicalPlan): LogicalPlan {
  const fields = fieldsOf(plan);
  const [labelName, ...names] = distinctNames(['describe', ...fields.map(({ name }) => name)]);
  const figures: Expr[] = [];
  const columns = fields.map((field, position) => {
    const type = isNumeric(field.type) ? FLOAT64 : UTF8;
    let cases = when(false, null);
    for (const [row, [, compute]] of STATISTICS.entries()) {
      const figure = compute(field);
      if (!figure) continue;
      const name = `figure ${figures.length}`;
      figures.push(figure.alias(name));
      cases = cases.when(col('column1').eq(row), new Expr({ kind: 'cast', operand: col(name).node, type }));
    }
    return cases.alias(names[position]);
  });
  return LogicalPlanBuilder.values(STATISTICS.map(([label], row) => [row, label]))
    .crossJoin(
      figures.length > 0 ? LogicalPlanBuilder.from(plan).aggregate([], figures) : LogicalPlanBuilder.empty(true),
    )
    .sortBy('column1')
    .project(col('column2').alias(labelName), columns)
    .build();
}
