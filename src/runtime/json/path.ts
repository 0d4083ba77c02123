import { fail } from '../errors.js';
import { textAsBytes } from '../scalar/conversion.js';
import { failJson, type JsonDocument } from './document.js';
import { hasEscape, jsonText } from './values.js';

/** One step into a container. A pointer's `/0` has both a key and an index, and a wildcard has `every` instead. */
export interface JsonStep {
  readonly key: string | undefined;
  readonly keyBytes: Uint8Array | undefined;
  /** Counts from the end if it is negative. NaN finds nothing. */
  readonly index: number;
  /** The opening bracket of the containers whose members are all taken, or 0. */
  readonly every: number;
}

function step(key: string | undefined, index = Number.NaN, every = 0): JsonStep {
  return { key, keyBytes: key === undefined ? undefined : textAsBytes(key), index, every };
}

/** `$.a."b c"[0][#-1][*].*`, a JSON Pointer such as `/a/0`, or else one key. */
export function parseJsonPath(path: string): JsonStep[] {
  if (path === '' || path[0] === '/') {
    const keys = path.split('/').slice(1);
    return keys.map((key) =>
      step(key.replaceAll('~1', '/').replaceAll('~0', '~'), /^(0|[1-9]\d*)$/.test(key) ? Number(key) : undefined),
    );
  }
  if (path[0] !== '$') return [step(path)];
  const steps: JsonStep[] = [];
  const pattern = /\.(?:"((?:[^"\\]|\\.)*)"|([^".[][^.[]*))|\[(\*|#|#?-\d+|\d+)\]/sy;
  for (let at = 1; at < path.length; at = pattern.lastIndex) {
    pattern.lastIndex = at;
    const match = pattern.exec(path);
    if (match === null || match[2] === '**') {
      return fail('EXECUTION', `Cannot read the JSON path '${path}' from '${path.slice(at)}' on`);
    }
    const [, quoted, key, index] = match;
    if (key === '*' || index === '*') steps.push(step(undefined, undefined, key ? 123 : 91));
    else if (index) steps.push(step(undefined, Number(index.replace('#-', '-'))));
    else steps.push(step(key ?? quoted.replace(/\\(["\\])/g, '$1')));
  }
  return steps;
}

/** A path that is not known until the query runs, and so cannot decide between one value and a list. */
export function parseSingleJsonPath(path: string): JsonStep[] {
  const steps = parseJsonPath(path);
  if (steps.some(({ every }) => every)) fail('EXECUTION', `The JSON path '${path}' has a *, so it must be a literal`);
  return steps;
}

/** The nodes directly within a container: an array's elements, or an object's keys and values in turn. */
export function jsonChildren({ tape }: JsonDocument, node: number): number[] {
  const children: number[] = [];
  for (let child = node + 3; child < tape[node + 2]; child = tape[child + 2]) children.push(child);
  return children;
}

/** The number of elements. Anything but an array has none. */
export function jsonLength({ bytes, tape }: JsonDocument, node: number): number {
  let length = 0;
  if (bytes[tape[node]] === 91) for (let child = node + 3; child < tape[node + 2]; child = tape[child + 2]) length++;
  return length;
}

/** The node of an array's element, or -1. */
export function jsonElement(document: JsonDocument, node: number, index: number): number {
  const { bytes, tape } = document;
  let left = index < 0 ? index + jsonLength(document, node) : index;
  if (bytes[tape[node]] !== 91) return -1;
  for (let child = node + 3; child < tape[node + 2]; child = tape[child + 2]) if (left-- === 0) return child;
  return -1;
}

/** The node of the value of an object's first member with this key, or -1. */
function member(document: JsonDocument, node: number, key: string, wanted: Uint8Array): number {
  const { bytes, tape, isPlain } = document;
  const { length } = wanted;
  for (let child = node + 3, stop = tape[node + 2]; child < stop; child = tape[child + 5]) {
    const start = tape[child] + 1;
    const size = tape[child + 1] - 1 - start;
    // An escape only ever makes a key longer.
    if (size < length) continue;
    if (!isPlain && hasEscape(bytes, start, start + size)) {
      if (jsonText(document, child) === key) return child + 3;
    } else if (size === length) {
      let same = 0;
      while (same < length && bytes[start + same] === wanted[same]) same++;
      if (same === length) return child + 3;
    }
  }
  return -1;
}

function take(document: JsonDocument, node: number, { key, keyBytes, index }: JsonStep): number {
  if (document.bytes[document.tape[node]] !== 123) return jsonElement(document, node, index);
  return keyBytes === undefined ? -1 : member(document, node, key as string, keyBytes);
}

/** The node that a path without wildcards leads to, or -1. Fails if the text is not JSON. */
export function findJson(document: JsonDocument, path: readonly JsonStep[]): number {
  if (document.flaw >= 0) failJson(document);
  let node = 0;
  for (let index = 0; index < path.length && node >= 0; index++) node = take(document, node, path[index]);
  return node;
}

export type JsonReader<T> = (document: JsonDocument, node: number) => T;

/** What `read` makes of the value at a path, or NULL if there is none. */
export function jsonAt<T>(document: JsonDocument, path: readonly JsonStep[], read: JsonReader<T>): T | null {
  const node = findJson(document, path);
  return node < 0 ? null : read(document, node);
}

export function jsonAtIndex<T>(document: JsonDocument, index: number, read: JsonReader<T>): T | null {
  if (document.flaw >= 0) failJson(document);
  const node = jsonElement(document, 0, index);
  return node < 0 ? null : read(document, node);
}

/** What `read` makes of each value that a path with wildcards leads to. */
export function jsonAtEach<T>(document: JsonDocument, path: readonly JsonStep[], read: JsonReader<T>): T[] {
  let nodes = [findJson(document, [])];
  for (const next of path) {
    nodes = nodes.flatMap((node) => {
      if (next.every !== document.bytes[document.tape[node]])
        return [take(document, node, next)].filter((at) => at >= 0);
      return jsonChildren(document, node).filter((_, index) => next.every === 91 || index % 2 === 1);
    });
  }
  return nodes.map((node) => read(document, node));
}

export function jsonKeys(document: JsonDocument, node: number): (string | null)[] {
  if (document.bytes[document.tape[node]] !== 123) return [];
  return jsonChildren(document, node).flatMap((child, index) => (index % 2 === 0 ? [jsonText(document, child)] : []));
}
