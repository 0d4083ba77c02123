import type { ColumnId, Expr } from '../../src/plan/expr.js';
import { zonesMeetKeys, zonesReach } from '../../src/runtime/engine/zones.js';
import { type Code, js } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import { wordsOfScalar } from '../expressions/forms.js';
import { sameValuesAs } from '../physical/join-keys.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import type { ScannedFilter } from '../structures/key-filter.js';
import type { TableReader } from '../structures/table-reader.js';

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
  filters: readonly ScannedFilter[],
  conjuncts: readonly Expr[],
  reader: TableReader,
  out: PipelineWriter,
): void {
  const skipUnless = (test: Code): void => out.line(js`if (!${test}) return ${out.reached};`);
  for (const { id, low, high } of conjuncts.flatMap((conjunct) => boundsOf(conjunct) ?? [])) {
    const column = reader.zonesOf?.(id);
    if (!column) continue;
    const boundCode = (bound: Expr | undefined, otherwise: number): Code => {
      if (!bound) return js`${otherwise}`;
      const scalar = compileExpr(bound, new Map(), out);
      return column.isWide ? wordsOfScalar(scalar, out)[1] : scalar.code;
    };
    const bounds = js`${boundCode(low, -Infinity)}, ${boundCode(high, Infinity)}`;
    skipUnless(js`${zonesReach}(${column.zones}, start, end, ${bounds})`);
  }
  for (const { id, filter } of filters) {
    const column = filter.domain && reader.zonesOf?.(id);
    if (!filter.domain || !column || column.isWide) continue;
    skipUnless(
      js`${zonesMeetKeys}(${column.zones}, start, end, ${filter.store.array(out, 'index')}, ${filter.domain.min})`,
    );
  }
}
