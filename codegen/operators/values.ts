import type { Expr } from '../../src/plan/expr.js';
import type { Field } from '../../src/plan/plan.js';
import { type Code, js } from '../code/code.js';
import { compileCell, compileExpr } from '../expressions/compile.js';
import { type Cell, lazyCell } from '../expressions/row.js';
import type { PhysicalValues } from '../physical/plan.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import { PipelineWriter } from '../pipelines/pipeline.js';
import type { Consumer } from '../pipelines/produce.js';
import { fromNullable, toNullable } from '../values/scalar.js';

/** A function with more variables than this would be slow to compile, and its frame could overflow the stack. */
const CELLS_PER_FUNCTION = 256;

/** A column as an array. Its literals are data; the other cells are filled in by steps. */
function columnArray({ name }: Field, exprs: readonly Expr[], module: ModuleBuilder): Code {
  const array = module.constant(name, () => js`${exprs.map((expr) => (expr.kind === 'literal' ? expr.value : null))}`);
  const computed = [...exprs.entries()].filter(([, expr]) => expr.kind !== 'literal');
  for (let start = 0; start < computed.length; start += CELLS_PER_FUNCTION) {
    const fill = module.define('fillValues', js``, (out) => {
      for (const [row, expr] of computed.slice(start, start + CELLS_PER_FUNCTION)) {
        out.line(js`${array}[${row}] = ${toNullable(compileExpr(expr, new Map(), out))};`);
      }
    });
    module.steps.line(js`${fill}();`);
  }
  return array;
}

export function produceValues({ node, needs }: PhysicalValues, module: ModuleBuilder, consume: Consumer): void {
  const { rows, fields } = node;
  const out = new PipelineWriter(module, { name: 'scan_values', maxRows: rows.length, shareable: false });
  out.describe('values', node);
  out.forEachRow((row) => {
    const cellOf = (field: Field, index: number): Cell => {
      if (rows.length === 1) return compileCell(rows[0][index], new Map(), out);
      const array = columnArray(
        field,
        rows.map((cells) => cells[index]),
        module,
      );
      return lazyCell((inner) => fromNullable(inner, field.type, inner.constant(field.name, js`${array}[${row}]`)));
    };
    const cells = [...fields.entries()].filter(([, { id }]) => needs.has(id));
    consume(new Map(cells.map(([index, field]) => [field.id, cellOf(field, index)])), out);
  });
  out.step(js`${rows.length}`);
}
