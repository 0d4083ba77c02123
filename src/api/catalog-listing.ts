import type { Catalog } from '../storage/catalog/catalog.js';
import { columnsOfRelation } from '../storage/catalog/information-schema.js';
import { typeName } from '../types/type-name.js';

export interface ListedTable {
  readonly catalog: string;
  readonly schema: string;
  readonly name: string;
  /** Whether its bare name finds it. */
  readonly isInDefaultSchema: boolean;
  readonly isView: boolean;
  /** Known for a table in memory. */
  readonly rowCount: number | undefined;
  readonly columns: readonly { name: string; type: string; isNullable: boolean; hasDefault: boolean }[];
}

export interface CatalogListing {
  readonly schemas: readonly string[];
  readonly tables: readonly ListedTable[];
}

/** What the information schema tells, as plain data, and without the setting that shows it to SQL. */
export function listCatalog(catalog: Catalog): CatalogListing {
  const [defaultCatalog, defaultSchema] = catalog.resolve(['']);
  const tables = [...catalog.relations()].map(([[catalogName, schema, name], relation]): ListedTable => {
    const table = relation.kind === 'table' ? relation : undefined;
    return {
      catalog: catalogName,
      schema,
      name,
      isInDefaultSchema: catalogName === defaultCatalog && schema === defaultSchema,
      isView: !table,
      rowCount: table?.source.kind === 'memory' ? table.source.current().rowCount : undefined,
      columns: columnsOfRelation(relation).map((column, position) => ({
        name: column.name,
        type: typeName(column.type),
        isNullable: column.nullable,
        hasDefault: Boolean(table?.defaults?.[position]),
      })),
    };
  });
  return { schemas: [...new Set(catalog.catalogNames().flatMap((name) => catalog.schemaNames(name)))], tables };
}
