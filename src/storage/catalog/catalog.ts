import { nearestName } from '../../plan/builder/index.js';
import type { TableSource } from '../../plan/table-source.js';
import { fail } from '../../runtime/errors.js';
import type { CatalogEntry, ObjectName } from '../../sql/statement.js';
import type { Settings } from './settings.js';

export const INFORMATION_SCHEMA = 'information_schema';

export type FullName = readonly [catalog: string, schema: string, table: string];

/** A table or a view. */
export type Relation = CatalogEntry & {
  /** The statement that made it, for SHOW CREATE TABLE. */
  readonly definition?: string;
};

type Schema = Map<string, Relation>;

/** Catalogs, which hold schemas, which hold tables and views. */
export class Catalog {
  readonly #settings: Settings;
  readonly #onChange: () => void;
  readonly #catalogs = new Map<string, Map<string, Schema>>();
  readonly #homes = new WeakMap<TableSource, FullName>();

  constructor(settings: Settings, onChange: () => void) {
    this.#settings = settings;
    this.#onChange = onChange;
    const [catalog, schema] = this.resolve(['']);
    this.#catalogs.set(catalog, new Map([[schema, new Map()]]));
  }

  /** Fills in the default catalog and schema. */
  resolve(name: ObjectName): FullName {
    if (name.length > 3) fail('PLAN', `The name '${name.join('.')}' has more than three parts`);
    return [
      name.at(-3) ?? this.#settings.get('catalog.default_catalog'),
      name.at(-2) ?? this.#settings.get('catalog.default_schema'),
      name[name.length - 1],
    ];
  }

  /** Reads a name from JavaScript. Its case is kept, and its dots divide it only where that gives a schema. */
  parseName(text: string): ObjectName {
    const parts = text.split('.');
    if (parts.length > 3 || this.find([text])) return [text];
    return this.#schemaOf(parts) || parts.at(-2) === INFORMATION_SCHEMA ? parts : [text];
  }

  /** Like `parseName`, but if nothing has the name it tries the lower case, which SQL would have folded it to. */
  parseExistingName(text: string): ObjectName {
    const [exact, folded] = [this.parseName(text), this.parseName(text.toLowerCase())];
    return !this.find(exact) && this.find(folded) ? folded : exact;
  }

  find(name: ObjectName): Relation | undefined {
    return name.length > 3 ? undefined : this.#schemaOf(name)?.get(name[name.length - 1]);
  }

  /** The error for a name that nothing has. */
  notFound(what: string, name: ObjectName): never {
    const nearest = nearestName(name[name.length - 1], this.namesBeside(name));
    return fail('PLAN', `${what} '${name.join('.')}' does not exist${nearest ? `. Did you mean '${nearest}'?` : ''}`);
  }

  /** The names in the schema that `name` would be in. */
  namesBeside(name: ObjectName): string[] {
    return [...(this.#schemaOf(name)?.keys() ?? [])];
  }

  requireSchemaOf(name: ObjectName): Schema {
    return this.#schemaOf(name) ?? fail('PLAN', `Schema '${this.resolve(name).slice(0, 2).join('.')}' does not exist`);
  }

  /** Adds or replaces a table or a view. */
  put(name: ObjectName, relation: Relation): void {
    this.requireSchemaOf(name).set(name[name.length - 1], relation);
    if (relation.kind === 'table') this.#homes.set(relation.source, this.resolve(name));
    this.#onChange();
  }

  remove(name: ObjectName): boolean {
    const existed = this.#schemaOf(name)?.delete(name[name.length - 1]) ?? false;
    if (existed) this.#onChange();
    return existed;
  }

  /** The name that a source was put under, whether or not it is still there. */
  homeOf(source: TableSource): FullName | undefined {
    return this.#homes.get(source);
  }

  createCatalog(name: string, ifNotExists: boolean): void {
    if (!this.#catalogs.has(name)) this.#catalogs.set(name, new Map());
    else if (!ifNotExists) fail('PLAN', `Catalog '${name}' already exists`);
  }

  dropCatalog(name: string, ifExists: boolean, cascade: boolean): void {
    const schemas = this.#catalogs.get(name);
    if (!schemas && !ifExists) fail('PLAN', `Catalog '${name}' does not exist`);
    if (schemas?.size && !cascade) {
      fail(
        'PLAN',
        `Catalog '${name}' still holds the schemas ${[...schemas.keys()].join(', ')}. CASCADE drops them too.`,
      );
    }
    if (this.#catalogs.delete(name)) this.#onChange();
  }

  createSchema(name: ObjectName, ifNotExists: boolean): void {
    const [catalog, schema] = this.#resolveSchema(name);
    const schemas = this.#catalogs.get(catalog) ?? fail('PLAN', `Catalog '${catalog}' does not exist`);
    if (!schemas.has(schema) && schema !== INFORMATION_SCHEMA) schemas.set(schema, new Map());
    else if (!ifNotExists) fail('PLAN', `Schema '${schema}' already exists`);
  }

  dropSchema(name: ObjectName, ifExists: boolean, cascade: boolean): void {
    const [catalog, schema] = this.#resolveSchema(name);
    const tables = this.#catalogs.get(catalog)?.get(schema);
    if (!tables && !ifExists) fail('PLAN', `Schema '${name.join('.')}' does not exist`);
    if (tables?.size && !cascade) {
      fail('PLAN', `Schema '${schema}' still holds ${[...tables.keys()].join(', ')}. CASCADE drops them too.`);
    }
    if (this.#catalogs.get(catalog)?.delete(schema)) this.#onChange();
  }

  catalogNames(): string[] {
    return [...this.#catalogs.keys()];
  }

  schemaNames(catalog: string): string[] {
    return [...(this.#catalogs.get(catalog)?.keys() ?? [])];
  }

  *relations(): Generator<[FullName, Relation]> {
    for (const [catalog, schemas] of this.#catalogs) {
      for (const [schema, tables] of schemas) {
        for (const [table, relation] of tables) yield [[catalog, schema, table], relation];
      }
    }
  }

  #resolveSchema(name: ObjectName): FullName {
    if (name.length > 2) fail('PLAN', `The name of a schema has one or two parts, unlike '${name.join('.')}'`);
    return this.resolve([...name, '']);
  }

  #schemaOf(name: ObjectName): Schema | undefined {
    const [catalog, schema] = this.resolve(name);
    return this.#catalogs.get(catalog)?.get(schema);
  }
}
