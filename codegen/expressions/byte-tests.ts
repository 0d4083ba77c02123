import { BUILT_IN } from '../../src/functions/registry.js';
import type { Expr, FunctionCall, Literal } from '../../src/plan/expr.js';
import { countCharacters, createNeedle, findBytes, hasBytesAt } from '../../src/runtime/engine/byte-search.js';
import type { Value } from '../../src/runtime/value.js';
import { type Code, join, js } from '../code/code.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { booleanOf, type Scalar, scalarOf } from '../values/scalar.js';
import { cellOf, type Row } from './row.js';

/** Text that must stand in a string in this order, with anything between: the first at its start, the last at its end. */
type Pieces = readonly string[];

function likePieces(pattern: string): Pieces | undefined {
  return /[_\\]/.test(pattern) ? undefined : pattern.split('%');
}

const PIECES_OF: Readonly<Record<string, (text: string) => Pieces | undefined>> = {
  like: likePieces,
  starts_with: (text) => [text, ''],
  ends_with: (text) => ['', text],
  contains: (text) => ['', text, ''],
};

const MOST_PREFIXES = 16;
const INLINE_BYTES = 4;

function isBuiltIn(expr: Expr, names: object): expr is FunctionCall {
  return (
    expr.kind === 'call' && Object.hasOwn(names, expr.fn.name) && BUILT_IN.find('scalar', expr.fn.name) === expr.fn
  );
}

/** A lone surrogate has no bytes of its own. */
const isEncodable = (text: string): boolean => !/[\ud800-\udfff]/u.test(text);

function patternOf(expr: Expr): { subject: Expr; pieces: Pieces | undefined } | undefined {
  const isEquality = expr.kind === 'comparison' && (expr.operator === '=' || expr.operator === '<>');
  const args = isEquality ? [expr.left, expr.right] : isBuiltIn(expr, PIECES_OF) ? expr.args : [];
  if (args.length !== 2) return undefined;
  const [subject, pattern] = args;
  if (pattern.kind !== 'literal' || typeof pattern.value !== 'string' || !isEncodable(pattern.value)) return undefined;
  return { subject, pieces: expr.kind === 'call' ? PIECES_OF[expr.fn.name](pattern.value) : [pattern.value] };
}

/** Where the current row's string lies, if `expr` is a column of plain bytes. */
function loadBytes(
  expr: Expr,
  row: Row,
  out: FunctionWriter,
): { bytes: Code; start: Code; end: Code; isNull?: Code } | undefined {
  if (expr.kind === 'cast' && expr.type.kind === 'string') return loadBytes(expr.operand, row, out);
  if (expr.kind !== 'column' || !row.get(expr.id)?.pool?.plain) return undefined;
  const { pooled, isNull } = cellOf(row, expr.id).load(out);
  if (!pooled?.pool.plain) return undefined;
  const { offsets, bytes } = pooled.pool.plain;
  const start = out.bind('from', js`${offsets}[${pooled.entry}]`);
  return { bytes, start, end: out.bind('to', js`${offsets}[${pooled.entry} + 1]`), isNull };
}

function standsAt(bytes: Code, place: Code, piece: Uint8Array, { module }: FunctionWriter): Code {
  if (piece.length === 0 || piece.length > INLINE_BYTES)
    return js`${hasBytesAt}(${bytes}, ${place}, ${module.hoist('text', js`${piece}`)})`;
  return join(
    [...piece].map((byte, index) => js`${bytes}[${index === 0 ? place : js`${place} + ${index}`}] === ${byte}`),
    js` && `,
  );
}

