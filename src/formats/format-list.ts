import { fail } from '../runtime/errors.js';
import { hasMagic } from './bytes.js';
import { type CompressionName, findCompression } from './codecs/stream-codecs.js';
import type { FileFormat, LazyFormat } from './file-format.js';
import { lazily } from './lazily.js';
import { TEXT_FORMATS } from './text/index.js';

const BUILT_IN: readonly LazyFormat[] = [
  {
    name: 'parquet',
    extensions: ['parquet', 'parq', 'pq'],
    load: lazily(async () => (await import('./parquet/format.js')).parquet),
  },
  {
    name: 'arrow',
    extensions: ['arrow', 'arrows', 'feather', 'ipc'],
    load: async () => (await import('./arrow/format.js')).arrow,
  },
  { name: 'avro', extensions: ['avro'], load: async () => (await import('./avro/format.js')).avro },
  ...TEXT_FORMATS,
];

const MAGICS = { PAR1: 'parquet', ARROW1: 'arrow', '\xff\xff\xff\xff': 'arrow', 'Obj\x01': 'avro' };
const OTHER_NAMES: Readonly<Record<string, string>> = { ndjson: 'json', jsonl: 'json', ipc: 'arrow' };

/** The extension of a file, in lower case, apart from that of its compression. */
export function splitExtension(path: string): { extension: string; compression?: CompressionName } {
  const start = Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1;
  const before = (end: number): string => {
    const dot = path.lastIndexOf('.', end - 1);
    return dot < start || dot >= end ? '' : path.slice(dot + 1, end).toLowerCase();
  };
  const last = before(path.length);
  const compression = findCompression(({ extensions }) => extensions.includes(last));
  return { extension: compression ? before(path.length - last.length - 1) : last, compression };
}

/** The formats that a session knows. */
export class FormatList {
  readonly #formats: readonly LazyFormat[];

  constructor(registered: Iterable<FileFormat>) {
    const own = [...registered].map((format) => ({
      name: format.name.toLowerCase(),
      extensions: format.extensions.map((extension) => extension.replace(/^\./, '').toLowerCase()),
      load: async () => format,
    }));
    this.#formats = [...own, ...BUILT_IN];
  }

  get names(): string {
    return [...new Set(this.#formats.map(({ name }) => name))].sort().join(', ');
  }

  byName(given: string): LazyFormat {
    const find = (wanted: string): LazyFormat | undefined => this.#formats.find(({ name }) => name === wanted);
    const name = String(given).toLowerCase();
    return (
      find(name) ??
      find(OTHER_NAMES[name]) ??
      fail('PLAN', `Unknown file format '${given}'. The formats are ${this.names}`)
    );
  }

  byPath(path: string): LazyFormat | undefined {
    const { extension } = splitExtension(path);
    return this.#formats.find(({ extensions }) => extensions.includes(extension));
  }

  /** Text has no magic bytes: JSON is told by its first character, and CSV is what remains. */
  byContent(head: Uint8Array): LazyFormat | undefined {
    const magic = Object.entries(MAGICS).find(([bytes]) => hasMagic(head, bytes));
    if (magic) return this.byName(magic[1]);
    const isUtf16 = hasMagic(head, '\xff\xfe') || hasMagic(head, '\xfe\xff');
    if (head.includes(0) && !isUtf16) return undefined;
    const first = head.find((byte) => byte > 32 && byte < 128);
    return this.byName(first === 0x7b || first === 0x5b ? 'json' : 'csv');
  }
}
