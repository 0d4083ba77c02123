import { BUILT_IN } from '../../src/functions/registry.js';
import type { Expr } from '../../src/plan/expr.js';
import { createNeedle, findBytes, hasBytesAt } from '../../src/runtime/engine/byte-search.js';
import { type Code, join, js } from '../code/code.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { booleanOf, type Scalar } from '../values/scalar.js';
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

function patternOf(expr: Expr): { subject: Expr; pieces: Pieces | undefined } | undefined {
  const isEquality = expr.kind === 'comparison' && (expr.operator === '=' || expr.operator === '<>');
  const isSearch =
    expr.kind === 'call' && Object.hasOwn(PIECES_OF, expr.fn.name) && BUILT_IN.find('scalar', expr.fn.name) === expr.fn;
  const args = isEquality ? [expr.left, expr.right] : isSearch ? expr.args : [];
  if (args.length !== 2) return undefined;
  const [subject, pattern] = args;
  // A lone surrogate has no bytes of its own.
  if (pattern.kind !== 'literal' || typeof pattern.value !== 'string' || /\p{Surrogate}/u.test(pattern.value))
    return undefined;
  const isRelabelled =
    subject.kind === 'cast' && subject.type.kind === 'string' && subject.operand.type.kind === 'string';
  const pieces = expr.kind === 'call' ? PIECES_OF[expr.fn.name](pattern.value) : [pattern.value];
  return { subject: isRelabelled ? subject.operand : subject, pieces };
}

/** Tests a column of plain UTF-8 against constant text without decoding it. */
export function compileOnBytes(expr: Expr, row: Row, out: FunctionWriter): Scalar | undefined {
  const { subject, pieces } = patternOf(expr) ?? {};
  if (!pieces || subject?.kind !== 'column' || !row.get(subject.id)?.pool?.plain) return undefined;
  const { pooled, isNull } = cellOf(row, subject.id).load(out);
  if (!pooled?.pool.plain) return undefined;

  const { offsets, bytes } = pooled.pool.plain;
  const start = out.bind('from', js`${offsets}[${pooled.entry}]`);
  const end = out.bind('to', js`${offsets}[${pooled.entry} + 1]`);
  const encoded = pieces.map((piece) => new TextEncoder().encode(piece));
  const length = encoded.reduce((total, piece) => total + piece.length, 0);
  const standsAt = (place: Code, piece: Uint8Array): Code[] =>
    piece.length === 0 ? [] : [js`${hasBytesAt}(${bytes}, ${place}, ${out.module.hoist('text', js`${piece}`)})`];

  const [first, last] = [encoded[0], encoded[encoded.length - 1]];
  const tests = [js`${end} - ${start} ${pieces.length === 1 ? js`===` : js`>=`} ${length}`, ...standsAt(start, first)];
  if (pieces.length > 1) {
    const stop = last.length > 0 ? js`${end} - ${last.length}` : end;
    tests.push(...standsAt(stop, last));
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
