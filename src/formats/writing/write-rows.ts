import type { Batch } from '../../runtime/column.js';
import { fail } from '../../runtime/errors.js';
import { withRequests } from '../cancellation.js';
import { COMPRESSIONS, type CompressionName } from '../codecs/stream-codecs.js';
import { checkCancelled } from '../damage.js';
import type { FileFormat, FormatContext } from '../file-format.js';
import type { FileTransaction, PendingFile } from '../files/platform.js';
import { FormatList } from '../format-list.js';
import { resolveOptions } from '../options.js';
import type { FileEnvironment, RowsToWrite, WriteRequest } from '../requests.js';
import { type ListedFile, pathOf, withInput } from '../table/input-file.js';
import { fileSystemOf, joinPath, type PathLocation, toPathLocation } from '../table/listing.js';
import { matchColumns } from '../table/merge-schemas.js';
import { inputSettings, type TableLayout } from '../table/scan.js';
import { servicesOf, type TableServices } from '../table/services.js';
import { EncodingQueue, type SharedWriteContext } from './encoding-queue.js';
import { FileSink } from './file-sink.js';
import { dataFilesOf, inPartitions } from './overwrite.js';
import { Partitioner } from './partitioner.js';
import { isOneFile, wholeFileCompression } from './targets.js';
import { encodeTo } from './to-bytes.js';
import { takeTurn } from './turns.js';

/** This many partitions keep their file open between rounds of writing. The others get a new file in each round. */
const MAX_OPEN_FILES = 16;
/** So many files are written side by side, which hides the wait for the file system. */
const FILES_AT_ONCE = 8;

export interface WriteTarget extends PathLocation {
  readonly oneFile: boolean;
  /** For one file: its rows stay. */
  readonly append: boolean;
  /** Lists the files to remove once the new ones stand. */
  readonly obsolete?: () => Promise<readonly ListedFile[]>;
  /** Of those, only the ones in partitions that get new rows go. */
  readonly keepsOtherPartitions?: boolean;
  /** Even with no rows a file is made, so that the schema can be read back. */
  readonly needsFile: boolean;
}

type Layout = Pick<TableLayout, 'options' | 'schema' | 'partitions' | 'allowFiles'> & { readonly declared?: boolean };
type Services = TableServices & Pick<FormatContext, 'signal'>;

export async function writeToPath(
  batches: AsyncIterable<Batch>,
  request: WriteRequest,
  environment: FileEnvironment,
): Promise<number> {
  const { schema, partitionBy = [], signal } = request;
  const { allowFiles } = environment;
  if (typeof request.path !== 'string' && !(request.path instanceof URL))
    fail('PLAN', 'The path to write to must be a string or a URL');
  const { standardStreams } = environment;
  if (standardStreams && (request.path === '-' || request.path === '/dev/stdout'))
    return writeToPipe(batches, request, { write: standardStreams.write, close: async () => {} }, environment);
  const location = await toPathLocation(request.path, environment);
  const { written, path, remote } = location;
  const files = fileSystemOf(location, environment, signal);
  const pipe = await files.outputPipeAt?.(path, signal);
  if (pipe) return writeToPipe(batches, request, pipe, environment);
  const formats = new FormatList(environment.formats());
  const entry = request.format === undefined ? formats.byPath(remote ? written : path) : formats.byName(request.format);
  if (!entry) fail('PLAN', `The extension of '${written}' does not tell its format. Name one of ${formats.names}`);
  const format = await entry.load();
  const options = resolveOptions(request.options, format, environment, 'write');
  const partitions = matchColumns(
    partitionBy.map((name) => ({ name })),
    schema,
  );
  if (partitions.includes(-1))
    fail('PLAN', `There is no column "${partitionBy[partitions.indexOf(-1)]}" to partition by`);
  if (options.singleFile && partitions.length > 0) fail('PLAN', 'Partitions cannot be written to a single file');
  const { overwrite } = options;
  if (overwrite === 'partitions' && partitions.length === 0)
    fail('PLAN', "With overwrite 'partitions', name the columns to partition by");
  // Keys for S3 may allow nothing but writing, so there the name alone tells a folder.
  const found =
    remote && overwrite !== 'false'
      ? undefined
      : await withRequests(signal, (run) => fileSystemOf(location, environment, run).stat(path));
  const isFolder = partitions.length > 0 || found?.kind === 'folder';
  const oneFile = (options.singleFile as boolean | undefined) ?? (!isFolder && isOneFile(written));
  if (oneFile && found && overwrite === 'false')
    fail('IO', `Cannot write '${written}': it exists, and overwrite is false`);
  const layout = { options, schema, partitions, allowFiles };
  const services = { ...servicesOf(environment), signal };
  const obsolete = (): Promise<ListedFile[]> =>
    withRequests(signal, (run) => {
      const context = { ...services, options, declared: false, signal: run };
      const chooser = { entry, format, formats, settings: inputSettings(format, layout, run), context };
      return dataFilesOf(location, schema, chooser, environment);
    });
  const target = {
    ...location,
    oneFile,
    append: false,
    needsFile: true,
    obsolete: !oneFile && overwrite !== undefined && overwrite !== 'false' ? obsolete : undefined,
    keepsOtherPartitions: overwrite === 'partitions',
  };
  return writeRows(batches, format, layout, target, services);
}

