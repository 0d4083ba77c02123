import { fail } from '../../runtime/errors.js';
import { type ColumnDefinition, UINT16, UTF8 } from '../../types/sql-type.js';
import { withRequests } from '../cancellation.js';
import { withWideKeys } from '../columns/dictionary-keys.js';
import { inFile } from '../damage.js';
import type { LazyFormat } from '../file-format.js';
import { FormatList } from '../format-list.js';
import { resolveOptions } from '../options.js';
import type { FileEnvironment, FileTable, OpenRequest } from '../requests.js';
import { checkStatedNames, statedTypes, withoutStatedTypes } from '../text/column-types.js';
import { isOneFile, wholeFileCompression } from '../writing/targets.js';
import { adviser, callOf } from './advice.js';
import { initialFacts } from './facts.js';
import { FileChooser } from './file-chooser.js';
import { type InputSettings, isSource, type ListedFile, withInput } from './input-file.js';
import { inspect } from './inspect.js';
import { type Listing, listLocations, nameOf, toLocations } from './listing.js';
import { ListingTable } from './listing-table.js';
import { partitionType } from './partition-types.js';
import { partitionKeys, partitionReader, partitionsOf } from './partitions.js';
import { inputSettings } from './scan.js';
import { servicesOf } from './services.js';

const [MANY_FILES, SMALL_ROWS] = [32, 2 ** 15];

export function openTable(request: OpenRequest, environment: FileEnvironment): Promise<FileTable> {
  return withRequests(request.signal, (signal) => openWithin(request, environment, signal));
}

async function openWithin(request: OpenRequest, environment: FileEnvironment, signal: AbortSignal): Promise<FileTable> {
  const formats = new FormatList(environment.formats());
  const named = request.format === undefined ? undefined : formats.byName(request.format);
  const locations = await toLocations(request, environment);
  const place = locations.map(nameOf).join("', '");
  const isDeclared = Boolean(request.schema?.length);
  const mayBeMissing = isDeclared && request.external === true;
  const listed = await listLocations(locations, environment, mayBeMissing, signal);

  const entry =
    named ??
    (await detectFormat(
      listed.flatMap(({ files }) => files),
      formats,
      { allowFiles: environment.allowFiles, signal },
      place,
    ));
  const format = await entry.load();
  const given = resolveOptions(request.options, format, environment, 'read');
  const stated = statedTypes(given);
  const listings = given.hivePartitioning ? listed.map(withFoldersOfName) : listed;
  // A format would look for partition columns in its files.
  const folderKeys = new Set<string>();
  for (const { files } of listings)
    for (const file of files) for (const each of partitionsOf(file)) folderKeys.add(each[0]);
  const options = withoutStatedTypes(given, folderKeys);
  if (format.compressible) wholeFileCompression(options, '');
  const services = servicesOf(environment);
  const settings = { options, allowFiles: environment.allowFiles };
  const defaults = resolveOptions(undefined, format, environment);
  const call = callOf(
    request,
    entry.name,
    Object.fromEntries(Object.entries(given).filter(([name, value]) => defaults[name] !== value)),
  );
  const kept = new Map<string, unknown>();
  const context = { ...services, options, declared: isDeclared, advise: adviser(call) };
  const input = inputSettings(format, settings);
  const chooser = new FileChooser({
    entry,
    format,
    formats,
    isExternal: request.external === true,
    settings: input,
    context,
  });
  let files = listings.flatMap((listing) => chooser.byName(listing));
  if (files.length === 0 && !isDeclared) fail('IO', `Cannot read '${place}': there are no ${entry.name} files`);

  const namesFile = ({ kind }: Listing, index: number): boolean =>
    kind === 'file' || (kind === 'missing' && isOneFile(nameOf(locations[index])));
  if (request.partitionBy?.length && listings.some(namesFile)) {
    fail('PLAN', 'A partitioned table needs a folder, not a single file. End its location with a slash');
  }
  const choose = async (found: readonly Listing[], columns: readonly ColumnDefinition[]): Promise<ListedFile[]> => {
    const chosen: (readonly ListedFile[])[] = [];
    for (const listing of found) chosen.push(await chooser.choose(listing, columns));
    return chosen.flat();
  };
  const keys = options.hivePartitioning === false ? [] : findPartitionKeys(request, files, environment);
  const declared = isDeclared ? declaredColumns(request, keys) : undefined;
  const tableSchema = declared?.filter(({ name }) => !keys.includes(name));
  const inPartitions = (): ListedFile[] => files.filter((file) => partitionsOf(file).length >= keys.length);
  const inspectFiles = async (isSampled = isDeclared || options.unionByName === false): ReturnType<typeof inspect> => {
    const reading = { ...context, tableSchema, signal, kept };
    const seen = await inspect(format, inPartitions(), isSampled, { ...input, signal }, reading, place);
    return isSampled && !isDeclared && seen.columns.length === 0 ? inspectFiles(false) : seen;
  };
  let found = await inspectFiles();
  const byContent = declared || !request.external ? files : await choose(listings, found.columns);
  if (byContent.length > files.length) {
    files = byContent;
    found = await inspectFiles();
  }
  const isOneSource = listings.length === 1 && listings[0].kind === 'file';
  const columns = isOneSource ? found.columns : withWideKeys(found.columns);
  const typesFolders = (options.inferPartitionTypes as boolean | undefined) ?? request.isReaderCall === true;
  const inferred = declared ?? inferredColumns(columns, keys, request, inPartitions(), typesFolders);
  if (!declared) checkStatedNames(stated, inferred, place);
  const schema =
    declared ??
    inferred.map((column) => {
      const type = stated.get(column.name);
      return type ? { ...column, type, nullable: true } : column;
    });
  const partitions = keys.map((key) => schema.findIndex(({ name }) => name === key));
  const partitionValues = partitionReader(
    partitions.map((position) => schema[position]),
    services.cast,
  );
  const { timeZone } = services;
  const stored = tableSchema ?? found.columns;
  return new ListingTable({
    name: request.name ?? place,
    estimatedRows: found.rows,
    facts:
      found.footers.length > 0
        ? initialFacts(found, inPartitions(), { schema, partitions }, partitionValues)
        : undefined,
    kept,
    hasSmallFiles:
      files.length >= MANY_FILES && found.rows / files.length <= SMALL_ROWS && found.mostRows <= 4 * SMALL_ROWS,
    partitionValues,
    layout: {
      ...settings,
      format: entry.name,
      schema,
      partitions,
      declared: isDeclared,
      findings: found.findings,
      timeZone,
      call,
    },
    format,
    locations,
    environment,
    services,
    async list(run, mayHoldRows) {
      if (mayHoldRows && !options.hivePartitioning) {
        const some = await listLocations(locations, environment, mayBeMissing, run, mayHoldRows);
        // Which files count may depend on whether any other has the format's extension.
        if (some.every((listing) => chooser.needsNoOthers(listing))) return choose(some, stored);
      }
      const now = await listLocations(locations, environment, mayBeMissing, run);
      return choose(options.hivePartitioning ? now.map(withFoldersOfName) : now, stored);
    },
    removable: (listed) => chooser.removable(listed, stored),
  });
}

