import type { ColumnId, Expr } from '../../src/plan/expr.js';
import { zonesMeetKeys, zonesReach } from '../../src/runtime/engine/zones.js';
import { type Code, js } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import type { TableReader } from '../structures/table-reader.js';
import { sameValuesAs } from './join-keys.js';

/** The column that a conjunct bounds, and its bounds, both included. They may be wider than the conjunct's own. */
function boundsOf(conjunct: Expr): { id: ColumnId; low?: Expr; high?: Expr } | undefined {
  if (conjunct.kind !== 'comparison' || !/^[<=>]=?$/.test(conjunct.operator)) return undefined;
  const isConstant = ({ kind }: Expr): boolean => kind === 'literal' || kind === 'parameter';
  const isMirrored = isConstant(conjunct.left);
  const [column, constant] = isMirrored ? [conjunct.right, conjunct.left] : [conjunct.left, conjunct.right];
  const id = sameValuesAs(column);
  if (id === undefined || !isConstant(constant)) return undefined;
  if (conjunct.operator === '=') return { id, low: constant, high: constant };
  return conjunct.operator.startsWith('<') !== isMirrored ? { id, high: constant } : { id, low: constant };
}

/** Leaves the pipeline at once if the bounds of a clustered column show that no row of the morsel can pass. */
export function skipZones(
  ids: readonly ColumnId[],
  conjuncts: readonly Expr[],
  reader: TableReader,
  out: PipelineWriter,
): void {
  const requireOf = (id: ColumnId, test: (values: Code) => Code): void => {
    const values = reader.clusteredValues?.(id);
    if (values) out.line(js`if (!${test(values)}) return end;`);
  };
  const boundCode = (bound: Expr | undefined, otherwise: number): Code =>
    bound ? compileExpr(bound, new Map(), out).code : js`${otherwise}`;
  for (const { id, low, high } of conjuncts.flatMap((conjunct) => boundsOf(conjunct) ?? [])) {
    requireOf(
      id,
      (values) => js`${zonesReach}(${values}, start, end, ${boundCode(low, -Infinity)}, ${boundCode(high, Infinity)})`,
    );
  }
  for (const id of ids) {
    for (const { domain, store } of out.module.keyFilters.get(id) ?? []) {
      if (domain)
        requireOf(
          id,
          (values) => js`${zonesMeetKeys}(${values}, start, end, ${store.array(out, 'index')}, ${domain.min})`,
        );
    }
  }
}
