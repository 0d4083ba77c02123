export type ParseRows = (row: number, stop: number, limit: number) => number;

/** Makes a parser that is bound to the arrays that it is lent. */
export type ParserFactory = (lent: object) => ParseRows;

/** From this size on, a scan repays being optimized anew. */
const LONG_SCAN_BYTES = 1 << 27;
const MOST_FACTORIES = 32;

const factories = new Map<string, ParserFactory>();
let longScans = 0;

const load = (source: string): ParserFactory => new Function('lent', source) as ParserFactory;

/**
 * Short scans of one shape share their code, so that they start optimized. A long scan gets code of its own, since V8
 * treats the arrays of a function that has a single closure as constants, which saves about a tenth.
 */
export function loadParser(source: string, bytes: number): ParserFactory {
  // V8 also shares code between equal sources.
  if (bytes >= LONG_SCAN_BYTES) return load(`${source}\n// Scan ${++longScans}`);
  const factory = factories.get(source) ?? load(source);
  factories.delete(source);
  factories.set(source, factory);
  if (factories.size > MOST_FACTORIES) factories.delete(factories.keys().next().value as string);
  return factory;
}
