// `instanceof` misses the objects of another realm, such as a test runner's sandbox or a frame. Their tags do not.

const hasTag = (value: unknown, tag: string): boolean =>
  typeof value === 'object' && Object.prototype.toString.call(value) === tag;

export const isDate = (value: unknown): value is Date => value instanceof Date || hasTag(value, '[object Date]');
export const isMap = (value: unknown): value is Map<unknown, unknown> => hasTag(value, '[object Map]');
export const isSet = (value: unknown): value is Set<unknown> => hasTag(value, '[object Set]');
export const isBytes = (value: unknown): value is Uint8Array => hasTag(value, '[object Uint8Array]');
export const isArrayBuffer = (value: unknown): value is ArrayBuffer => hasTag(value, '[object ArrayBuffer]');
