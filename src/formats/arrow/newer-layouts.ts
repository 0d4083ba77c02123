// Views, large lists and intervals of three parts, which files may hold though the user's apache-arrow lacks them.
// These objects never leave the reader.

import { Data, DataType, type Field, type Type } from 'apache-arrow';

export class NewerType extends DataType {
  constructor(typeId: number, children: Field[]) {
    super(typeId as Type);
    Object.defineProperty(this, 'children', { value: children });
  }

  override toString(): string {
    return this.children.length > 0 ? 'LargeList' : 'View';
  }
}

interface Node {
  readonly type: DataType;
  readonly length: number;
  readonly nullCount: number;
  readonly nullBitmap: Uint8Array | undefined;
}

interface Layout {
  readonly offsets?: BigInt64Array;
  readonly values?: Uint8Array | Int32Array;
  readonly children?: Data[];
  readonly stride?: number;
  readonly variadicBuffers?: readonly Uint8Array[];
}

/** A slice is a clone, and an older release would give it the wrong stride and none of the views' buffers. */
function keeping(data: Data, kept: Layout): Data {
  const clone = data.clone.bind(data);
  return Object.assign(data, kept, { clone: (...args: Parameters<typeof clone>) => keeping(clone(...args), kept) });
}

export function newerData({ type, length, nullCount, nullBitmap }: Node, layout: Layout): Data {
  const { offsets, values, children, stride = 1, variadicBuffers = [] } = layout;
  const data = new Data(type, 0, length, nullCount, [offsets, values, nullBitmap] as never, children);
  return keeping(data, { stride, variadicBuffers });
}
