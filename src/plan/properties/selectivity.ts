import type { ColumnId, Comparison, Expr } from '../expr.js';
import { columnsOf, conjunctsOf } from '../expr-tree.js';
import type { LogicalPlan, Scan } from '../plan.js';
import type { StreamFacts } from '../table-source.js';
import { factsAt, originOf, passedFrom } from './definitions.js';
import { isInvariant } from './equalities.js';
import { domainOf, estimateRows } from './estimates.js';
import { countHits, type Sample, sampledScanOf } from './sample.js';

const UNKNOWN = 0.25;
const UNKNOWN_RANGE = 1 / 3;
const UNKNOWN_EQUALITY = 0.05;
/** Fewer hits than this say only that the predicate is rare. */
const RELIABLE_HITS = 4;

/** The share of the input's rows that a predicate keeps, from 0 to 1. */
export function estimateSelectivity(predicate: Expr, input: LogicalPlan): number {
  const byTable = new Map<Scan | undefined, Expr[]>();
  for (const conjunct of conjunctsOf(predicate)) {
    const scan = sampledScanOf(conjunct, input);
    if (!byTable.get(scan)?.push(conjunct)) byTable.set(scan, [conjunct]);
  }
  let share = 1;
  for (const [scan, conjuncts] of byTable)
    share *= scan?.sample ? sampledShare(scan.sample, conjuncts, input) : guessAll(conjuncts, input);
  return share;
}

function sampledShare(sample: Sample, conjuncts: readonly Expr[], input: LogicalPlan): number {
  const hits = countHits(sample, conjuncts, input);
  if (sample.isWhole || hits >= RELIABLE_HITS) return hits / Math.max(1, sample.rows);
  return Math.min(guessAll(conjuncts, input), (hits + 1) / sample.rows);
}

/** Bounds on one column are judged together: as independent tests, a narrow band would seem to keep a quarter. */
function guessAll(conjuncts: readonly Expr[], input: LogicalPlan): number {
  const bands = new Map<ColumnId, { from: number; to: number; least: number }>();
  let share = 1;
  for (const conjunct of conjuncts) {
    const bound = boundOf(conjunct, input);
    if (!bound) {
      share *= guess(conjunct, input);
      continue;
    }
    const { from, to } = bands.get(bound.id) ?? bound;
    bands.set(bound.id, { from: Math.max(from, bound.from), to: Math.min(to, bound.to), least: bound.least });
  }
  for (const { from, to, least } of bands.values()) share *= Math.min(1, Math.max(to - from, least));
  return share;
}

/** The part of a column's range that an inequality leaves, from 0 to 1, and the share of a single value. */
function boundOf(
  test: Expr,
  input: LogicalPlan,
): { id: ColumnId; from: number; to: number; least: number } | undefined {
  if (test.kind !== 'comparison' || test.left.kind !== 'column' || test.right.kind !== 'literal') return undefined;
  const isUpper = test.operator === '<' || test.operator === '<=';
  const facts = isUpper || test.operator === '>' || test.operator === '>=' ? factsOf(test.left, input) : undefined;
  if (facts?.min === undefined || facts.max === undefined) return undefined;
  const at = (Number(test.right.value) - facts.min) / (facts.max - facts.min);
  if (Number.isNaN(at)) return undefined;
  const least = 1 / Math.max(1, facts.distinctCount ?? facts.max - facts.min);
  const edge = Math.min(1, Math.max(0, at));
  return { id: test.left.id, from: isUpper ? 0 : edge, to: isUpper ? edge : 1, least };
}

function guess(predicate: Expr, input: LogicalPlan): number {
  switch (predicate.kind) {
    case 'literal':
      return predicate.value === true ? 1 : 0;
    case 'and':
      return estimateSelectivity(predicate, input);
    case 'or': {
      const none = predicate.operands.reduce((share, operand) => share * (1 - estimateSelectivity(operand, input)), 1);
      return Math.max(1 - none, agreeingShare(predicate.operands, input));
    }
    case 'not':
      return 1 - guessAll([predicate.operand], input);
    case 'isNull':
      return factsOf(predicate.operand, input)?.hasNulls === false ? 0 : UNKNOWN_EQUALITY;
    case 'inList': {
      const [distinct, { length }] = [distinctOf(predicate.operand, input), predicate.values];
      return distinct > 0 ? Math.min(1, length / distinct) : Math.min(0.5, length * UNKNOWN_EQUALITY);
    }
    case 'comparison':
      return guessComparison(predicate, input);
    case 'case':
      // Arms that give a constant are guards for rare cases.
      return predicate.otherwise.kind !== 'literal' &&
        predicate.branches.every(({ result }) => result.kind === 'literal')
        ? estimateSelectivity(predicate.otherwise, input)
        : UNKNOWN;
    default:
      return predicate.kind === 'column' ? 0.5 : UNKNOWN;
  }
}

/**
 * Where each alternative has a test of its own for each of several tables, those tables have been filtered by them
 * already. What is left is the chance that their rows have passed for the same alternative.
 */
function agreeingShare(alternatives: readonly Expr[], input: LogicalPlan): number {
  if (input.kind !== 'join' || alternatives.some(({ kind }) => kind !== 'and')) return 0;
  const tableOf = (test: Expr): Scan[] => {
    const [scan, ...others] = new Set([...columnsOf(test)].map((id) => originOf(input, id)?.scan));
    return scan && others.length === 0 ? [scan] : [];
  };
  const [first, ...rest] = alternatives.map((alternative) => new Set(conjunctsOf(alternative).flatMap(tableOf)));
  const filtered = [...first].filter((scan) => rest.every((tables) => tables.has(scan))).length;
  return filtered < 2 ? 0 : alternatives.length ** (1 - filtered);
}

function guessComparison({ operator, left, right }: Comparison, input: LogicalPlan): number {
  if (operator === '=' || operator === 'same' || operator === '<>' || operator === 'distinct') {
    const distinct = Math.max(distinctOf(left, input), distinctOf(right, input));
    const { min = -Infinity, max = Infinity } = (left.kind === 'column' && factsOf(left, input)) || {};
    const isOutside =
      right.kind === 'literal' && typeof right.value === 'number' && (right.value < min || right.value > max);
    const equal = isOutside ? 0 : distinct > 0 ? 1 / distinct : UNKNOWN_EQUALITY;
    return operator === '=' || operator === 'same' ? equal : Math.max(1 - equal, 0.5);
  }
  return isInvariant(right) ? UNKNOWN_RANGE : 0.5;
}

/** How many different values a column has, or 0 if that is not known. */
function distinctOf(expr: Expr, input: LogicalPlan): number {
  if (expr.kind === 'cast') return distinctOf(expr.operand, input);
  if (expr.kind !== 'column') return 0;
  if (input.kind === 'join') {
    // This may be the join's own condition, on which its estimates depend.
    const side = passedFrom(input, expr.id);
    return side ? distinctOf(expr, side.plan) : 0;
  }
  const { size, guessed, range } = domainOf(input, expr);
  if (originOf(input, expr.id)) return guessed && !range ? 0 : size;
  // Of a computed column there is only a bound, which tells something where it is low.
  return size * UNKNOWN_EQUALITY < 1 && size < estimateRows(input) ? size : 0;
}

function factsOf(expr: Expr, input: LogicalPlan): StreamFacts | undefined {
  if (expr.kind === 'cast') return factsOf(expr.operand, input);
  const origin = expr.kind === 'column' ? originOf(input, expr.id) : undefined;
  return origin && factsAt(origin);
}
