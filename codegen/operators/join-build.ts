import type { ColumnId, Expr } from '../../src/plan/expr.js';
import type { Join, LogicalPlan } from '../../src/plan/plan.js';
import { columnIdsOf, inputsOf, perNode } from '../../src/plan/plan-tree.js';
import { estimateDistinct, estimateRows } from '../../src/plan/properties/estimates.js';
import { hasAtMostOneRow, isUniqueOn } from '../../src/plan/properties/keys.js';
import { js } from '../code/code.js';
import { compileExpr } from '../expressions/compile.js';
import { narrowed } from '../expressions/row.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import { type Needs, needsOf, produce } from '../pipelines/produce.js';
import { JoinTable } from '../structures/join-table.js';
import { domainOf, KeyFilter } from '../structures/key-filter.js';
import { representationOf } from '../values/representation.js';
import type { Scalar } from '../values/scalar.js';
import { sameValuesAs, scannedOrigins, splitCondition } from './join-keys.js';

/** A filter that lets more than this share through is not worth its test. */
const WORTH_FILTERING = 0.7;
const SMALL_BITMAP = 65536;
const LARGEST_BITMAP = 2 ** 28;
const BITS_PER_SCANNED_ROW = 64;

/** A join by the roles of its sides. */
export interface JoinSides {
  readonly node: Join;
  readonly build: LogicalPlan;
  readonly probe: LogicalPlan;
  readonly buildsLeft: boolean;
  readonly keys: readonly { readonly build: Expr; readonly probe: Expr; readonly nullSafe: boolean }[];
  readonly residual: readonly Expr[];
  /** The columns that the residual or the operators above read. */
  readonly carried: Needs;
  /** No probe row has two matches. */
  readonly isUnique: boolean;
}

export function sidesOf(node: Join, needs: Needs, module: ModuleBuilder): JoinSides {
  const buildsLeft = node.build === 'left';
  const [buildSide, probeSide] = buildsLeft ? (['left', 'right'] as const) : (['right', 'left'] as const);
  const split = splitCondition(node);
  const keys = split.keys.map((key) => ({ build: key[buildSide], probe: key[probeSide], nullSafe: key.nullSafe }));
  const build = node[buildSide];
  const keyColumns = keys.flatMap((key) => sameValuesAs(key.build) ?? []);
  const isUnique =
    hasAtMostOneRow(build) || (keyColumns.length > 0 && isUniqueOn(build, keyColumns, !module.options.generic));
  const { residual } = split;
  return {
    node,
    build,
    probe: node[probeSide],
    buildsLeft,
    keys,
    residual,
    carried: needsOf(residual, needs),
    isUnique,
  };
}

/** A finished build side: a table or, where only the presence of a dense key matters, just a bitmap. */
export type Built = ({ readonly table: JoinTable } | { readonly bitmap: KeyFilter }) & {
  /** Writes the steps that free it, and takes its filters back. */
  release(): void;
};

const largestScan: (plan: LogicalPlan) => number = perNode((plan) =>
  inputsOf(plan).reduce((most, input) => Math.max(most, largestScan(input)), estimateRows(plan)),
);

/** The scans that a key's filter could thin out, and the share of their rows that it would let through. */
function filterTargets(
  { node, build, probe, buildsLeft }: JoinSides,
  key: JoinSides['keys'][number],
): { ids: ColumnId[]; share: number } | undefined {
  const dropsUnmatched = node.type === 'inner' || node.type === 'semi' || (buildsLeft && node.type !== 'full');
  if (!dropsUnmatched || key.nullSafe || representationOf(key.probe.type) !== 'exact') return undefined;
  const ids = scannedOrigins(probe, sameValuesAs(key.probe));
  const buildId = sameValuesAs(key.build);
  const present = buildId === undefined ? estimateRows(build) : estimateDistinct(build, buildId);
  const share = present / Math.max(1, ...ids.map((id) => scannedDistinct(probe, id)));
  return share < WORTH_FILTERING && ids.length > 0 ? { ids, share } : undefined;
}

function scannedDistinct(plan: LogicalPlan, id: ColumnId): number {
  if (plan.kind === 'scan') return columnIdsOf(plan).has(id) ? estimateDistinct(plan, id) : 0;
  return inputsOf(plan).reduce((most, input) => Math.max(most, scannedDistinct(input, id)), 0);
}

/** Writes the build side's pipelines, and passes filters on its keys down to the probe side's scans. */
export function buildSide(sides: JoinSides, module: ModuleBuilder): Built {
  const { node, build, keys, residual, buildsLeft, carried } = sides;
  const { spill } = module.options;
  const targets = keys.map((key) => (spill ? undefined : filterTargets(sides, key)));
  const bitmapDomain = (key: Scalar) =>
    domainOf(key, Math.min(LARGEST_BITMAP, SMALL_BITMAP + BITS_PER_SCANNED_ROW * largestScan(node)));
  const payloadIds = [...columnIdsOf(build)].filter((id) => carried.has(id));
  const testsPresence =
    node.type === 'inner'
      ? sides.isUnique && payloadIds.length === 0
      : !buildsLeft && ['semi', 'anti', 'mark'].includes(node.type);

  let filters: (KeyFilter | undefined)[] = [];
  let built!: { table: JoinTable } | { bitmap: KeyFilter };
  produce(
    build,
    needsOf(
      keys.map((key) => key.build),
      payloadIds,
    ),
    module,
    (row, out) => {
      const values = keys.map((key) => compileExpr(key.build, row, out));
      const domain =
        testsPresence &&
        !spill &&
        keys.length === 1 &&
        !keys[0].nullSafe &&
        residual.length === 0 &&
        bitmapDomain(values[0]);
      out.describe(domain ? 'build key bitmap' : 'build table', node);
      if (domain) {
        const bitmap = new KeyFilter(module, domain, targets[0]?.share ?? 1);
        bitmap.add(out, values[0]);
        out.sink = bitmap.sink(module);
        built = { bitmap };
        filters = [bitmap];
        return;
      }
      filters = targets.map(
        (target, index) => target && new KeyFilter(module, bitmapDomain(values[index]), target.share),
      );
      const table = new JoinTable(out, {
        keys: values,
        nullSafe: keys.map(({ nullSafe }) => nullSafe),
        payload: narrowed(row, new Set(payloadIds)),
        keepsAll: node.type === 'full' || (buildsLeft && node.type !== 'inner' && node.type !== 'semi'),
        storesKeys: filters.some(Boolean),
        estimatedRows: spill ? 0 : Math.max(estimateRows(build), 1),
      });
      built = { table };
    },
  );

  if ('bitmap' in built) module.steps.line(js`${built.bitmap.bitmap()};`);
  else {
    for (const [index, filter] of filters.entries()) if (filter) built.table.fill(filter, index);
  }
  const passed = targets.flatMap(
    (target, index) => target?.ids.map((id) => [id, filters[index] as KeyFilter] as const) ?? [],
  );
  for (const [id, filter] of passed) module.keyFilters.set(id, [...(module.keyFilters.get(id) ?? []), filter]);

  const release = (): void => {
    for (const [id, filter] of passed)
      module.keyFilters.set(id, module.keyFilters.get(id)?.filter((other) => other !== filter) ?? []);
    for (const filter of filters) filter?.store.clear();
    if ('table' in built) built.table.store.clear();
  };
  return { ...built, release };
}