/** Every folder in a file's name then counts, also those of the location itself. */
const withFoldersOfName = (listing: Listing): Listing => ({
  ...listing,
  files: listing.files.map((file) => ({ ...file, folders: file.name.split(/[\\/]/).slice(0, -1) })),
});

async function detectFormat(
  files: readonly ListedFile[],
  formats: FormatList,
  settings: Pick<InputSettings, 'allowFiles' | 'signal'>,
  place: string,
): Promise<LazyFormat> {
  if (files.length === 0) fail('IO', `Cannot read '${place}': there are no files`);
  const found = new Set(files.flatMap(({ name }) => formats.byPath(name) ?? []));
  const advice = `Name the format, with STORED AS or a method such as readCsv. The formats are ${formats.names}`;
  if (found.size > 1) fail('PLAN', `'${place}' holds files of several formats. ${advice}`);
  if (found.size === 1) return [...found][0];
  const sniffed = await withInput(files[0], { ...settings, compressible: true, isSequential: true }, async (input) => {
    try {
      for await (const head of input.chunks()) return formats.byContent(head.subarray(0, 4096));
      // A pipe may well bring nothing, as when grep finds no line.
      if (isSource(files[0].content)) return formats.byName('csv');
    } catch (error) {
      throw inFile(error, input.name, 'read');
    }
  });
  return sniffed ?? fail('FORMAT', `The format of '${place}' is not known. ${advice}`);
}

function findPartitionKeys(
  { partitionBy = [], schema }: OpenRequest,
  files: readonly ListedFile[],
  environment: FileEnvironment,
): string[] {
  const keys = partitionBy.map(({ name }) => name);
  if (
    keys.length === 0 &&
    environment.setting('datafusion.execution.listing_table_factory_infer_partitions') === 'false'
  )
    return [];
  const found = partitionKeys(files);
  if (keys.length === 0) {
    const declared = new Set(schema?.map(({ name }) => name));
    const undeclared = declared.size > 0 ? found.findIndex((key) => !declared.has(key)) : -1;
    return undeclared < 0 ? found : found.slice(0, undeclared);
  }
  if (new Set(keys).size < keys.length) fail('PLAN', `A partition column is named twice in (${keys.join(', ')})`);
  if (files.length > 0 && keys.some((key, index) => found[index] !== key)) {
    fail('PLAN', `The table is partitioned by (${keys.join(', ')}), but its folders by (${found.join(', ')})`);
  }
  return keys;
}

function declaredColumns(
  { schema = [], partitionBy = [] }: OpenRequest,
  keys: readonly string[],
): readonly ColumnDefinition[] {
  if (partitionBy.length === 0) return schema;
  const partitions = partitionBy.map(({ name, type }) => {
    const column = schema.find((each) => each.name === name);
    if (column && type) fail('PLAN', `The partition column "${name}" is declared twice`);
    return (
      column ??
      (type
        ? { name, type, nullable: true }
        : fail('PLAN', `The partition column "${name}" is not a column of the table, and has no type`))
    );
  });
  return [...schema.filter(({ name }) => !keys.includes(name)), ...partitions];
}

/** A column that stands both in the files and in the names of their folders has the files' type and the folders' values. */
function inferredColumns(
  stored: readonly ColumnDefinition[],
  keys: readonly string[],
  { partitionBy }: OpenRequest,
  files: readonly ListedFile[],
  typesFolders: boolean,
): ColumnDefinition[] {
  const partitions = keys.map((name, index): ColumnDefinition => {
    const type =
      partitionBy?.[index]?.type ??
      stored.find((column) => column.name === name)?.type ??
      (typesFolders ? partitionType(files.map((file) => partitionsOf(file)[index][1])) : undefined);
    if (type) return { name, type, nullable: true };
    return {
      name,
      type: { ...UTF8, dictionary: UINT16 },
      nullable: files.some((file) => partitionsOf(file)[index][1] === null),
    };
  });
  return [...stored.filter(({ name }) => !keys.includes(name)), ...partitions];
}
