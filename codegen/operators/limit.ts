import type { Expr } from '../../src/plan/expr.js';
import { rowCountOf } from '../../src/runtime/engine/counts.js';
import { type Code, js } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import type { PhysicalLimit } from '../physical/plan.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import { type Consumer, produce } from '../pipelines/produce.js';
import { toNullable } from '../values/scalar.js';

/** The number in a LIMIT or OFFSET clause: a literal, or a variable that is set as each run begins. */
export function compileRowCount(expr: Expr | undefined, clause: 'LIMIT' | 'OFFSET', module: ModuleBuilder): Code {
  const whenNull = clause === 'LIMIT' ? Infinity : 0;
  if (!expr) return js`${whenNull}`;
  if (expr.kind === 'literal' && typeof expr.value === 'number' && expr.value >= 0) return js`${expr.value}`;
  const compute = module.define('rowCount', js``, (out) => {
    out.line(js`return ${rowCountOf}(${toNullable(compileExpr(expr, new Map(), out))}, ${clause}, ${whenNull});`);
  });
  return module.perRun(clause.toLowerCase(), js`${compute}()`);
}

export function produceLimit({ node, input }: PhysicalLimit, module: ModuleBuilder, consume: Consumer): void {
  const skip = compileRowCount(node.skip, 'OFFSET', module);
  const fetch = compileRowCount(node.fetch, 'LIMIT', module);
  const state = module.constant('limit', () => js`{ seen: 0 }`);
  const reset = module.steps.reserve();
  produce(input, module, (row, out) => {
    out.describe('limit', node);
    out.isShareable = false;
    reset(js`${state}.seen = 0;\n${out.name}.done = ${fetch} === 0;`);
    const seen = out.localVariable('seen', js`${state}.seen`);
    const last = out.local('last', js`${skip} + ${fetch}`);
    out.atEnd(js`${state}.seen = ${seen};\nif (${seen} >= ${last}) ${out.name}.done = true;`);
    out.line(js`if (${seen} >= ${last}) break;`);
    out.line(node.skip ? js`if (${seen}++ < ${skip}) continue;` : js`${seen}++;`);
    consume(row, out);
  });
}
