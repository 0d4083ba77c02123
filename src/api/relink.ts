import type { LogicalPlan } from '../plan/plan.js';
import type { TableSource } from '../plan/table-source.js';
import { fail } from '../runtime/errors.js';
import type { Catalog } from '../storage/catalog/catalog.js';
import { sameType, typeName } from '../types/type-name.js';
import { mapNodes } from './plan-rewrite.js';

/** Whether a source has been dropped from the catalog, or replaced. */
export function isSuperseded(source: TableSource, catalog: Catalog): boolean {
  const home = catalog.homeOf(source);
  const relation = home && catalog.find(home);
  return home !== undefined && (relation?.kind !== 'table' || relation.source !== source);
}

/**
 * Points a plan, which has no text to be bound again from, at the tables that have replaced its own.
 * As in DataFusion, a view outlives a dropped table and keeps its rows.
 */
export function relink(plan: LogicalPlan, catalog: Catalog, owner: 'view' | 'query'): LogicalPlan {
  return mapNodes(plan, (scan) => {
    if (scan.kind !== 'scan') return scan;
    const home = catalog.homeOf(scan.source);
    if (!home || !isSuperseded(scan.source, catalog)) return scan;
    const relation = catalog.find(home);
    if (!relation) return owner === 'view' ? scan : catalog.notFound('Table', [home[2]]);

    const reject = (reason: string): never =>
      fail(
        'PLAN',
        `Table '${home[2]}' was replaced after this ${owner} was made, and ${reason}. Make the ${owner} again.`,
      );
    if (relation.kind === 'view') return reject('is now a view');
    const { source } = relation;
    const positions = new Map(source.schema.map(({ name }, position) => [name, position]));
    const columns = scan.columns.map(({ field, position: before }) => {
      const { name } = scan.source.schema[before];
      const position = positions.get(name) ?? reject(`has no column '${name}'`);
      const { type, nullable } = source.schema[position];
      if (!sameType(type, field.type)) reject(`'${name}' is ${typeName(type)} instead of ${typeName(field.type)}`);
      if (nullable && !field.nullable) reject(`'${name}' may now be NULL`);
      return { field, position };
    });
    return { ...scan, source, columns };
  });
}
