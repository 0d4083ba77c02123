import type {
  DatabaseIntrospector,
  DatabaseMetadata,
  DatabaseMetadataOptions,
  SchemaMetadata,
  TableMetadata,
} from 'kysely';
import type { SinterDialectOptions } from './driver.js';

const MIGRATION_TABLES = ['kysely_migration', 'kysely_migration_lock'];

export class SinterIntrospector implements DatabaseIntrospector {
  readonly #context: SinterDialectOptions['context'];

  constructor(context: SinterDialectOptions['context']) {
    this.#context = context;
  }

  async getSchemas(): Promise<SchemaMetadata[]> {
    const { schemas } = await this.#context.listCatalog();
    return schemas.toSorted().map((name) => ({ name }));
  }

  async getTables(options?: DatabaseMetadataOptions): Promise<TableMetadata[]> {
    const { tables } = await this.#context.listCatalog();
    return tables
      .filter(({ name }) => options?.withInternalKyselyTables || !MIGRATION_TABLES.includes(name))
      .sort((a, b) => a.schema.localeCompare(b.schema, 'en') || a.name.localeCompare(b.name, 'en'))
      .map(({ name, schema, isView, columns }) => ({
        name,
        schema,
        isView,
        columns: columns.map(({ name, type, isNullable, hasDefault }) => ({
          name,
          dataType: type,
          isNullable,
          hasDefaultValue: hasDefault,
          isAutoIncrementing: false,
        })),
      }));
  }

  async getMetadata(options?: DatabaseMetadataOptions): Promise<DatabaseMetadata> {
    return { tables: await this.getTables(options) };
  }
}
