import type { RecordBatch, Schema } from 'apache-arrow';
import type * as formats from '../../formats/file-format.js';
import { fail } from '../../runtime/errors.js';
import { userCodeError } from '../../runtime/user-code.js';
import { recordBatchWriter } from '../../storage/to-arrow.js';
import { rejectArgument, requireFunction, requireObject, requireText } from '../arguments.js';
import { providerSource, type TableProvider } from './table-provider.js';

export type { InputFile, OutputFile } from '../../formats/file-format.js';

export type FileContext = Pick<formats.FormatContext, 'options' | 'warn' | 'signal'>;

/** After a failure `finish` is not called, but `discard` is. */
export interface FileWriter extends Omit<formats.FileWriter, 'write'> {
  write(batch: RecordBatch): void | Promise<void>;
}

/** The interface of the built-in formats, with rows or Arrow data in place of the engine's own columns. */
export interface FileFormat extends Omit<formats.FileFormat, 'open' | 'createWriter' | 'appendable' | 'sequential'> {
  /** Reads as much of one file as it takes to know its schema. */
  open?(file: formats.InputFile, context: FileContext): TableProvider | Promise<TableProvider>;
  createWriter?(
    file: formats.OutputFile,
    context: FileContext & { readonly schema: Schema },
  ): FileWriter | Promise<FileWriter>;
}

async function blaming<T>(what: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw userCodeError(what, error);
  }
}

const contextOf = (context: formats.FormatContext): FileContext => ({
  options: context.options,
  signal: context.signal,
  warn: (message) => context.warn(message),
});

/** @internal */
export function adaptFormat(format: FileFormat): formats.FileFormat {
  const { name, extensions, options, optionAliases, compressible, open, createWriter } = requireObject(
    'A format',
    format,
  );
  if (!Array.isArray(extensions) || extensions.length === 0)
    rejectArgument('extensions', 'a list of at least one', extensions);
  if (!open && !createWriter) fail('TYPE', 'A format needs open, createWriter or both');
  const adapted: formats.FileFormat = {
    name: requireText('The name of a format', name).toLowerCase(),
    extensions: extensions.map((extension) => requireText('An extension', extension).replace(/^\./, '').toLowerCase()),
    options,
    optionAliases,
    compressible,
  };
  if (open) {
    requireFunction('open', open);
    adapted.open = (file, context) =>
      blaming(`Reading ${file.name}`, async () =>
        providerSource(file.name, await open.call(format, file, contextOf(context))),
      );
  }
  if (createWriter) {
    requireFunction('createWriter', createWriter);
    adapted.createWriter = async (file, context) => {
      const what = `Writing ${file.name}`;
      const { schema, write } = recordBatchWriter(context.schema);
      const writer = await blaming(what, () => createWriter.call(format, file, { ...contextOf(context), schema }));
      return {
        write: (batch) => blaming(what, () => writer.write(write(batch))),
        finish: () => blaming(what, () => writer.finish()),
        discard: () => writer.discard?.(),
      };
    };
  }
  return adapted;
}