/** What has gone into a pipe cannot be taken back. Without a format or an extension it gets CSV. */
async function writeToPipe(
  batches: AsyncIterable<Batch>,
  request: WriteRequest,
  pipe: PendingFile,
  environment: FileEnvironment,
): Promise<number> {
  const name = String(request.path);
  if (request.partitionBy?.length) fail('PLAN', `Partitions cannot be written to the pipe '${name}'`);
  const format = request.format ?? new FormatList(environment.formats()).byPath(name)?.name ?? 'csv';
  try {
    // Its reader sees an end even if no byte follows.
    await pipe.write(new Uint8Array(0));
    return await encodeTo({ name, write: pipe.write }, batches, { ...request, format, isPrompt: true }, environment);
  } finally {
    await pipe.close();
  }
}

export async function writeRows(
  batches: AsyncIterable<Batch>,
  format: FileFormat,
  layout: Layout,
  target: WriteTarget,
  services: Services,
): Promise<number> {
  const files = fileSystemOf(target, layout, services.signal);
  const realPath = await files.realPath(target.path);
  const transaction = files.begin();
  const queue = new EncodingQueue(services.writeThreads?.());
  const job = new WriteJob(format, layout, target, { ...services, queue }, transaction);
  let endTurn: (() => void) | undefined;
  const excludeOthers = async (): Promise<void> => {
    endTurn = await takeTurn(realPath, services.signal);
    await transaction.claim(target.path, target.oneFile ? 'file' : 'folder', services.signal);
  };
  // A write that depends on what is there shuts out other writers from its start. The rest do so only to commit.
  const dependsOnTarget = target.obsolete !== undefined || (target.oneFile && target.append);
  try {
    if (dependsOnTarget) await excludeOthers();
    const obsolete = (await target.obsolete?.()) ?? [];
    if (layout.partitions.length > 0) await transaction.markPartitioned(target.path);
    const rows = await job.run(batches);
    if (!dependsOnTarget && job.hasFiles) await excludeOthers();
    const columns = layout.partitions.map((position) => layout.schema[position]);
    const replaced = target.keepsOtherPartitions
      ? inPartitions(obsolete, job.folders, columns, services.cast)
      : obsolete;
    await transaction.commit(replaced.map(pathOf));
    return rows;
  } catch (error) {
    await job.abort();
    throw error;
  } finally {
    queue.close();
    endTurn?.();
  }
}

let serial = 0;

class WriteJob {
  readonly #format: FileFormat;
  readonly #layout: Layout;
  readonly #target: WriteTarget;
  readonly #transaction: FileTransaction;
  readonly #context: SharedWriteContext;
  readonly #stored: readonly number[];
  /** By folder. */
  readonly #sinks = new Map<string, FileSink>();
  /** All that were written to. */
  readonly folders = new Set<string>();

