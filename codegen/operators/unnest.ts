import { join, js } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import { lazyCell, merged } from '../expressions/row.js';
import type { PhysicalUnnest } from '../physical/plan.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import { type Consumer, produce } from '../pipelines/produce.js';
import { beforeMultiplying } from '../structures/stage.js';
import { fromNullable, toNullable } from '../values/scalar.js';

export function produceUnnest({ node, input }: PhysicalUnnest, module: ModuleBuilder, consume: Consumer): void {
  const unnest: Consumer = (row, out) => {
    out.describe('unnest', node);
    const lists = node.lists.map(({ expr }) => out.bind('list', toNullable(compileExpr(expr, row, out))));
    const lengths = lists.map((list) => js`${list}?.length ?? 0`);
    if (node.preserveNulls)
      lengths.push(
        js`${join(
          lists.map((list) => js`${list} === null`),
          js` && `,
        )} ? 1 : 0`,
      );
    const length = out.constant('length', js`Math.max(${join(lengths)})`);
    out.countWork(length);
    out.multiplies = out.fansOut = true;
    out.maxRows = Infinity;
    const item = out.names.fresh('item');
    out.block(js`for (let ${item} = 0; ${item} < ${length}; ${item}++)`, () => {
      const elements = node.lists.map(({ field }, index) => {
        const element = js`${lists[index]}?.[${item}] ?? null`;
        return [
          field.id,
          lazyCell((inner) => fromNullable(inner, field.type, inner.constant(field.name, element))),
        ] as const;
      });
      consume(merged(row, new Map(elements)), out);
    });
  };
  produce(input, module, (row, out) => beforeMultiplying(row, input.needs, out, unnest));
}