/** Tests a column of plain UTF-8 against constant text without decoding it. */
function testBytes(expr: Expr, row: Row, out: FunctionWriter): Scalar | undefined {
  const { subject, pieces } = patternOf(expr) ?? {};
  const text = subject && pieces && loadBytes(subject, row, out);
  if (!text || !pieces) return undefined;

  const { bytes, start, end, isNull } = text;
  const encoded = pieces.map((piece) => new TextEncoder().encode(piece));
  const length = encoded.reduce((total, piece) => total + piece.length, 0);
  const pieceAt = (place: Code, piece: Uint8Array): Code[] =>
    piece.length === 0 ? [] : [standsAt(bytes, place, piece, out)];

  const [first, last] = [encoded[0], encoded[encoded.length - 1]];
  const tests = [js`${end} - ${start} ${pieces.length === 1 ? js`===` : js`>=`} ${length}`, ...pieceAt(start, first)];
  if (pieces.length > 1) {
    const stop = last.length > 0 ? js`${end} - ${last.length}` : end;
    tests.push(...pieceAt(stop, last));
    const middle = pieces.slice(1, -1).filter((piece) => piece !== '');
    const place = middle.length > 0 ? out.variable('place', js`${start} + ${first.length}`) : start;
    for (const piece of middle) {
      const needle = out.module.hoist('needle', js`${createNeedle}(${piece})`);
      tests.push(js`(${place} = ${findBytes}(${bytes}, ${place}, ${stop}, ${needle})) >= 0`);
    }
  }
  const matches = out.constant('matches', join(tests, js` && `));
  return booleanOf(expr.kind === 'comparison' && expr.operator === '<>' ? js`(!${matches})` : matches, isNull);
}

const LENGTHS: Readonly<Record<string, (bytes: Code, start: Code, end: Code) => Code>> = {
  octet_length: (_, start, end) => js`${end} - ${start}`,
  character_length: (bytes, start, end) => js`${countCharacters}(${bytes}, ${start}, ${end})`,
};

function measureBytes(expr: Expr, row: Row, out: FunctionWriter): Scalar | undefined {
  if (!isBuiltIn(expr, LENGTHS)) return undefined;
  const text = loadBytes(expr.args[0], row, out);
  if (!text) return undefined;
  const length = out.constant('length', LENGTHS[expr.fn.name](text.bytes, text.start, text.end));
  return scalarOf(expr.type, length, text.isNull, { min: 0, max: 2 ** 31 - 1 });
}

/** Compiles what can be told from a column's UTF-8 without decoding it. */
export function compileOnBytes(expr: Expr, row: Row, out: FunctionWriter): Scalar | undefined {
  return testBytes(expr, row, out) ?? measureBytes(expr, row, out) ?? testPrefix(expr, row, out);
}

/** `substr(text, 1, n)` or `left(text, n)` against constants of just n characters asks what the text starts with. */
function testPrefix(expr: Expr, row: Row, out: FunctionWriter): Scalar | undefined {
  const isEquality = expr.kind === 'comparison' && expr.operator === '=' && expr.right.kind === 'literal';
  const [cut, values] =
    expr.kind === 'inList'
      ? [expr.operand, expr.values]
      : isEquality
        ? [expr.left, [(expr.right as Literal).value]]
        : [];
  if (!cut || !values || values.length > MOST_PREFIXES || !isBuiltIn(cut, { substr: true, left: true }))
    return undefined;
  const numbers = cut.args.slice(1).map((arg) => (arg.kind === 'literal' ? arg.value : null));
  const length = cut.fn.name === 'left' ? numbers[0] : numbers[0] === 1 ? numbers[1] : null;
  const isWhole = (value: Value): value is string =>
    typeof value === 'string' && [...value].length === length && isEncodable(value);
  const text = values.length > 0 && values.every(isWhole) && loadBytes(cut.args[0], row, out);
  if (!text) return undefined;
  const tests = (values as string[]).map((value) => {
    const prefix = new TextEncoder().encode(value);
    return js`(${text.end} - ${text.start} >= ${prefix.length} && ${standsAt(text.bytes, text.start, prefix, out)})`;
  });
  return booleanOf(out.constant('matches', join(tests, js` || `)), text.isNull);
}