  constructor(
    format: FileFormat,
    layout: Layout,
    target: WriteTarget,
    services: Services & Pick<SharedWriteContext, 'queue'>,
    transaction: FileTransaction,
  ) {
    const { schema, partitions, options } = layout;
    this.#format = format;
    this.#layout = layout;
    this.#target = target;
    this.#transaction = transaction;
    this.#stored = [...schema.keys()].filter(
      (position) => options.keepPartitionByColumns || !partitions.includes(position),
    );
    this.#context = { ...services, options, schema: this.#stored.map((position) => schema[position]) };
  }

  async run(batches: RowsToWrite): Promise<number> {
    const { schema, partitions } = this.#layout;
    const { cast, signal } = this.#context;
    if (this.#stored.length === 0)
      fail('PLAN', `Cannot write '${this.#target.written}': no column is left for the files to hold`);
    const written = await this.#writeElsewhere(batches);
    if (written !== undefined) return written;
    const newPartitioner = (): Partitioner => new Partitioner(schema, partitions, this.#stored, cast);
    let partitioner = partitions.length > 0 ? newPartitioner() : undefined;
    if (!partitioner && (this.#target.needsFile || this.#target.oneFile)) await this.#sinkFor('');
    let rows = 0;
    for await (const batch of batches) {
      checkCancelled(signal);
      rows += batch.length;
      if (batch.length === 0) continue;
      if (partitioner) partitioner.add(batch);
      else await (await this.#sinkFor('')).write(batch);
      if (!partitioner?.isFull) continue;
      await this.#writeHeld(partitioner, MAX_OPEN_FILES);
      partitioner = newPartitioner();
    }
    if (partitioner) await this.#writeHeld(partitioner, 0);
    for (const sink of this.#sinks.values()) await sink.finish();
    checkCancelled(signal);
    return rows;
  }

  get hasFiles(): boolean {
    return this.folders.size > 0;
  }

  async #writeElsewhere({ writeElsewhere }: RowsToWrite): Promise<number | undefined> {
    const [format, target, transaction] = [this.#format, this.#target, this.#transaction];
    const [stage, adopt] = [transaction.stage?.bind(transaction), transaction.adopt?.bind(transaction)];
    const { oneFile, path } = target;
    if (!writeElsewhere || !stage || !adopt || (oneFile && target.append)) return undefined;
    const { options, signal } = this.#context;
    const compression = format.compressible ? wholeFileCompression(options, oneFile ? path : '')?.name : undefined;
    const rows = await writeElsewhere({
      ...this.#layout,
      format,
      oneFile,
      compression,
      signal,
      stage: () => stage(oneFile ? path.replace(/[^/]+$/, '') : path),
      adopt: (file, folder) => {
        this.folders.add(folder);
        return adopt(file, oneFile ? path : joinPath(path, folder + this.#newName(compression)));
      },
    });
    checkCancelled(signal);
    return rows;
  }

  async abort(): Promise<void> {
    try {
      for (const sink of this.#sinks.values()) sink.discard();
    } finally {
      await this.#transaction.abort();
    }
  }

  /** Afterwards at most `keptOpen` files are open. */
  async #writeHeld(partitioner: Partitioner, keptOpen: number): Promise<void> {
    const held = partitioner.release();
    // Those that have a file and new rows for it come first, then the new ones, and then those that seem to be over.
    const open = [...this.#sinks.keys()];
    const folders = [...new Set([...open.filter((folder) => held.has(folder)), ...held.keys(), ...open])];
    const left = folders.entries();
    let failure: { error: unknown } | undefined;
    const writeInTurn = async (): Promise<void> => {
      for (const [place, folder] of left) {
        if (failure) return;
        checkCancelled(this.#context.signal);
        const sink = await this.#sinkFor(folder);
        for (const batch of held.get(folder) ?? []) await sink.write(batch);
        if (place < keptOpen) continue;
        await sink.finish();
        this.#sinks.delete(folder);
      }
    };
    // Nothing may still be writing when a failure takes the files back.
    await Promise.all(
      Array.from({ length: FILES_AT_ONCE }, () => writeInTurn().catch((error) => (failure ??= { error }))),
    );
    if (failure) throw failure.error;
  }

  async #sinkFor(folder: string): Promise<FileSink> {
    const open = this.#sinks.get(folder);
    if (open) return open;
    const [format, context, target] = [this.#format, this.#context, this.#target];
    const compression = format.compressible
      ? wholeFileCompression(context.options, target.oneFile ? target.path : '')
      : undefined;
    const within = target.oneFile ? [] : [folder + this.#newName(compression?.name)];
    const [name, path] = [joinPath(target.written, ...within), joinPath(target.path, ...within)];
    const sizeNow = () => withRequests(context.signal, (run) => fileSystemOf(target, this.#layout, run).stat(path));
    const appends = target.oneFile && target.append && Boolean((await sizeNow())?.size);
    if (appends && !format.appendable)
      fail('PLAN', `Cannot add rows to the ${format.name} file '${name}'. Make the table's location a folder`);
    const sink = new FileSink(name, await this.#transaction.create(path, appends), context.signal);
    this.#sinks.set(folder, sink);
    this.folders.add(folder);
    if (!appends) await sink.start(format, context, compression);
    else {
      await withInput({ name, content: path, folders: [] }, inputSettings(format, this.#layout), (existing) => {
        const found = existing.compression as CompressionName | undefined;
        return sink.start(
          format,
          { ...context, existing, declared: this.#layout.declared },
          found && { name: found, level: undefined },
        );
      });
    }
    return sink;
  }

  /** Later names sort after earlier ones, so rows are read back in the order in which they were written. */
  #newName(compression: CompressionName | undefined): string {
    const extension = String(
      this.#context.options.fileExtension || (this.#format.extensions[0] ?? this.#format.name),
    ).replace(/^\./, '');
    if (!/^[\w.-]+$/.test(extension)) fail('PLAN', `'${extension}' cannot be the extension of a file`);
    const suffix = compression ? `.${COMPRESSIONS[compression].extensions[0]}` : '';
    const name = `part-${Date.now()}-${serial++}-${crypto.randomUUID().slice(0, 8)}.${extension}`;
    return name.endsWith(suffix) ? name : name + suffix;
  }
}
