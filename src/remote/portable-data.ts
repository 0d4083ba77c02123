// Structured cloning drops the getters that Arrow's objects depend on. The engine reads Arrow data by its shape, so
// plain copies of that shape, over the same buffers, serve as well and need no encoding.

import {
  type ArrowBatch,
  type ArrowData,
  type ArrowField,
  type ArrowType,
  type ArrowVector,
  arrowBatchesOf,
} from '../runtime/data/arrow-layout.js';

const TYPE_PROPERTIES = [
  'typeId',
  'unit',
  'scale',
  'precision',
  'isSigned',
  'bitWidth',
  'byteWidth',
  'listSize',
  'timezone',
  'typeIds',
];

const isType = (value: unknown): value is ArrowType => typeof (value as ArrowType | undefined)?.typeId === 'number';

function isVector(value: unknown): value is ArrowVector {
  const vector = value as ArrowVector | undefined;
  return isType(vector?.type) && Array.isArray(vector?.data);
}

function portableType(type: ArrowType): ArrowType {
  const own = type as unknown as Record<string, ArrowType | undefined>;
  const { dictionary, indices } = own;
  return {
    ...Object.fromEntries(TYPE_PROPERTIES.filter((name) => own[name] !== undefined).map((name) => [name, own[name]])),
    typeId: type.typeId,
    children: type.children?.map(portableField),
    ...(dictionary && indices && { dictionary: portableType(dictionary), indices: portableType(indices) }),
  };
}

function portableField({ name, type, nullable, metadata }: ArrowField): ArrowField {
  return { name, type: portableType(type), nullable, metadata };
}

/** The `schema` or `types` of a table's options, in which Arrow's types may stand anywhere. */
export function portableTypes(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(portableTypes);
  const { type, fields } = value as { type?: unknown; fields?: ArrowField[] };
  if (isType(type) && typeof (value as ArrowField).name === 'string') return portableField(value as ArrowField);
  if (isType(value)) return portableType(value);
  if (Array.isArray(fields)) return { fields: fields.map(portableField) };
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, portableTypes(inner)]));
}

/** Copies the shape of one argument, and notes the buffers in it. */
export class PortableData {
  readonly buffers = new Set<ArrayBuffer>();
  /** These cannot be copied, so they always move. */
  readonly streams: ReadableStream[] = [];
  readonly #dictionaries = new Map<ArrowVector, ArrowVector>();

  table(data: unknown): unknown {
    if (typeof data !== 'object' || data === null) return data;
    const batches = arrowBatchesOf(data);
    if (!batches) {
      const isColumns = Object.getPrototypeOf(Object.getPrototypeOf(data) ?? data) === null;
      if (!isColumns) return data;
      const copy = (column: unknown): unknown => (isVector(column) ? this.#vector(column) : this.bytes(column));
      return Object.fromEntries(Object.entries(data).map(([name, column]) => [name, copy(column)]));
    }
    const schemaOf = ({ schema }: Pick<ArrowBatch, 'schema'>) => ({ fields: schema.fields.map(portableField) });
    return {
      schema: schemaOf(Array.isArray(data) ? batches[0] : (data as ArrowBatch)),
      batches: batches.map((batch) => ({ schema: schemaOf(batch), data: this.#data(batch.data) })),
    };
  }

  /** Notes a buffer, or that of a view. Shared memory needs no transfer. */
  bytes<T>(value: T): T {
    const buffer = ArrayBuffer.isView(value) ? value.buffer : value;
    if (buffer instanceof ArrayBuffer && buffer.byteLength > 0) this.buffers.add(buffer);
    return value;
  }

  #vector(vector: ArrowVector): ArrowVector {
    const data = vector.data.map((chunk) => this.#data(chunk));
    const length = data.reduce((sum, chunk) => sum + chunk.length, 0);
    return { type: portableType(vector.type), data, length } as ArrowVector;
  }

  #data(data: ArrowData): ArrowData {
    const { length, offset, stride, nullCount, dictionary } = data;
    if (dictionary && !this.#dictionaries.has(dictionary)) this.#dictionaries.set(dictionary, this.#vector(dictionary));
    return {
      // A clone keeps no method, but an array prints as its one item, which lets an error name the type.
      type: Object.assign([String(data.type)], portableType(data.type)),
      length,
      offset,
      stride,
      nullCount,
      nullBitmap: this.bytes(data.nullBitmap),
      values: this.bytes(data.values),
      valueOffsets: this.bytes(data.valueOffsets),
      typeIds: this.bytes(data.typeIds),
      variadicBuffers: data.variadicBuffers?.map((buffer) => this.bytes(buffer)),
      children: data.children.map((child) => this.#data(child)),
      dictionary: dictionary && this.#dictionaries.get(dictionary),
    };
  }
}
